# A formula's variables are the columns of its model frame, such as `x`, `log(x)` and `l(x, 2)`.
# They are evaluated in a scope: the data, then l, f and d, then the formula's environment.
new_scope <- function(frame, env, earlier_rows, predicting = FALSE) {
  scope <- list2env(list(
    frame = frame, env = env, earlier_rows = earlier_rows, predicting = predicting, known = list()
  ))
  shift <- function(x, k = 1) {
    chain <- shift_chain(sys.call(), parent.frame())
    shifted_values(eval(chain$base, parent.frame()), chain, scope)
  }
  scope$operators <- list2env(c(strict_logic(), l = shift, f = shift, d = shift), parent = env)
  scope
}

# Evaluates a variable, once however often the formula uses it. The result's `base` is the
# expression that gives the same values on new rows, with any centre or knots filled in. It is
# `pooled` if it reads other rows even so.
scope_variable <- function(scope, expression) {
  key <- deparse1(expression)
  if (is.null(scope$known[[key]])) {
    chain <- shift_chain(expression, scope$env)
    values <- evaluate_base(scope, chain$base)
    refuse_row_order(scope, chain$base, values)
    base <- if (is.name(chain$base)) chain$base else settled(chain$base, scope, values)
    pooled <- reads_other_rows(scope, base, values) || has_pooled_shift(chain$base, scope)
    scope$known[[key]] <- list(
      name = written_name(expression, scope$frame),
      expression = expression,
      values = shifted_values(values, chain, scope),
      base = base,
      pooled = pooled,
      shifts = chain$shifts,
      column = if (is.name(chain$base)) column_name(chain$base, scope$frame),
      shifted = has_shift(expression)
    )
  }
  scope$known[[key]]
}

has_pooled_shift <- function(expression, scope) {
  if (is_row_wise(expression) || is_call_to(expression, quoting_functions)) {
    FALSE
  } else if (is_call_to(expression, shift_operators)) {
    scope_variable(scope, expression)$pooled
  } else {
    any(vapply(as.list(expression)[-1], has_pooled_shift, NA, scope))
  }
}

evaluate_base <- function(scope, expression) {
  columns <- columns_in(scope, expression)
  values <- evaluate(scope, expression, columns)
  if (inherits(values, "panelbreaks_error")) {
    stop(values)
  }
  if (!is.atomic(values) || NROW(values) != scope$frame$rows) {
    stop_on_variable(scope, expression, values, columns)
  }
  # factor() makes a level of NaN, which is a missing number.
  if (is.factor(values) && "NaN" %in% levels(values) && all(vapply(columns, is.numeric, NA))) {
    is.na(values) <- which(values == "NaN")
  }
  plain_column(values)
}

columns_in <- function(scope, expression) {
  found <- lapply(stats::setNames(nm = all.vars(expression)), column_name, scope$frame)
  lapply(found[lengths(found) > 0], function(name) {
    column <- frame_column(scope$frame, name)
    if (inherits(column, "integer64")) as.double(column) else column
  })
}

# An expression's value on these columns, or the error that it gave.
evaluate <- function(scope, expression, columns) {
  # l, f and d hide only functions, so the caller's data frame may be called d.
  symbols <- setdiff(intersect(all.vars(expression), shift_operators), names(columns))
  hidden <- lapply(stats::setNames(nm = symbols), get0, scope$env)
  hidden <- Filter(function(value) !is.null(value) && !is.function(value), hidden)
  # Functions of data.table and collapse write into their arguments.
  if (!is_row_wise(expression)) {
    columns <- unserialize(serialize(columns, NULL, xdr = FALSE))
  }
  code <- past_gaps(expression, scope$predicting)
  run <- function(columns) {
    tryCatch(eval(code, c(columns, hidden), scope$operators), error = identity)
  }
  # Integers stay so where they can, since a code of 100000 reads "1e+05" as a double. An overflow
  # shows only by its warning.
  whole <- vapply(columns, function(column) is.integer(column) && is.numeric(column), NA)
  if (!any(whole)) {
    return(run(columns))
  }
  tryCatch(run(columns), warning = function(warning) {
    run(replace(columns, whole, lapply(columns[whole], `+`, 0)))
  })
}

# Names the likeliest cause of a variable that gave an error, or not a value per row.
stop_on_variable <- function(scope, expression, values, columns) {
  for (name in setdiff(all.vars(expression), names(columns))) {
    if (is.name(expression) || is.function(get0(name, scope$env, ifnotfound = identity))) {
      stop_unknown_column(scope$frame, as_utf8(name))
    }
  }
  if (!inherits(values, "error")) {
    stop_input("`", deparse1(expression), "` must give one plain value for each row of the data.")
  }
  for (name in names(Filter(is.character, columns))) {
    as_numbers(columns[[name]], name)
  }
  stop_input("Cannot evaluate `", deparse1(expression), "`: ", conditionMessage(values))
}

shifted_values <- function(values, chain, scope) {
  if (any(vapply(chain$shifts, `[[`, "", "op") == "d")) {
    numbers <- as_numbers(values, deparse1(chain$base), "Convert it before taking a difference.")
    if (is.matrix(values)) attributes(numbers) <- attributes(values)[c("dim", "dimnames")]
    values <- numbers
  }
  apply_shifts(values, chain$shifts, scope$earlier_rows)
}

# The column that a symbol stands for, or NULL. Symbols are in the locale's encoding, which may
# only be able to approximate a column's name.
column_name <- function(symbol, frame) {
  symbol <- as.character(symbol)
  names <- names(frame$columns)
  found <- which(names == as_utf8(symbol) | enc2native(names) == symbol)
  if (length(found) > 0) names[found[1]]
}

written_name <- function(expression, frame) {
  (if (is.name(expression)) column_name(expression, frame)) %||% as_utf8(deparse1(expression))
}

has_shift <- function(expression) {
  is.call(expression) &&
    (is_call_to(expression, shift_operators) || any(vapply(as.list(expression), has_shift, NA)))
}

term_variables <- function(terms) {
  as.list(attr(terms, "variables"))[-1]
}
