#' Groups of units, each with its own breaks
#'
#' Finds which units share their slopes, and when each group's slopes changed. With
#' `effects = "time"` and every slope `shared`, it is the grouped fixed effects estimator.
#'
#' @inherit common_breaks details return
#' @inheritParams common_breaks
#' @param groups The number of groups, or the name of a column of known groups. By default, or with
#'   `"auto"`, the number is chosen.
#' @param shared The names of regressors that have one slope for all groups and periods.
#' @param max_groups The most groups to try, 6 by default.
#' @param starts The number of starts of the search for groups, 100 by default.
#' @param criterion The rule for the number of groups: `"mixture"`, the default, in which each unit
#'   has its own variance, or `"classification"`, which asks that units can be told apart.
#' @family estimators
#' @examples
#' # The slope of the first 40 firms rises in 2006. That of the other 20 stays at -1.
#' set.seed(1)
#' panel <- expand.grid(year = 2001:2010, firm = 1:60)
#' panel$x <- rnorm(nrow(panel))
#' slope <- ifelse(panel$firm > 40, -1, ifelse(panel$year < 2006, 1, 2))
#' panel$y <- slope * panel$x + rnorm(nrow(panel), sd = 0.5)
#'
#' fit <- grouped_breaks(y ~ x, panel, "firm", "year", max_groups = 3)
#' fit$breaks
#' table(fit$groups$group)
#' @export
grouped_breaks <- function(formula, data, unit = NULL, time = NULL, ..., groups = NULL,
                           effects = NULL, method = NULL, n_breaks = NULL, dates = NULL,
                           keep_dates = NULL, alpha = NULL, conf_level = NULL, time_step = NULL,
                           min_length = NULL, max_breaks = NULL, breaking = NULL, shared = NULL,
                           weighting = NULL, vcov = NULL, cluster = NULL, weights = NULL,
                           max_groups = NULL, starts = NULL, criterion = NULL, transform = NULL,
                           shifting = NULL, averages = NULL, known_factors = NULL, trend = NULL,
                           draws = NULL, intercept_breaks = NULL, seed = NULL, threads = NULL,
                           progress = NULL) {
  fit_panel("grouped_breaks", environment(), match.call(), parent.frame())
}

#' Breaks at which units change group
#'
#' Finds the dates at which the slopes changed for all units, groups the units anew in each regime,
#' and counts who moved.
#'
#' @inherit common_breaks details return
#' @inheritParams grouped_breaks
#' @param groups The number of groups, or a number for each regime. By default, or with `"auto"`,
#'   each regime's number is chosen.
#' @family estimators
#' @examples
#' # Two groups, whose slopes change in 2011. Firms 31 to 40 then join the second.
#' set.seed(1)
#' panel <- expand.grid(year = 2001:2020, firm = 1:60)
#' panel$x <- rnorm(nrow(panel))
#' before <- ifelse(panel$firm <= 40, 1, -1)
#' after <- ifelse(panel$firm <= 30, 2, -2)
#' panel$y <- ifelse(panel$year < 2011, before, after) * panel$x + rnorm(nrow(panel), sd = 0.5)
#'
#' fit <- regrouped_breaks(y ~ x, panel, "firm", "year", groups = 2)
#' fit$moves
#' @export
regrouped_breaks <- function(formula, data, unit = NULL, time = NULL, ..., groups = NULL,
                             effects = NULL, method = NULL, n_breaks = NULL, dates = NULL,
                             keep_dates = NULL, alpha = NULL, conf_level = NULL, time_step = NULL,
                             min_length = NULL, max_breaks = NULL, weighting = NULL, vcov = NULL,
                             cluster = NULL, weights = NULL, max_groups = NULL, starts = NULL,
                             criterion = NULL, draws = NULL, seed = NULL, threads = NULL,
                             progress = NULL) {
  fit_panel("regrouped_breaks", environment(), match.call(), parent.frame())
}
