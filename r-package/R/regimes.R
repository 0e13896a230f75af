#' Each row's regime
#'
#' This carries a fit's dates into other packages, as in `lm(y ~ x:factor(regimes(fit)), data)`.
#' A row's regime follows from its period and the dates of its unit's group, even if the row was
#' not used.
#'
#' @param fit A [fit][panelbreaks_fit].
#' @return An integer for each row of the data, counted from 1. It is `NA` without a period, or
#'   where groups have their own dates and the unit has no group.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' table(panel$year, regimes(fit))
#' @export
regimes <- function(fit) {
  record <- check_fit(fit, "fit")$record
  if (is_remote(record)) {
    return(spark_rows(fit, c(regime = "regime"), "regimes()"))
  }
  breaks <- as_table(record$tables$breaks)
  positions <- record$calendar$positions
  count <- function(dates, rows) {
    (1L + findInterval(positions, sort(positions[dates + 1L])))[record$rows$time[rows]]
  }
  if (NROW(fit[["groups"]]) == 0 || !is.null(fit[["moves"]])) {
    return(count(breaks$date, TRUE))
  }
  members <- as_table(record$tables$groups)
  groups <- members$group[match(record$rows$unit, members$unit + 1L)]
  found <- rep(NA_integer_, length(groups))
  for (rows in split(seq_along(groups), groups)) {
    found[rows] <- count(breaks$date[breaks$group %in% c(groups[rows[1]], NA)], rows)
  }
  found
}

#' Long-run effects
#'
#' In a model with lags, a regressor's long-run effect is the sum of its coefficients over one less
#' the sum of the lagged outcome's. Its error is by the delta method. Lags must be written in the
#' formula. A series that enters only in differences stands for its difference, so
#' `d(y) ~ l(y) + d(x) + l(x)` gives the effect of `x` on `y`, as `y ~ l(y) + x + l(x)` does.
#'
#' @param fit A [fit][panelbreaks_fit].
#' @return A data frame with a row for each regressor, group and regime. It has the columns of
#'   `fit$estimates` but `term`; `outcome`; and the `change` from the regime before, with
#'   `change_std_error` and `change_p_value`. An effect is `NA`, with a warning, in a regime in
#'   which the outcome does not settle.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ l(y) + x | l(y, 2) + x, panel, "firm", "year")
#' long_run(fit)
#' @export
long_run <- function(fit) {
  record <- check_fit(fit, "fit")$record
  lags <- record$model[["lags"]] %||% stop_input(
    "This fit was saved without a record of which terms are lags. Fit the model again."
  )
  request <- list(op = "long_run", fit = plain_fit(record), lags = lags)
  reply <- run_job(request, record[c("vcov", "df")], progress = FALSE)
  if (!is.null(reply$result$warning)) warn_doubt(reply$result$warning)
  effects <- decode_table(reply$result$table, reply$arrays)
  places <- as_table(record$tables$estimates, record$index)[c("group", "regime", "start", "end")]
  list2DF(c(places[effects$row + 1L, ], effects[-1]))
}
