# Past the core's limits, and refused before the dummies fill the memory.
most_levels <- 1000

# Turns one side of the formula into numeric `columns`. Each has its `name`, its `source` term, its
# `values` and the `variables` that make it up. Unless all are plain, the `recipe` has what it takes
# to build them again on new rows. `complete` marks the rows whose levels count, and is evaluated
# only where there is a factor.
build_design <- function(terms, scope, complete) {
  if (length(attr(terms, "term.labels")) == 0) {
    return(list(columns = list()))
  }
  in_term <- attr(terms, "factors") > 0
  interacts <- rowSums(in_term[, colSums(in_term) > 1, drop = FALSE]) > 0
  variables <- Map(
    function(expression, interacts) {
      as_regressor(scope_variable(scope, expression), interacts, complete)
    },
    term_variables(terms), interacts
  )
  coding <- full_rank_coding(terms, variables)
  terms <- coding$terms
  variables <- coding$variables
  in_term <- attr(terms, "factors") > 0
  built <- design_matrix(terms, lapply(variables, `[[`, "values"))
  columns <- Map(
    function(values, name, term) {
      parts <- variables[in_term[, term]]
      alone <- length(parts) == 1 && is_plain(parts[[1]]$values)
      list(
        name = if (alone) parts[[1]]$name else as_utf8(name), source = coding$sources[term],
        values = values, variables = parts, column = if (alone) parts[[1]]$column
      )
    },
    built$values, built$names, built$terms
  )
  plain <- all(lengths(lapply(columns, `[[`, "column")) > 0)
  list(columns = columns, recipe = if (!plain) design_recipe(terms, variables, built$contrasts))
}

# Checks a variable's type. A logical column on its own counts as 0 and 1, under its own name.
as_regressor <- function(variable, interacts, complete) {
  values <- variable$values
  if (is.character(values)) {
    values <- as_categories(values, variable$name) %||% values
  }
  if (is.factor(values)) {
    variable$values <- with_levels_of(values, complete, variable$name)
  } else if (!is_host_coded(variable, interacts)) {
    remedy <- paste0("Convert it, or write factor(", deparse1(variable$base, backtick = TRUE), ").")
    variable$values <- as_numbers(values, variable$column %||% variable$name, remedy)
  }
  variable
}

# Text that is plainly categories as a factor, and any other text as NULL. Each value must open with
# a letter, which no misread number, date or mark does, and values must recur. A blank is missing.
as_categories <- function(text, name) {
  text <- as_utf8(as.vector(text))
  labels <- unique(text[!is.na(text)])
  labels <- if (all(validUTF8(labels))) sort(labels[nzchar(trimws(labels))], method = "radix")
  worded <- grepl("^[^\\p{L}\\p{N}]*\\p{L}", labels, perl = TRUE)
  if (length(labels) == 0 || !all(worded) || 2 * length(labels) > sum(text %in% labels)) {
    return(NULL)
  }
  plain <- tolower(trimws(labels))
  twins <- labels[plain == plain[anyDuplicated(plain)]]
  if (length(twins) > 0) {
    stop_input(
      "`", name, "` has the values ", quoted(twins[1:2]), ", which differ only by case or space. ",
      "Spell them alike, or write factor(", name, ") to keep them apart."
    )
  }
  factor(text, labels)
}

# A level that no complete row has would give a dummy of zeros, or an empty baseline.
with_levels_of <- function(values, complete, name) {
  used <- tabulate(values[complete], nlevels(values)) > 0
  if (sum(used) < 2) {
    stop_input("`", name, "` has fewer than two levels in the complete rows. Drop it.")
  }
  if (sum(used) > most_levels) {
    stop_input(
      "`", name, "` has ", sum(used), " levels, and each would be a column. Use it as numbers or ",
      "merge its levels. Unit and period dummies are set by `effects`."
    )
  }
  if (all(used)) values else factor(values, levels(values)[used], exclude = NULL)
}

is_host_coded <- function(variable, interacts) {
  if (is.logical(variable$values)) {
    interacts || is.null(variable$column)
  } else {
    is.matrix(variable$values) && is.numeric(variable$values)
  }
}

is_plain <- function(values) {
  is.double(values) && is.null(attributes(values))
}

# The model matrix's columns, less the intercept. Plain numbers are passed on without a copy.
design_matrix <- function(terms, values, contrasts = NULL) {
  if (all(attr(terms, "order") == 1) && all(vapply(values, is_plain, NA))) {
    return(list(
      values = values[apply(attr(terms, "factors") > 0, 2, which)],
      names = attr(terms, "term.labels"),
      terms = seq_along(values)
    ))
  }
  frame <- structure(values,
    names = vapply(term_variables(terms), deparse1, ""), class = "data.frame",
    row.names = .set_row_names(NROW(values[[1]])), terms = terms
  )
  matrix <- stats::model.matrix(terms, frame, contrasts.arg = contrasts)
  kept <- which(attr(matrix, "assign") > 0)
  rownames(matrix) <- NULL
  list(
    values = lapply(kept, function(column) as.double(matrix[, column])),
    names = colnames(matrix)[kept],
    terms = attr(matrix, "assign")[kept],
    contrasts = attr(matrix, "contrasts")
  )
}

# Plain data only, so that a saved fit can hold it and loading need evaluate nothing.
design_recipe <- function(terms, variables, contrasts) {
  exactly <- c("keepNA", "keepInteger", "niceNames", "showAttributes", "digits17")
  list(
    terms = as_utf8(deparse1(terms[[2]])),
    variables = lapply(variables, function(variable) {
      contrast <- contrasts[[deparse1(variable$expression)]]
      list(
        name = variable$name,
        base = as_utf8(deparse1(variable$base, backtick = TRUE, control = exactly)),
        shifts = variable$shifts,
        pooled = variable$pooled,
        number = is_plain(variable$values),
        levels = as.list(levels(variable$values)),
        contrast = if (is.character(contrast)) contrast else as.list(as.double(contrast))
      )
    })
  )
}

# The regressors of new rows, in the order of the fit's.
rebuild_design <- function(recipe, scope) {
  terms <- side_terms(str2lang(recipe$terms))
  values <- lapply(recipe$variables, function(variable) {
    if (isTRUE(variable$pooled)) {
      warn_doubt(
        "`", variable$name, "` depends on other rows than its own, and is computed from those of ",
        "`newdata`. To keep the fit's values, make it a column beforehand."
      )
    }
    chain <- list(base = str2lang(variable$base), shifts = variable$shifts)
    values <- shifted_values(evaluate_base(scope, chain$base), chain, scope)
    if (length(variable$levels) > 0) {
      factor(as_utf8(as.character(values)), as_utf8(unlist(variable$levels)))
    } else if (variable$number) {
      as_numbers(values, variable$name)
    } else {
      values
    }
  })
  contrasts <- lapply(recipe$variables, function(variable) {
    contrast <- unlist(variable$contrast)
    if (is.numeric(contrast)) matrix(contrast, max(length(variable$levels), 2)) else contrast
  })
  names(contrasts) <- vapply(term_variables(terms), deparse1, "")
  contrasts <- contrasts[lengths(contrasts) > 0]
  design_matrix(terms, values, if (length(contrasts) > 0) contrasts)$values
}
