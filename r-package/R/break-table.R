#' Fits as a table for a paper
#'
#' `break_table` sets one fit or several side by side, with a column for each regime and for each
#' change. Beneath the coefficients stand the break dates, the counts, the effects and the tests.
#' `to_latex` and `to_markdown` give only the estimates by regime, or one of the fit's own tables.
#' All three give the same text as in Python, and escape every name and label.
#'
#' modelsummary and texreg take fits too, and label regimes by their dates. A call that picks terms
#' by their names, such as `x.r1` in `coef_map`, keeps those names.
#' `marginaleffects::hypotheses` takes the names of [coef()], as in `"x.r2 - x.r1 = 0"`.
#'
#' @param fits A [fit][panelbreaks_fit] or a list of fits, whose names head their columns.
#' @param format `"latex"`, a `tabular` that needs no package; `"markdown"`; `"html"`; or `"data"`.
#' @param stars Whether to mark p-values under 0.1, 0.05 and 0.01; or levels of your own.
#' @param digits The decimals of the numbers.
#' @param labels Text to show in place of variables' names, as in `c(x = "Price")`.
#' @param changes Whether each break has a column of the coefficients' changes.
#' @param fit A [fit][panelbreaks_fit].
#' @param table The name of one of the fit's tables, such as `"breaks"`.
#' @return One string, which prints as it is, also in a knitr document. Save it with
#'   [writeLines()]. For `"data"`, the cells as a data frame of text, with the attribute `notes`.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' break_table(fit, labels = c(x = "Price"))
#' break_table(list(Breaks = fit, Pooled = update(fit, n_breaks = 0)), "markdown")
#' to_latex(fit)
#' to_markdown(fit, "breaks")
#' @export
break_table <- function(fits, format = "latex", stars = TRUE, digits = 3, labels = NULL,
                        changes = TRUE) {
  if (!identical(class(fits), "list") || length(fits) == 0) {
    fits <- list(fits)
  }
  options <- list(format = format, stars = stars, digits = digits, changes = changes)
  options <- Map(as_option, options, names(options))
  options$labels <- if (length(labels) > 0) as.list(labels)
  names <- names(fits) %||% character(length(fits))
  table <- call_core(list(
    op = "break_table",
    fits = lapply(unname(fits), function(fit) plain_fit(check_fit(fit, "fits")$record)),
    names = I(replace(names, is.na(names), "")),
    options = options
  ))
  if (!identical(format, "data")) {
    return(table_text(table$text))
  }
  cells <- as.data.frame(do.call(rbind, lapply(table$rows, unlist)))
  structure(cells, names = c("label", unlist(table$titles[-1])), notes = unlist(table$notes))
}

#' @rdname break_table
#' @export
to_latex <- function(fit, table = NULL, digits = 3) {
  bare_table(fit, table, digits, "latex")
}

#' @rdname break_table
#' @export
to_markdown <- function(fit, table = NULL, digits = 3) {
  bare_table(fit, table, digits, "markdown")
}

bare_table <- function(fit, table, digits, format) {
  record <- check_fit(fit, "fit")$record
  if (!is.null(table)) {
    check_choice(table, "table", c(names(record$tables), "glance"))
  }
  if (isTRUE(table %in% by_unit_tables)) {
    require_rows(record, paste0("the table `", table, "`"))
  }
  options <- list(digits = as_option(digits, "digits"), format = format)
  request <- list(op = "bare_table", fit = plain_fit(record, table), table = table)
  table_text(call_core(c(request, list(options = options)))$text)
}

check_fit <- function(fit, name) {
  if (!inherits(fit, "panelbreaks_fit")) {
    stop_input("`", name, "` needs a panelbreaks fit, not a ", class(fit)[1], ".")
  }
  fit
}

# A fit as docs/gateway.md describes it, by default with the tables that a paper reports.
plain_fit <- function(record, table = NULL) {
  tables <- c(record$tables, list(glance = record$glance, sizes = group_sizes(record)))
  tables <- tables[table %||% c("estimates", "changes", "breaks", "tests", "glance", "sizes")]
  types <- unlist(lapply(tables, lapply, `[[`, "type"))
  keys <- function(labels) if (!is.null(labels)) I(label_keys(labels$values))
  list(
    estimator = record$estimator,
    outcome = outcome_name(record),
    settings = record$settings,
    notes = lapply(record$notes, `[[`, "text"),
    periods = I(period_labels(record)),
    positions = I(record$calendar$positions),
    groups = keys(record$index$group),
    units = if ("unit" %in% types) keys(record$index$unit),
    tables = lapply(Filter(length, tables), lapply, function(column) {
      replace(column, "values", list(I(column$values)))
    })
  )
}

# By code, as text or numbers.
period_labels <- function(record) {
  time <- describe_time(record$index$time$name, record$index$time$values, NULL)
  unclass(time$labels %||% time$values)
}

outcome_name <- function(record) {
  record$model[["lags"]]$outcome$name %||% gsub("`", "", trimws(sub("~.*", "", record$formula)))
}

# The units of each group, counted here since `groups` may have millions of rows.
group_sizes <- function(record) {
  keys <- Filter(function(column) column$name %in% c("group", "regime"), record$tables[["groups"]])
  if (length(keys) == 0 || length(keys[[1]]$values) == 0) {
    return(list())
  }
  cell <- interaction(lapply(keys, function(key) addNA(key$values)), drop = TRUE, lex.order = TRUE)
  first <- match(levels(cell), cell)
  c(
    lapply(keys, function(key) replace(key, "values", list(key$values[first]))),
    list(list(name = "units", type = "integer", values = tabulate(cell)))
  )
}

table_text <- function(text) {
  structure(text, class = c("panelbreaks_table", "character"))
}

#' @export
print.panelbreaks_table <- function(x, ...) {
  cat(x, sep = "")
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.panelbreaks_table <- function(x, ...) { # nolint: object_name.
  knitr::asis_output(paste0("\n\n", x, "\n"))
}
