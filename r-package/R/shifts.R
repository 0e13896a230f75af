shift_operators <- c("l", "f", "d")

# Splits `l(d(x), 2)` into its `base`, x, and its `shifts`, innermost first.
shift_chain <- function(expression, env) {
  if (!is_call_to(expression, shift_operators)) {
    return(list(base = expression, shifts = list()))
  }
  operator <- as.character(expression[[1]])
  call <- tryCatch(match.call(function(x, k) NULL, expression), error = function(error) NULL)
  k <- tryCatch(eval(call$k %||% 1, env), error = function(error) NULL)
  least <- if (operator == "d") 1 else 0
  if (is.null(call$x) || !is.numeric(k) || !isTRUE(k == round(k) & k >= least & k < 1e9)) {
    stop_input(
      "Cannot read `", deparse1(expression), "`. Write ", operator, "(x) or ", operator,
      "(x, k), where k is one whole number of at least ", least, ", and give each its own term."
    )
  }
  chain <- shift_chain(call$x, env)
  chain$shifts <- c(chain$shifts, list(list(op = operator, k = as.integer(k))))
  chain
}

is_call_to <- function(expression, functions) {
  is.call(expression) && is.name(expression[[1]]) && as.character(expression[[1]]) %in% functions
}

# The lags of the base that a chain of shifts reads; a lead is a negative lag.
chain_lags <- function(shifts, lags = 0) {
  for (shift in shifts) {
    lags <- switch(shift$op, l = lags + shift$k, f = lags - shift$k, d = c(lags, lags + shift$k))
  }
  unique(lags)
}

# Applies a chain of shifts. Lags add up before any row is looked for, so l(l(x)) is l(x, 2) even
# where the row between is absent.
apply_shifts <- function(values, shifts, earlier_rows, lag = 0) {
  if (length(shifts) == 0) {
    if (lag == 0) {
      return(values)
    }
    rows <- earlier_rows(lag)
    return(if (is.matrix(values)) values[rows, , drop = FALSE] else values[rows])
  }
  outer <- shifts[[length(shifts)]]
  inner <- function(more) apply_shifts(values, shifts[-length(shifts)], earlier_rows, lag + more)
  switch(outer$op, l = inner(outer$k), f = inner(-outer$k), d = inner(0) - inner(outer$k))
}

# Makes the function that gives, for each row, the same unit's row `lag` periods earlier, or NA.
# `positions` has each time code's place on the calendar.
row_finder <- function(unit_codes, time_codes, positions) {
  periods <- length(positions)
  cell <- NULL
  grid <- NULL
  found <- list()
  lay_out <- function() {
    cells <- max(unit_codes, 0, na.rm = TRUE) * periods
    # A grid of row numbers is faster than hashing, unless it is nearly empty.
    dense <- cells <= min(8 * length(unit_codes), .Machine$integer.max)
    cell <<- (unit_codes - if (dense) 1L else 1) * periods + time_codes
    if (dense) {
      rows <- if (anyNA(cell)) which(!is.na(cell)) else seq_along(cell)
      grid <<- replace(rep(NA_integer_, cells), cell[rows], rows)
    }
  }
  function(lag) {
    key <- as.character(lag)
    if (is.null(found[[key]])) {
      if (is.null(cell)) lay_out()
      target <- cell + (match(positions - lag, positions) - seq_len(periods))[time_codes]
      found[[key]] <<- if (is.null(grid)) match(target, cell, incomparables = NA) else grid[target]
    }
    found[[key]]
  }
}

# The least lag, above 0, at which a variable holds the outcome; 0 if it holds none.
outcome_lag <- function(variable, outcome, env) {
  base <- shift_chain(outcome, env)$base
  # An outcome such as log(y) is held by any lag of y, but I(y / size) is not by a lag of size.
  target <- if (length(all.vars(base)) == 1) as.name(all.vars(base)) else base
  lags <- lags_of(target, variable, env) - min(lags_of(target, outcome, env), Inf)
  if (any(lags > 0)) as.integer(min(lags[lags > 0])) else 0L
}

lags_of <- function(target, expression, env) {
  if (identical(expression, target)) {
    return(0)
  }
  if (is_call_to(expression, shift_operators)) {
    chain <- shift_chain(expression, env)
    return(chain_lags(chain$shifts, lags_of(target, chain$base, env)))
  }
  if (!is.call(expression)) {
    return(numeric())
  }
  as.double(unlist(lapply(as.list(expression)[-1], lags_of, target = target, env = env)))
}
