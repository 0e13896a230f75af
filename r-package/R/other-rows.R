# How a variable depends on rows other than its own: never on their order, and on new rows as it
# did in the fit.

# Known to go row by row, so that the usual formula is evaluated once.
row_wise_functions <- c(
  "(", "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "!", "&", "|", "I", "l", "f", "d",
  "abs", "exp", "factor", "ifelse", "is.na", "log", "log10", "log1p", "log2", "pmax", "pmin", "sqrt"
)

# Their values are kept for new rows.
summary_functions <- c(
  "IQR", "mad", "max", "mean", "median", "min", "quantile", "range", "sd", "sum", "var",
  "weighted.mean"
)

# Their arguments are not evaluated where they stand.
quoting_functions <- c("function", "~", "$", "@", "::", ":::", "with", "quote")

# Few enough that their ranks, ranges and groups' means differ from those of the whole panel.
probed_rows <- 7

# Far above what summing in another order changes, and far below what a shift does.
probe_tolerance <- 1e-8

is_row_wise <- function(expression) {
  !is.call(expression) || function_name(expression) %in% row_wise_functions &&
    all(vapply(as.list(expression)[-1], is_row_wise, NA))
}

# The expression that gives the same values on new rows: with its centres, knots, summaries and
# constants filled in, at any depth.
settled <- function(expression, scope, values = NULL) {
  if (is.name(expression)) {
    return(constant_of(outside_value(expression, scope), scope) %||% expression)
  }
  if (!is.call(expression) || is_call_to(expression, quoting_functions)) {
    return(expression)
  }
  name <- function_name(expression)
  if (name %in% row_wise_functions) {
    return(map_arguments(expression, settled, scope))
  }
  values <- values %||% attempt(scope, expression)
  if (name %in% summary_functions && !is.null(constant_of(values, scope))) {
    return(values)
  }
  with_centres_of(values, map_arguments(expression, settled, scope))
}

# makepredictcall() knows scale() only by its bare name, and takes a spline's first argument for its
# data. It fails where a call of another function hands a basis on.
with_centres_of <- function(values, call) {
  if (function_name(call) == "scale" && is.matrix(values)) {
    return(as.call(list(
      call[[1]], match.call(scale, call)$x,
      center = attr(values, "scaled:center") %||% FALSE,
      scale = attr(values, "scaled:scale") %||% FALSE
    )))
  }
  if (function_name(call) %in% c("bs", "ns")) {
    call <- match.call(function(x, ...) NULL, call)
  }
  tryCatch(stats::makepredictcall(values, call), error = function(error) call)
}

constant_of <- function(value, scope) {
  if (is.atomic(value) && NROW(value) != scope$frame$rows) value
}

outside_value <- function(symbol, scope) {
  name <- as.character(symbol)
  if (nzchar(name) && is.null(column_name(symbol, scope$frame))) get0(name, scope$env)
}

# The value of a part of a variable, or NULL. The whole has given its errors and warnings already.
attempt <- function(scope, expression, columns = columns_in(scope, expression)) {
  values <- suppressMessages(suppressWarnings(evaluate(scope, expression, columns)))
  if (!inherits(values, "error")) values
}

# Rows come in any order, so a term that goes by it, such as another package's lag, has no meaning.
refuse_row_order <- function(scope, expression, values) {
  if (differs_on(scrambled(scope$frame$rows), scope, expression, values)) {
    stop_input(
      "`", deparse1(expression), "` depends on the order of the rows, so it would run across ",
      "units and gaps. Write l(x) for a lag, f(x) for a lead and d(x) for a difference, or make ",
      "the column beforehand."
    )
  }
}

# Whether a settled expression still reads other rows, as rank(x) and ave(x, g) do.
reads_other_rows <- function(scope, expression, values) {
  differs_on(utils::head(scrambled(scope$frame$rows), probed_rows), scope, expression, values)
}

# Multiples of the golden ratio part all neighbours, and leave the user's random numbers alone.
scrambled <- function(rows) {
  order((seq_len(rows) * (sqrt(5) - 1) / 2) %% 1)
}

# Whether these rows, taken by themselves, get other values than they have among all.
differs_on <- function(rows, scope, expression, values) {
  if (is_row_wise(expression)) {
    return(FALSE)
  }
  inputs <- inputs_by_row(scope, expression)
  if (has_shift(inputs$code)) {
    return(FALSE) # It is inside a function, where it finds its rows in the data's own order.
  }
  found <- attempt(scope, inputs$code, lapply(inputs$values, at_rows, rows))
  !is.null(found) && is.atomic(found) && !same_values(found, at_rows(values, rows))
}

# All that an expression takes in with a value per row: columns, shifts and the caller's vectors.
# `code` has a name in place of each.
inputs_by_row <- function(scope, expression) {
  values <- columns_in(scope, expression)
  named <- function(part, value) {
    if (!has_rows(value, scope)) {
      return(part)
    }
    name <- paste0(".input", length(values))
    values[[name]] <<- value
    as.name(name)
  }
  visit <- function(part) {
    if (is.name(part)) {
      named(part, outside_value(part, scope))
    } else if (!is.call(part) || is_call_to(part, c("function", "~"))) {
      part
    } else if (is_call_to(part, shift_operators)) {
      named(part, scope_variable(scope, part)$values)
    } else if (is_call_to(part, c("$", "@"))) {
      named(part, attempt(scope, part))
    } else {
      changed <- map_arguments(part, visit)
      outside <- identical(changed, part) && length(columns_in(scope, part)) == 0
      if (outside) named(part, attempt(scope, part)) else changed
    }
  }
  code <- visit(expression)
  list(code = code, values = values)
}

has_rows <- function(value, scope) {
  (is.atomic(value) || is.data.frame(value)) && NROW(value) == scope$frame$rows
}

same_values <- function(found, expected) {
  # ifelse() gives logicals or numbers according to the rows that it meets.
  counts <- function(values) is.numeric(values) || is.logical(values)
  if (!counts(found) || !counts(expected)) {
    return(identical(as.character(found), as.character(expected)))
  }
  found <- as.double(found)
  expected <- as.double(expected)
  size <- max(abs(expected[is.finite(expected)]), 0)
  identical(is.na(found), is.na(expected)) &&
    all(found == expected | abs(found - expected) <= probe_tolerance * size, na.rm = TRUE)
}
