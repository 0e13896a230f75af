#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as tidy data frames
#'
#' These follow broom's conventions, with dots in their column names.
#'
#' @param x A [fit][panelbreaks_fit].
#' @param conf.int Whether to keep the confidence intervals.
#' @param conf.level Their level. By default, the fit's `conf_level`.
#' @param data The data that were fitted. By default, only their unit and time columns.
#' @param newdata Other rows, to [predict][predict.panelbreaks_fit].
#' @param ... Not used.
#' @return `tidy` gives `fit$estimates`. `glance` gives one row: the counts of rows (also as
#'   `nobs`), units, periods, groups, breaks and instruments, the sum of squares, and whatever the
#'   method chose. `augment` gives the data with `.fitted` and `.resid`, or `newdata` with
#'   `.fitted`.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' tidy(fit)
#' glance(fit)
#' head(augment(fit, panel))
#' @name panelbreaks_tidiers
NULL

#' @rdname panelbreaks_tidiers
#' @export
tidy.panelbreaks_fit <- function(x,
                                 conf.int = TRUE, conf.level = NULL, # nolint: object_name.
                                 ...) {
  estimates <- x$estimates
  estimates[c("conf_low", "conf_high")] <- if (conf.int) {
    as.data.frame(unname(stats::confint(x, level = conf.level)))
  }
  with_dotted_names(estimates)
}

#' @rdname panelbreaks_tidiers
#' @export
glance.panelbreaks_fit <- function(x, ...) {
  overview <- as_table(x$record$glance)
  overview$nobs <- overview[["rows"]]
  with_dotted_names(overview)
}

#' @rdname panelbreaks_tidiers
#' @export
augment.panelbreaks_fit <- function(x, data = NULL, newdata = NULL, ...) {
  if (!is.null(newdata)) {
    return(with_columns(newdata, list(.fitted = stats::predict(x, newdata))))
  }
  index <- x$record$index[c("unit", "time")]
  rows <- x$record$rows[c("unit", "time")]
  if (is.null(data)) {
    data <- list2DF(Map(function(labels, codes) labels$values[codes], index, rows))
    names(data) <- c(index$unit$name, index$time$name)
  } else {
    check_same_rows(read_frame(data), index, rows)
  }
  with_columns(data, list(.fitted = stats::fitted(x), .resid = stats::residuals(x)))
}

check_same_rows <- function(frame, index, rows) {
  same_labels <- function(labels, codes) {
    if (!labels$name %in% names(frame$columns)) {
      return(TRUE)
    }
    coded <- factorise(frame_column(frame, labels$name), labels$name)
    identical(match_labels(as_time_like(coded$values, labels$values), labels$values)[coded$codes],
      codes
    )
  }
  if (frame$rows != length(rows$unit) || !all(unlist(Map(same_labels, index, rows)))) {
    stop_input(
      "`data` must have the ", counted(length(rows$unit), "row"), " that were fitted, in the ",
      "same order. Pass other rows as `newdata`."
    )
  }
}

with_columns <- function(data, columns) {
  for (name in names(columns)) {
    data[[name]] <- columns[[name]]
  }
  data
}

with_dotted_names <- function(table) {
  stats::setNames(table, gsub("_", ".", names(table), fixed = TRUE))
}
