#' Summarise a fit
#'
#' The summary says what was fitted, then gives the breaks, the coefficients, the tests and the
#' notes. Its wording is the same in R and Python. Printing the fit itself gives only the dates and
#' coefficients.
#'
#' @param object A [fit][panelbreaks_fit].
#' @param vcov,cluster,data Ask for other standard errors, as in [with_vcov()].
#' @param x A fit, or its summary.
#' @param width The width at which sentences are wrapped.
#' @param digits The significant digits of the coefficients.
#' @param ... Must be empty.
#' @return `summary` gives an object that prints as the report, and `format` its lines.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' fit
#' summary(fit)
#' @export
summary.panelbreaks_fit <- function(object, vcov = NULL, cluster = NULL, data = NULL, ...) {
  refuse_unused("summary")
  object <- other_errors(object, vcov, cluster, data, parent.frame())
  structure(list(blocks = object$record$summary), class = "panelbreaks_summary")
}

#' @rdname summary.panelbreaks_fit
#' @export
format.panelbreaks_summary <- function(x, width = getOption("width"), ...) {
  refuse_unused("format")
  types <- vapply(x$blocks, `[[`, "", "type")
  before <- c("heading", types[-length(types)])
  spaced <- before != "heading" & (types != "text" | before != "text")
  unlist(Map(function(block, space) c(if (space) "", block_lines(block, width)), x$blocks, spaced))
}

#' @rdname summary.panelbreaks_fit
#' @export
print.panelbreaks_summary <- function(x, width = getOption("width"), ...) {
  refuse_unused("print", given_by_show)
  writeLines(format(x, width = width))
  invisible(x)
}

#' @rdname summary.panelbreaks_fit
#' @export
print.panelbreaks_fit <- function(x, digits = 4, ...) {
  refuse_unused("print", given_by_show)
  breaks <- x$breaks
  labels <- trimws(as.character(breaks$date))
  grouped <- length(unique(x$estimates$group)) > 1 && !anyNA(breaks$group)
  dates <- if (length(labels) == 0) {
    "No break dates."
  } else if (grouped) {
    listed <- vapply(split(labels, breaks$group, drop = TRUE), toString, "")
    paste0("New regimes of group ", names(listed), " start in: ", listed)
  } else {
    paste("New regimes start in:", toString(labels))
  }
  verdict <- if (!is.null(x$verdict)) paste("Verdict:", x$verdict)
  writeLines(c(paste0(x$estimator, ": ", x$record$formula), dates, verdict, ""))
  print(stats::coef(x), digits = digits)
  notes <- if (length(x$notes) > 0) paste(", with", counted(length(x$notes), "note"))
  cat("\nSee summary() for standard errors and tests", notes, ".\n", sep = "")
  invisible(x)
}

# methods::show() passes this to every print method.
given_by_show <- "useS4"

block_lines <- function(block, width) {
  switch(block$type,
    heading = c(block$text, strrep("-", nchar(block$text, "width"))),
    table = table_lines(block),
    strwrap(block$text, width, exdent = 2)
  )
}

table_lines <- function(block) {
  cells <- do.call(rbind, lapply(c(list(block$header), block$rows), as.character))
  columns <- lapply(seq_len(ncol(cells)), function(column) {
    # The locale may have to spell some characters out, which changes their width.
    text <- enc2native(cells[, column])
    padding <- strrep(" ", max(nchar(text, "width")) - nchar(text, "width"))
    if (block$align[[column]] == "left") paste0(text, padding) else paste0(padding, text)
  })
  trimws(do.call(paste, c(columns, sep = "  ")), "right")
}
