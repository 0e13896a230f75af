# A formula's variables are the columns of its model frame, such as `x`, `log(x)` and `l(x, 2)`.
# They are evaluated in a scope: the data, then l, f and d, then the formula's environment.
new_scope <- function(frame, env, earlier_rows) {
  scope <- list2env(list(frame = frame, env = env, earlier_rows = earlier_rows, known = list()))
  shift <- function(x, k = 1) {
    chain <- shift_chain(sys.call(), parent.frame())
    shifted_values(eval(chain$base, parent.frame()), chain, scope)
  }
  scope$operators <- list2env(list(l = shift, f = shift, d = shift), parent = env)
  scope
}

# Evaluates a variable, once however often the formula uses it. The result's `base` is the
# expression that gives the same values on new rows, with any centre or knots filled in.
scope_variable <- function(scope, expression) {
  key <- deparse1(expression)
  if (is.null(scope$known[[key]])) {
    chain <- shift_chain(expression, scope$env)
    values <- evaluate_base(scope, chain$base)
    scope$known[[key]] <- list(
      name = written_name(expression, scope$frame),
      expression = expression,
      values = shifted_values(values, chain, scope),
      base = stats::makepredictcall(values, chain$base),
      shifts = chain$shifts,
      column = if (is.name(chain$base)) column_name(chain$base, scope$frame),
      shifted = has_shift(expression)
    )
  }
  scope$known[[key]]
}

evaluate_base <- function(scope, expression) {
  symbols <- all.vars(expression)
  found <- lapply(stats::setNames(nm = symbols), column_name, scope$frame)
  columns <- lapply(found[lengths(found) > 0], function(name) {
    column <- frame_column(scope$frame, name)
    if (inherits(column, "integer64")) as.double(column) else column
  })
  # l, f and d hide only functions, so the caller's data frame may be called d.
  hidden <- lapply(stats::setNames(nm = intersect(symbols, shift_operators)), get0, scope$env)
  hidden <- Filter(function(value) !is.null(value) && !is.function(value), hidden)
  visible <- c(columns, hidden[setdiff(names(hidden), names(columns))])
  values <- tryCatch(eval(expression, visible, scope$operators), error = identity)
  if (inherits(values, "panelbreaks_error")) {
    stop(values)
  }
  if (!is.atomic(values) || NROW(values) != scope$frame$rows) {
    stop_on_variable(scope, expression, values, columns)
  }
  plain_column(values)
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
