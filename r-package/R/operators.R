# What a formula's logic and bases do with missing values.

# Versions of R's logic under which a missing value stays missing, where R would take NA & FALSE or
# NA %in% 1 for FALSE. Code that asks about missing values itself, as `!is.na(x) & x > 0`, is R's.
strict_logic <- function() {
  connective <- function(operator) {
    function(e1, e2) {
      result <- operator(e1, e2)
      asks <- any(c("is.na", "is.nan", "is.finite", "complete.cases") %in% all.names(sys.call()))
      if (asks) result else replace(result, is.na(e1) | is.na(e2), NA)
    }
  }
  member <- function(x, table) replace(x %in% table, is.na(x) & !anyNA(table), NA)
  list(
    "&" = connective(`&`),
    "|" = connective(`|`),
    "%in%" = member,
    is.element = function(el, set) member(el, set),
    grepl = function(pattern, x, ...) replace(grepl(pattern, x, ...), is.na(x), NA)
  )
}

basis_functions <- c("poly", "bs", "ns")

# The expression, with each basis made to pass over the rows that it cannot take.
past_gaps <- function(expression, predicting) {
  if (!is.call(expression) || !any(basis_functions %in% all.names(expression))) {
    return(expression)
  }
  expression <- map_arguments(expression, past_gaps, predicting)
  name <- function_name(expression)
  if (name %in% basis_functions) {
    expression[[1]] <- as.call(list(on_usable_rows, expression[[1]], predicting && name == "bs"))
  }
  expression
}

# A B-spline means nothing beyond its boundary knots, so `bounded` leaves such rows missing too.
on_usable_rows <- function(basis, bounded) {
  if (!environmentName(environment(basis)) %in% c("stats", "splines")) {
    return(basis)
  }
  function(x, ...) {
    arguments <- list(if (is.matrix(x) && ncol(x) == 1) x[, 1] else x, ...)
    by_row <- seq_along(arguments) == 1
    # poly() takes more variables in its dots, and one number there for its degree.
    coefs <- arguments[["coefs"]]
    if (identical(basis, stats::poly) && (length(x) > 1 || is.list(coefs[[1]]))) {
      unnamed <- !nzchar(names(arguments) %||% character(length(arguments)))
      by_row <- by_row | (unnamed & lengths(arguments) == length(x))
    }
    usable <- do.call(stats::complete.cases, arguments[by_row])
    ends <- arguments[["Boundary.knots"]]
    if (bounded && !is.null(ends)) {
      usable <- usable & x >= min(ends) & x <= max(ends)
    }
    # The bases fail on fewer than two rows.
    arguments[by_row] <- lapply(arguments[by_row], function(values) {
      rows <- rep_len(which(usable), max(2, sum(usable)))
      if (any(usable)) at_rows(values, rows) else rep(ends[1] %||% 0, 2)
    })
    values <- do.call(basis, arguments)
    all_rows <- at_rows(values, replace(cumsum(usable), !usable, NA_integer_))
    attributes(all_rows) <- utils::modifyList(attributes(values), attributes(all_rows))
    all_rows
  }
}

at_rows <- function(values, rows) {
  if (length(dim(values)) == 2) values[rows, , drop = FALSE] else values[rows]
}

# The name of the function that a call makes, without its package.
function_name <- function(call) {
  called <- call[[1]]
  deparse1(if (is_call_to(called, c("::", ":::"))) called[[3]] else called)
}

map_arguments <- function(call, change, ...) {
  as.call(c(list(call[[1]]), lapply(as.list(call)[-1], change, ...)))
}
