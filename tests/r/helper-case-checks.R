# Running a shared case, and its checks.

case_data <- function(case) {
  edited(data_set(case[["data"]]), case[["edits"]])
}

# The cases' checks and the comparison with Python share each fit.
fits_made <- new.env()

# Gives the case's `fit`, `data`, `new_data` and `warnings`.
run_case <- function(case) {
  data <- case_data(case)
  call <- case$call
  unit <- if (!isFALSE(call[["unit"]])) call[["unit"]] %||% "unit"
  arguments <- list(call$formula, data, unit, call[["time"]] %||% "time")
  options <- lapply(call[["options"]], function(value) {
    if (is.list(value) && length(value) > 0) I(as_vector(value)) else value
  })
  key <- rlang::hash(list(case[["data"]], case[["edits"]], call))
  run <- fits_made[[key]] %||% with_doubts(do.call(call[["function"]], c(arguments, options)))
  fits_made[[key]] <- run
  fit <- run$value
  if (!is.null(case[["with_vcov"]])) {
    fit <- with_doubts(do.call(with_vcov, c(list(fit), lapply(case[["with_vcov"]], unlist))))$value
  }
  if (isTRUE(case[["reload"]])) {
    fit <- load_fit(save_fit(fit, withr::local_tempfile()))
  }
  result <- list(fit = fit, data = data, warnings = run$warnings, level = case[["level"]])
  if (!is.null(case[["new_data"]])) {
    result$data <- edited(data, case$new_data)
    result$warnings <- c(result$warnings, with_doubts(predict(fit, result$data))$warnings)
  }
  result
}

other_case <- function(case) {
  other <- c(case[["other"]], reload = FALSE)
  case[["with_vcov"]] <- NULL
  case$call[names(other[["call"]])] <- other[["call"]]
  replaced <- setdiff(names(other), "call")
  case[replaced] <- other[replaced]
  case
}

case_vector <- function(result, name, where = NULL) {
  fit <- result$fit
  parts <- strsplit(name, ".", fixed = TRUE)[[1]]
  values <- switch(parts[1],
    settings = fit$settings[[parts[2]]],
    verdict = fit$verdict %||% NA,
    instruments = fit$instruments,
    notes = fit$notes,
    nobs = nobs(fit),
    coef = coef(fit),
    vcov = t(vcov(fit)),
    confint = t(confint(fit, level = result[["level"]])),
    residuals = residuals(fit),
    fitted = fitted(fit),
    differenced_residuals = residuals(fit, type = "differenced"),
    differenced_fitted = fitted(fit, type = "differenced"),
    predict = quietly(predict(fit, result$data)),
    warnings = result$warnings,
    summary = gsub("\\s+", " ", paste(format(summary(fit)), collapse = " ")),
    table_column(fit, parts[1], parts[2], where)
  )
  if (is.null(values)) stop("The fit has no ", name)
  comparable(values)
}

table_column <- function(fit, name, column, where) {
  table <- if (name == "glance") glance(fit) else fit[[name]]
  names(table) <- gsub(".", "_", names(table), fixed = TRUE)
  for (key in names(where)) {
    table <- table[comparable(table[[key]]) %in% (where[[key]] %||% NA), ]
  }
  table[[column]]
}

comparable <- function(values) {
  if (inherits(values, "POSIXct")) {
    format(values, "%Y-%m-%d %H:%M:%S")
  } else if (is.object(values)) {
    as.character(values)
  } else {
    as.vector(values)
  }
}

# Whether two vectors agree, with numbers to a tolerance times the larger of 1 and their size.
agrees <- function(actual, expected, tolerance) {
  if (length(actual) != length(expected) || any(is.na(actual) != is.na(expected))) {
    return(FALSE)
  }
  known <- !is.na(expected)
  actual <- actual[known]
  expected <- expected[known]
  if (is.numeric(actual) && is.numeric(expected)) {
    near <- is.finite(expected) & abs(actual - expected) <= tolerance * pmax(1, abs(expected))
    all(actual == expected | near)
  } else {
    length(actual) == 0 || identical(actual, expected)
  }
}

expect_check <- function(check, result, other) {
  get <- function(result, name) {
    values <- case_vector(result, name, check[["where"]])
    if (isTRUE(check[["present"]])) values[!is.na(values)] else values
  }
  actual <- get(result, check$get)
  near <- function(expected) agrees(actual, expected, check[["tolerance"]] %||% 1e-8)
  holds <- function(pieces) {
    vapply(pieces, grepl, NA, x = paste(actual, collapse = "\n"), fixed = TRUE)
  }
  rules <- list(
    equals = function(expected) near(as_vector(expected %||% NA)),
    same = function(name) {
      expected <- get(other %||% result, if (is.character(name)) name else check$get)
      near(if (is.null(check[["times"]])) expected else check$times * expected)
    },
    between = function(bounds) {
      length(actual) > 0 && isTRUE(all(actual >= bounds[[1]] & actual <= bounds[[2]]))
    },
    length = function(count) length(actual) == count,
    missing = function(count) sum(is.na(actual)) == count,
    contains = function(pieces) all(holds(pieces)),
    lacks = function(pieces) !any(holds(pieces))
  )
  asked <- setdiff(names(check), c("get", "where", "present", "tolerance", "times"))
  stopifnot(length(asked) > 0, asked %in% names(rules))
  for (rule in asked) {
    expect(rules[[rule]](check[[rule]]), paste0(
      check$get, " fails `", rule, "` ", jsonlite::toJSON(check[[rule]], auto_unbox = TRUE),
      ". It is: ", toString(utils::head(actual, 40))
    ))
  }
}
