fixest_example <- "In fixest's form, instruments come last, as in `y ~ w | unit + time | x ~ z`."

# Gives the `formula` in this package's form, with the `effects` that it names and the `part` that
# names them. R reads fixest's `y ~ w | effects | x ~ z` as `(y ~ w | effects | x) ~ z`.
read_fixest_form <- function(formula, index) {
  instrumented <- has_two_tildes(formula)
  first <- if (instrumented) formula[[2]] else formula
  if (length(first) != 3) {
    return(list(formula = formula))
  }
  parts <- split_by("|", first[[3]])
  effects <- if (length(parts) > 1) named_effects(parts[[2]], index)
  if (is.null(effects) && !instrumented) {
    return(list(formula = formula))
  }
  misplaced <- if (!is.null(effects)) length(parts) != 2 + instrumented
  if (any(misplaced, is_call_to(first[[2]], "~"))) {
    stop_input("The formula `", deparse1(formula), "` has its parts out of place. ", fixest_example)
  }
  own <- formula
  own[[2]] <- first[[2]]
  own[[3]] <- if (instrumented) all_instruments(parts, formula[[3]]) else parts[[1]]
  if (is.null(effects)) {
    stop_input(
      "The formula is in fixest's form, which is read only where it names the unit among its ",
      "effects. Otherwise set `effects`, and list all the instruments after one bar, exogenous ",
      "regressors included: ", deparse1(own)
    )
  }
  list(formula = own, effects = effects, part = parts[[2]])
}

has_two_tildes <- function(formula) {
  length(formula) == 3 && is_call_to(formula[[2]], "~")
}

split_by <- function(operator, expression) {
  if (is_call_to(expression, operator) && length(expression) == 3) {
    c(split_by(operator, expression[[2]]), list(expression[[3]]))
  } else {
    list(expression)
  }
}

# The `effects` that the part after the first bar names, if the unit is among its terms.
named_effects <- function(part, index) {
  terms <- vapply(split_by("+", part), function(term) {
    as_utf8(if (is.name(term)) as.character(term) else deparse1(term))
  }, "")
  if (!index[1] %in% terms) {
    return(NULL)
  }
  others <- setdiff(terms, index)
  if (length(others) > 0) {
    stop_input(
      "The formula's effects can be only `", index[1], "` and `", index[2], "`, not `", others[1],
      "`. Unit effects absorb what is constant within units. Write any other as a regressor, in ",
      "factor()."
    )
  }
  if (index[2] %in% terms) "twoway" else "unit"
}

# `regressors | instruments`, with the exogenous regressors on both sides.
all_instruments <- function(parts, excluded) {
  if (is_call_to(excluded, "|")) {
    stop_input("The formula has too many `|`. ", fixest_example)
  }
  if ("." %in% unlist(lapply(c(parts, excluded), all.vars))) {
    stop_input("In fixest's form with instruments, a `.` is in doubt. Name the columns.")
  }
  exogenous <- if (length(parts) > 1 && !is.numeric(parts[[1]])) split_by("+", parts[[1]])
  with_exogenous <- function(side) joined_by("+", c(side, exogenous))
  call("|", with_exogenous(parts[[length(parts)]]), with_exogenous(excluded))
}
