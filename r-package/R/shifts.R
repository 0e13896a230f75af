shift_operators <- c("l", "f", "d")

# More than a year of weekly lags, and refused before the columns fill the memory.
most_terms_in_range <- 100

# Splits `l(d(x), 2)` into its `base`, x, and its `shifts`, innermost first.
shift_chain <- function(expression, env) {
  if (!is_call_to(expression, shift_operators)) {
    return(list(base = expression, shifts = list()))
  }
  operator <- as.character(expression[[1]])
  call <- shift_arguments(expression, env)
  k <- call$k
  if (is.null(call$x) || !is.numeric(k) || !isTRUE(k == round(k) & abs(k) < 1e9)) {
    stop_input(
      "Cannot read `", deparse1(expression), "`. Write ", operator, "(x) or ", operator,
      "(x, k), where k is one whole number. A range such as l(x, 1:3) stands for several terms, ",
      "so it cannot be the outcome or inside another function."
    )
  }
  while (is_call_to(call$x, "(")) call$x <- call$x[[2]]
  chain <- shift_chain(call$x, env)
  chain$shifts <- c(chain$shifts, list(list(op = operator, k = as.integer(k))))
  chain
}

# A shift's `x`, unevaluated, and its `k`. Either is NULL where it cannot be read.
shift_arguments <- function(expression, env) {
  call <- tryCatch(match.call(function(x, k) NULL, expression), error = function(error) NULL)
  list(x = call$x, k = tryCatch(eval(call$k %||% 1, env), error = function(error) NULL))
}

# One side of a formula, with `l(x, 1:2)` written out as `(l(x, 1) + l(x, 2))`.
expand_ranges <- function(side, env) {
  if (is_call_to(side, c("+", "-", "*", "/", ":", "^", "(", "%in%"))) {
    return(map_arguments(side, expand_ranges, env))
  }
  terms <- shifts_in_range(side, env)
  if (length(terms) == 1) terms[[1]] else call("(", joined_by("+", terms))
}

shifts_in_range <- function(expression, env) {
  call <- if (is_call_to(expression, shift_operators)) shift_arguments(expression, env)
  inner <- if (!is.null(call$x)) shifts_in_range(call$x, env)
  count <- length(inner) * length(call$k)
  if (count < 2 || !is.numeric(call$k)) {
    return(list(expression))
  }
  if (count > most_terms_in_range) {
    stop_input(
      "`", deparse1(expression), "` stands for ", count, " terms, and the most is ",
      most_terms_in_range, ". Shorten the range."
    )
  }
  unlist(lapply(inner, function(x) {
    lapply(as.double(call$k), function(k) {
      as.call(c(expression[[1]], x, if (length(expression) > 2) k))
    })
  }))
}

is_call_to <- function(expression, functions) {
  is.call(expression) && is.name(expression[[1]]) && as.character(expression[[1]]) %in% functions
}

# What a chain of shifts makes of the lags that its base reads. A lead is a negative lag.
chain_lags <- function(shifts, lags) {
  for (shift in shifts) {
    lags <- switch(shift$op, l = lags + shift$k, f = lags - shift$k, d = c(lags, lags + shift$k))
  }
  lags
}

# Applies a chain of shifts. Lags add up before any row is looked for, so l(l(x)) is l(x, 2) even
# where the row between is absent.
apply_shifts <- function(values, shifts, earlier_rows, lag = 0) {
  if (length(shifts) == 0) {
    if (lag == 0) {
      return(values)
    }
    return(at_rows(values, earlier_rows(lag)))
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

# The least k at which some expressions hold all that the outcome is made of, k periods back; 0 if
# there is none.
outcome_lag <- function(expressions, outcome, env) {
  own <- lags_read(list(outcome), env)
  held <- lags_read(expressions, env)
  holds <- function(k) all(paste(names(own), own + k) %in% paste(names(held), held))
  candidates <- held[names(held) %in% names(own)[1]] - own[1]
  lags <- Filter(holds, candidates[candidates > 0])
  if (length(lags) > 0) as.integer(min(lags)) else 0L
}

# Each lag at which some expressions read a column, named by the column.
lags_read <- function(expressions, env) {
  reads <- lapply(unname(expressions), function(expression) {
    if (is_call_to(expression, shift_operators)) {
      chain <- shift_chain(expression, env)
      chain_lags(chain$shifts, lags_read(list(chain$base), env))
    } else if (is.call(expression)) {
      lags_read(as.list(expression)[-1], env)
    } else if (is.name(expression)) {
      stats::setNames(0, as.character(expression))
    }
  })
  unlist(reads) %||% numeric()
}
