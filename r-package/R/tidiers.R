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
#' These follow broom's conventions, with dots in their column names. For modelsummary and texreg,
#' see [break_table()].
#'
#' @param x A [fit][panelbreaks_fit].
#' @param conf.int Whether to keep the confidence intervals.
#' @param conf.level Their level. By default, the fit's `conf_level`.
#' @param exponentiate Whether to give `exp()` of the estimates and of the intervals' ends.
#' @param data The data that were fitted. By default, only their unit and time columns.
#' @param newdata Other rows, to [predict][predict.panelbreaks_fit], in place of `data`.
#' @param ... Must be empty, but for what modelsummary passes and applies itself.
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
                                 exponentiate = FALSE, ...) {
  refuse_unused("tidy", applied_by_modelsummary(...names()))
  level <- conf.level
  if (is.matrix(list(...)[["vcov"]])) {
    x <- under_covariance(x, list(...)[["vcov"]])
    level <- level %||% x$settings[["conf_level"]]
  }
  estimates <- x$estimates
  estimates[c("conf_low", "conf_high")] <- if (conf.int) {
    as.data.frame(unname(stats::confint(x, level = level)))
  }
  if (check_flag(exponentiate, "exponentiate")) {
    scaled <- intersect(c("estimate", "conf_low", "conf_high"), names(estimates))
    estimates[scaled] <- exp(estimates[scaled])
  }
  if (is_table_package(parent.frame())) {
    estimates$term <- terms_for_table(x)
  }
  with_dotted_names(estimates)
}

#' @rdname panelbreaks_tidiers
#' @export
glance.panelbreaks_fit <- function(x, ...) {
  refuse_unused("glance", applied_by_modelsummary(...names()))
  overview <- as_table(x$record$glance)
  overview$nobs <- overview[["rows"]]
  overview <- with_dotted_names(overview)
  if (is_table_package(parent.frame())) glance_for_table(overview, parent.frame()) else overview
}

#' @rdname panelbreaks_tidiers
#' @export
augment.panelbreaks_fit <- function(x, data = NULL, newdata = NULL, ...) {
  refuse_unused("augment")
  if (!is.null(newdata)) {
    if (!is.null(data)) {
      stop_input("Give augment() either `data`, the rows that were fitted, or `newdata`.")
    }
    return(with_columns(newdata, list(.fitted = stats::predict(x, newdata))))
  }
  if (is_remote(x$record)) {
    return(augment_on_spark(x, data))
  }
  index <- x$record$index[c("unit", "time")]
  rows <- x$record$rows[c("unit", "time")]
  if (is.null(data)) {
    data <- list2DF(Map(function(labels, codes) labels$values[codes], index, rows))
    names(data) <- c(index$unit$name, index$time$name)
  } else {
    check_same_rows(read_frame(data), index, rows, x$record)
  }
  with_columns(data, list(.fitted = stats::fitted(x), .resid = stats::residuals(x)))
}

# modelsummary hands its own arguments to the tidiers, and then applies them itself, all but
# `cluster`.
applied_by_modelsummary <- function(names) {
  callers <- vapply(sys.frames(), function(frame) environmentName(topenv(frame)), "")
  if ("modelsummary" %in% callers) setdiff(names, "cluster")
}

check_same_rows <- function(frame, index, rows, record) {
  same_labels <- function(labels, codes) {
    if (!labels$name %in% names(frame$columns)) {
      return(TRUE)
    }
    coded <- factorise(frame_column(frame, labels$name), labels$name)
    if (labels$name == index$time$name && length(record$calendar$others) > 0) {
      return(identical(place_times(coded, record)$codes, codes))
    }
    identical(match_labels(as_time_like(coded$values, labels$values), labels$values)[coded$codes],
      codes
    )
  }
  if (frame$rows != length(rows$unit) || !all(unlist(Map(same_labels, index, rows)))) {
    stop_input(
      "`data` must have the ", counted(length(rows$unit), "row"), " that were fitted, in the ",
      "same order. For other rows, use predict() or `newdata`."
    )
  }
}

with_columns <- function(data, columns) {
  for (name in names(columns)) {
    data[[name]] <- columns[[name]]
  }
  # A data.table is changed in place, so the result must share no column with it or with the fit.
  by_reference <- inherits(data, "data.table") && requireNamespace("data.table", quietly = TRUE)
  if (by_reference) data.table::copy(data) else data
}

with_dotted_names <- function(table) {
  stats::setNames(table, gsub("_", ".", names(table), fixed = TRUE))
}
