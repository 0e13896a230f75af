# Every shared case is fitted in both languages, and each opens the other's saved fit. All that a
# user can read from those four fits must agree.
python <- Sys.getenv("PANELBREAKS_PYTHON", file.path(checkout, ".venv", "bin", "python"))
folder <- withr::local_tempdir()
in_folder <- function(...) file.path(folder, paste0(..., ".json"))

has_plain_terms <- function(fit) is.null(fit$record$model[["r"]])

vector_names <- function(fit) {
  tables <- lapply(Filter(is.data.frame, fit), names)
  tables$glance <- gsub(".", "_", setdiff(names(glance(fit)), "nobs"), fixed = TRUE)
  columns <- unlist(Map(paste0, names(tables), ".", tables), use.names = FALSE)
  c(
    columns, paste0("settings.", names(fit$settings)), "verdict", "instruments", "notes", "nobs",
    "coef", "vcov", "confint", "residuals", "fitted", "differenced_residuals", "differenced_fitted",
    "predict"
  )
}

runs <- list()
for (case in Filter(function(case) is.null(case[["error"]]), all_cases())) {
  case[c("new_data", "reload", "level")] <- NULL
  result <- tryCatch(run_case(case), skip = function(condition) NULL)
  if (!is.null(result)) {
    save_fit(result$fit, in_folder("r-", length(runs) + 1))
    result$vectors <- vector_names(result$fit)
    result$portable <- setdiff(result$vectors, if (!has_plain_terms(result$fit)) "predict")
    runs <- c(runs, list(c(result, id = case$id)))
  }
}

test_that("Python runs the same cases", {
  expect_gt(length(runs), 0)
  jsonlite::write_json(lapply(runs, `[`, c("id", "vectors", "portable")), in_folder("cases"),
    auto_unbox = TRUE
  )
  expect_equal(system2(python, shQuote(c("agreement.py", folder))), 0)
})

from_python <- function(values) {
  text <- vapply(values, is.character, NA)
  if (all(unlist(values[text]) %in% c("Inf", "-Inf"))) {
    values[text] <- as.double(values[text])
  }
  as_vector(values)
}

agree <- function(actual, expected, name) {
  # An R factor does not say whether its levels were numbers or text.
  if (is.character(actual) || is.character(expected)) {
    return(identical(as.character(actual), as.character(expected)))
  }
  # Each language makes the data itself, so a residual near zero has the rounding of the largest.
  size <- if (endsWith(name, "residuals")) max(1, abs(expected), na.rm = TRUE) else 1
  agrees(as.double(actual) / size, as.double(expected) / size, 1e-10)
}

expect_all_agree <- function(actual, expected, what) {
  differing <- names(Filter(isFALSE, Map(agree, actual, expected[names(actual)], names(actual))))
  expect(length(differing) == 0, paste0(
    what, " differs in ", toString(differing), ". The first is ",
    toString(utils::head(actual[[differing[1]]], 8)), " against ",
    toString(utils::head(expected[[differing[1]]], 8))
  ))
}

for (number in seq_along(runs)) {
  run <- runs[[number]]
  test_that(paste("R and Python agree:", run$id), {
    read <- function(fit, names) {
      lapply(stats::setNames(nm = names), case_vector, result = list(fit = fit, data = run$data))
    }
    report <- jsonlite::read_json(in_folder("python-", number, "-report"))
    report <- lapply(report, lapply, from_python)
    in_r <- read(run$fit, run$vectors)
    loaded <- load_fit(in_folder("python-", number))
    expect_setequal(vector_names(loaded), run$vectors)

    # Factor levels and transformations keep each host's spelling, and so do sentences about them.
    spelled <- !has_plain_terms(run$fit) & grepl("variable$|term$|^instruments|^notes", run$vectors)
    expect_all_agree(report$own[!spelled], in_r, "Python's fit")
    expect_all_agree(report$loaded, in_r, "R's fit, opened in Python,")
    expect_all_agree(read(loaded, run$portable), report$own, "Python's fit, opened in R,")
    if (!has_plain_terms(run$fit)) {
      expect_error(predict(loaded, run$data), "made in Python", class = "panelbreaks_error")
    }
  })
}

test_that("the sample of format 1 that Python wrote still opens", {
  fit <- load_fit(file.path(checkout, "python-package", "tests", "saved_format_1.json"))
  data <- edited(data_set("one_break"), list(list(keep = "unit <= 20")))
  expect_identical(fit$breaks$date, 5L)
  expect_equal(with(augment(fit, data), .fitted + .resid), data$y)
  expect_output(print(summary(fit)), "first period of the new regime")
  expect_error(predict(fit, data), "center(w)", fixed = TRUE, class = "panelbreaks_error")

  again <- jsonlite::read_json(save_fit(fit, in_folder("again")))
  expect_equal(again$language, "python")
  expect_equal(again$model$python, fit$record$model$python)
})
