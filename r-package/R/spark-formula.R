# Turns a formula's variables into the expressions that the core evaluates on Spark, in the form of
# docs/gateway.md. The `scope` has made-up rows, and settles the constants and counts of periods.

# A variable's `expression`; the `column` whose values it has, if it only shifts one; and whether it
# is `declared` a factor.
spark_variable <- function(expression, scope) {
  column <- if (is.name(expression)) column_name(expression, scope$frame)
  if (!is.null(column)) {
    frame_column(scope$frame, column)
    list(expression = column, column = column, declared = FALSE)
  } else if (is_call_to(expression, c("factor", "as.factor")) && length(expression) == 2) {
    replace(spark_variable(expression[[2]], scope), "declared", TRUE)
  } else if (is_call_to(expression, c("l", "f"))) {
    shift <- outer_shift(expression, scope)
    inner <- spark_variable(shift$x, scope)
    lag <- if (shift$op == "l") shift$k else -shift$k
    replace(inner, "expression", list(list("l", inner$expression, lag)))
  } else {
    list(expression = spark_arithmetic(expression, scope), column = NULL, declared = FALSE)
  }
}

outer_shift <- function(expression, scope) {
  shifts <- shift_chain(expression, scope$env)$shifts
  c(shifts[[length(shifts)]], list(x = shift_arguments(expression, scope$env)$x))
}

spark_type <- function(variable, frame) {
  if (is.null(variable$column)) "DoubleType" else frame$types[[variable$column]]
}

spark_numbers <- function(expression, scope) {
  variable <- spark_variable(expression, scope)
  if (spark_type(variable, scope$frame) == "StringType") {
    stop_input(
      "`", variable$column, "` is text, not numbers. Convert it with mutate() and as.numeric(), ",
      "or use it as a factor, outside any arithmetic."
    )
  }
  if (variable$declared) {
    stop_input("`", deparse1(expression), "` must be one column of numbers here.")
  }
  variable$expression
}

spark_arithmetic <- function(expression, scope) {
  if (length(columns_in(scope, expression)) == 0) {
    return(spark_constant(expression, scope))
  }
  if (is_call_to(expression, "d")) {
    shift <- outer_shift(expression, scope)
    return(list("d", spark_numbers(shift$x, scope), shift$k))
  }
  name <- function_name(expression)
  form <- paste(name, length(expression) - 1)
  own <- identical(get0(name, scope$env, mode = "function"), get0(name, baseenv()))
  operands <- function() lapply(unname(as.list(expression)[-1]), spark_numbers, scope)
  switch(if (own) form else "other",
    "I 1" = , "( 1" = , "+ 1" = operands()[[1]],
    "- 1" = c(list("*", -1), operands()),
    "+ 2" = , "- 2" = , "* 2" = , "/ 2" = , "^ 2" = , "log 1" = , "exp 1" = , "sqrt 1" =
      c(list(name), operands()),
    stop_not_on_spark(expression)
  )
}

spark_constant <- function(expression, scope) {
  value <- tryCatch(eval(expression, scope$env), error = identity)
  if (is.name(expression) && !is.numeric(value)) {
    stop_unknown_column(scope$frame, as_utf8(as.character(expression)))
  }
  if (!is.numeric(value) || !isTRUE(is.finite(value))) {
    stop_not_on_spark(expression)
  }
  as.double(value)
}

stop_not_on_spark <- function(expression) {
  stop_input(
    "`", deparse1(expression), "` cannot be computed on Spark, where a formula may have columns, ",
    "arithmetic, log, exp, sqrt, factor, interactions, l, f and d. Compute it as a column first, ",
    "with mutate()."
  )
}

# The dummies come from coding made-up rows, with each cell of each term's factors. Gives the place
# of each factor's level in those rows. `counts` has the number of each one's levels.
level_cells <- function(sides, counts) {
  in_terms <- unlist(recursive = FALSE, lapply(sides, function(terms) {
    keys <- vapply(term_variables(terms), deparse1, "")
    lapply(seq_along(attr(terms, "term.labels")), function(term) {
      intersect(keys[attr(terms, "factors")[, term] > 0], names(counts))
    })
  }))
  cells <- lapply(c(list(character()), in_terms), function(keys) {
    if (length(keys) > 1 && prod(counts[keys]) > 2 * most_levels) {
      stop_input("`", paste(keys, collapse = ":"), "` would make too many columns. Merge levels.")
    }
    own <- replace(pmax(counts, 1), !names(counts) %in% keys, 1)
    expand.grid(c(lapply(own, seq_len), list("(row)" = 1:2)), KEEP.OUT.ATTRS = FALSE)
  })
  do.call(rbind, cells)
}

# A column of the design, as the product of its numbers and of a test of each factor's level.
spark_column <- function(column, variables, cells) {
  if (!all(column$values %in% c(0, 1))) {
    stop_input("On Spark, factors are coded by dummies. Reset options(contrasts).")
  }
  parts <- lapply(column$variables, function(part) {
    key <- deparse1(part$expression)
    variable <- variables[[key]]
    if (is.null(variable$levels)) {
      return(variable$expression)
    }
    places <- unique(cells[[key]][column$values == 1])
    list("in", variable$expression, if (length(places) == 1) variable$levels[places])
  })
  Reduce(function(left, right) list("*", left, right), parts)
}
