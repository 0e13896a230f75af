# The expression s, where this one is a multiple of `d(s)`, `s - l(s)` or `log(s / l(s))`, or NULL.
differenced_series <- function(expression, scope) {
  parts <- if (is.call(expression)) as.list(expression)[-1]
  scaled <- if (is_call_to(expression, c("I", "(", "*", "/"))) Filter(Negate(is.numeric), parts)
  if (length(scaled) == 1 && !(is_call_to(expression, "/") && is.numeric(parts[[1]]))) {
    differenced_series(scaled[[1]], scope)
  } else if (is_call_to(expression, "d")) {
    call <- shift_arguments(expression, scope$env)
    if (call$k == 1) call$x
  } else if (is_call_to(expression, c("log", "log2", "log10"))) {
    later <- beside_its_lag(parts[[1]], "/", scope)
    if (!is.null(later)) as.call(c(expression[[1]], later, parts[-1]))
  } else {
    beside_its_lag(expression, "-", scope)
  }
}

# The expression s, where this one is s and its first lag on the two sides of an operator.
beside_its_lag <- function(expression, operator, scope) {
  if (!is_call_to(expression, operator) || length(expression) != 3) {
    return(NULL)
  }
  lagged <- call("l", expression[[2]])
  read <- function(side) {
    lags <- lags_read(list(side), scope$env)
    list(sort(unique(paste(names(lags), lags))), as.double(scope_variable(scope, side)$values))
  }
  same <- tryCatch(
    identical(read(lagged), read(expression[[3]])),
    panelbreaks_error = function(error) FALSE # One side is a constant.
  )
  if (same) expression[[2]]
}
