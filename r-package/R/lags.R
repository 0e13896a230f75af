# Says which of a model's variables are lags and differences of which series, in the form that
# docs/saved-fits.md gives for `lags`.
describe_lags <- function(model, frame) {
  entry <- function(column) {
    parts <- lapply(column$variables, function(variable) {
      c(lag_chain(variable$expression, environment(model$formula), frame), name = variable$name)
    })
    alone <- length(parts) == 1 && column$name == parts[[1]]$name
    series <- column$name
    # A dummy or a product is the same series at any lag, but is no difference of one.
    for (part in parts[order(-nchar(vapply(parts, `[[`, "", "name"), "bytes"))]) {
      if (alone || length(part$differences) == 0) {
        series <- gsub(part$name, part$series, series, fixed = TRUE)
      }
    }
    list(
      name = column$name,
      series = series,
      lag = max(vapply(parts, `[[`, 0L, "lag")),
      differences = as.list(if (alone) parts[[1]]$differences),
      holds_outcome = any(unlist(describe_term(column, model)[c("outcome_lag", "level_lag")]) > 0)
    )
  }
  outcome <- model$outcome
  outcome$variables <- list(c(outcome[c("name", "expression")], shifted = FALSE))
  list(outcome = entry(outcome), regressors = unname(lapply(model$regressors, entry)))
}

# An expression as a series under shifts. log(l(x)) is a lag of log(x), as l(log(x)) is.
lag_chain <- function(expression, env, frame) {
  shifts <- list()
  while (is_call_to(expression, c("I", "(", shift_operators))) {
    chain <- shift_chain(expression, env)
    shifts <- c(shifts, chain$shifts)
    expression <- if (length(chain$shifts) > 0) chain$base else expression[[2]]
  }
  differences <- Filter(function(shift) shift$op == "d", shifts)
  lag <- min(chain_lags(shifts, 0))
  inner <- lags_read(list(expression), env)
  inner <- unique(inner[names(inner) %in% names(frame$columns)])
  if (length(inner) == 1 && has_shift(expression)) {
    lag <- lag + inner
    expression <- without_shifts(expression, env)
  }
  list(
    series = written_name(expression, frame),
    lag = as.integer(lag),
    differences = vapply(differences, `[[`, 0L, "k")
  )
}

without_shifts <- function(expression, env) {
  base <- shift_chain(expression, env)$base
  if (is.call(base)) map_arguments(base, without_shifts, env) else base
}
