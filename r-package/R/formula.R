# Reads `y ~ regressors | instruments` into the outcome's expression and the terms of each part.
# `index` names the unit and time columns, and a dot stands for the `free` columns.
read_formula <- function(formula, env, index, free) {
  written <- as_formula(formula, env)
  fixest <- read_fixest_form(written, index)
  formula <- fixest$formula
  refuse_row_shifts(formula)
  parts <- Formula::Formula(formula)
  if (length(parts)[1] != 1 || length(parts)[2] > 2) {
    stop_input(
      "The formula must read `y ~ regressors` or `y ~ regressors | instruments`, not `",
      deparse1(formula), "`, or name the unit among its effects, as in `y ~ x | unit + time`."
    )
  }
  outcome <- attr(parts, "lhs")[[1]]
  sides <- lapply(attr(parts, "rhs"), expand_ranges, environment(formula))
  free <- lapply(setdiff(free, all.vars(outcome)), as.name)
  regressors <- side_terms(replace_dot(sides[[1]], joined_by("+", free) %||% 1))
  instruments <- NULL
  if (length(sides) == 2) {
    instruments <- side_terms(replace_dot(sides[[2]], regressors[[2]]))
    check_instruments(instruments, index)
    attr(instruments, "intercept") <- attr(regressors, "intercept")
  }
  if ("." %in% all.vars(formula)) {
    written[[3]] <- joined_by("|", c(regressors[[2]], instruments[[2]], fixest$part))
  }
  list(
    formula = written, outcome = outcome, regressors = regressors, instruments = instruments,
    effects = fixest$effects
  )
}

as_formula <- function(formula, env) {
  if (inherits(formula, "formula")) {
    env <- environment(formula) %||% env
    attributes(formula) <- NULL
  } else if (is_string(formula)) {
    text <- formula
    formula <- tryCatch(str2lang(text), error = function(error) {
      stop_input("Cannot read the formula `", text, "`: ", conditionMessage(error))
    })
  }
  if (!is_call_to(formula, "~")) {
    stop_input("`formula` must be a formula such as y ~ x, or its text.")
  }
  structure(formula, class = "formula", .Environment = env)
}

# The terms of one side. They are written out where some were subtracted, so that the variables of
# those are gone.
side_terms <- function(side) {
  read <- function(side) stats::terms(stats::as.formula(call("~", side), baseenv()))
  terms <- tryCatch(read(side), error = function(error) {
    stop_input("Cannot read `", deparse1(side), "` in the formula: ", conditionMessage(error))
  })
  if (!is.null(attr(terms, "offset"))) {
    stop_input("Offsets are not supported. Subtract it from the outcome, as in I(y - z) ~ x.")
  }
  if (!any(c("-", "(") %in% all.names(side)) || length(attr(terms, "term.labels")) == 0) {
    return(terms)
  }
  in_term <- attr(terms, "factors") > 0
  written <- joined_by("+", lapply(seq_len(ncol(in_term)), function(term) {
    joined_by(":", term_variables(terms)[in_term[, term]])
  }))
  read(if (attr(terms, "intercept") == 1) written else call("-", written, 1))
}

replace_dot <- function(side, by) {
  do.call(substitute, list(side, list(. = call("(", by))))
}

joined_by <- function(operator, expressions) {
  Reduce(function(left, right) call(operator, left, right), expressions)
}

check_instruments <- function(instruments, index) {
  labels <- attr(instruments, "term.labels")
  if (length(labels) == 0) {
    stop_input("There is no instrument after the bar. List them all, or leave the bar out.")
  }
  if (all(gsub("`", "", labels, fixed = TRUE) %in% index)) {
    stop_input(
      "The part after the bar lists instruments, not fixed effects. Leave out `| ",
      paste(labels, collapse = " + "), "`, and set unit and period effects with `effects`."
    )
  }
}

# These shift by row, across units and gaps, or (stats::lag) not at all.
refuse_row_shifts <- function(expression) {
  operators <- c(lag = "l", shift = "l", lead = "f", diff = "d")
  if (!is.call(expression) || !any(names(operators) %in% all.names(expression))) {
    return(invisible())
  }
  name <- function_name(expression)
  operator <- operators[name]
  if (!is.na(operator)) {
    stop_input(
      "`", deparse1(expression), "` would not shift by period within each unit. Write ", operator,
      "() in place of ", name, "()."
    )
  }
  lapply(as.list(expression)[-1], refuse_row_shifts)
  invisible()
}
