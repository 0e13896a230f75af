# Arguments that the wrapper deals with itself. All others go to the core as options.
wrapper_arguments <- c(
  "formula", "data", "unit", "time", "time_step", "cluster", "weights", "known_factors",
  "threads", "progress"
)

# Builds a fit's request and its arrays, as docs/gateway.md describes them. `place` says where the
# core finds a column's values.
fit_request <- function(estimator, arguments, panel, model,
                        place = function(values) list(array = add(values))) {
  arrays <- list()
  # Vectors that share their memory compare at once, and others at their first difference.
  add <- function(values) {
    found <- Position(function(known) identical(known, values), arrays)
    name <- paste0("a", if (is.na(found)) length(arrays) + 1 else found)
    arrays[[name]] <<- values
    name
  }
  labels <- function(coded) {
    if (!is.null(coded)) {
      keys <- label_keys(coded$values)
      distinct <- if (is.character(keys)) list(text = I(keys)) else list(numbers = add(keys))
      c(list(name = coded$name, codes = add(coded$codes)), distinct)
    }
  }
  numbers <- function(column) {
    if (!is.null(column)) c(list(name = column$name), place(column$values))
  }
  term <- function(column) c(numbers(column), describe_term(column, model))
  request <- list(
    op = estimator,
    unit = labels(panel$unit),
    time = c(panel$described_time, list(codes = add(panel$time$codes))),
    formula = model$text,
    outcome = c(numbers(model$outcome), list(difference_of = model$outcome$level$name)),
    regressors = lapply(model$regressors, term),
    instruments = lapply(model$instruments, term),
    intercept = model$intercept,
    effects = model$effects,
    weights = numbers(panel$weights),
    known_factors = lapply(panel$known_factors, numbers),
    cluster = labels(panel$cluster),
    second_cluster = labels(panel$second_cluster),
    known_groups = labels(panel$group),
    threads = as_option(arguments$threads, "threads"),
    options = core_options(arguments, panel)
  )
  list(request = request, arrays = arrays)
}

describe_term <- function(column, model) {
  expressions <- lapply(column$variables, `[[`, "expression")
  lag_of <- function(series) outcome_lag(expressions, series$expression, environment(model$formula))
  list(
    source = column$source,
    shifted = any(vapply(column$variables, `[[`, NA, "shifted")),
    outcome_lag = lag_of(model$outcome),
    level_lag = lag_of(model$outcome$level %||% model$outcome)
  )
}

core_options <- function(arguments, panel) {
  options <- arguments[setdiff(names(arguments), wrapper_arguments)]
  if (!is.null(panel$group)) {
    options[["groups"]] <- NULL
  }
  for (name in c("dates", "keep_dates", "between")) {
    if (!is.null(options[[name]])) {
      options[[name]] <- date_keys(options[[name]], panel$time$values, name)
    }
  }
  Map(as_option, options, names(options))
}

# An argument's value as plain data. The core checks its meaning.
as_option <- function(value, name) {
  if (is.null(value)) {
    return(NULL)
  }
  several <- is.list(value) || inherits(value, "AsIs")
  value <- if (is.list(value)) unlist(value) %||% character() else value
  if (!is.atomic(value) || is.complex(value)) {
    stop_input("`", name, "` must be a number, text or a logical value, not ", class(value)[1], ".")
  }
  if (anyNA(value) || any(is.infinite(value))) {
    stop_input("`", name, "` must not be missing or infinite. Leave it out to get the default.")
  }
  if (several) I(as.vector(value)) else as.vector(value)
}
