#' Breaks in unit-specific slopes, with common shocks
#'
#' Dates the breaks where each unit has its own slopes and all feel the same shocks, which
#' cross-section averages take out. It reports the mean slope of each regime and each unit's own.
#' The method is that of Baltagi, Feng and Kao (2019), extended to choose the number of breaks.
#' Finding no break is weak evidence against small ones.
#'
#' Testing each unit for a break takes 25 periods, and 4 more for each further regressor. In a
#' shorter panel, a scan of the pooled slopes chooses the breaks. Where a regime is too short for
#' each unit's own regression, the estimates are the pooled CCE slopes. `settings` says which was
#' done, under `selection` and `estimates`.
#'
#' @inherit common_breaks details return
#' @inheritParams common_breaks
#' @param alpha The chance of reporting a break where there is none. At most 0.5; by default 0.05.
#' @param min_length The shortest regime, in periods. The default depends on the length of the panel
#'   and the number of regressors.
#' @param max_breaks The most breaks to look for.
#' @param averages Whether to project on cross-section averages, as by default.
#' @param dating `"ols"` (the default) dates the breaks by least squares, even with instruments.
#'   `"iv"` dates them by instrumental variables.
#' @param slopes `"by_regime"` (the default) fits each regime apart. `"whole"` (the default when
#'   published) keeps one projection for the whole sample, which understates a change.
#' @param trim The share of units cut from each tail of the mean. By default 0, or 0.1 with
#'   instruments under the calibrated method where `debias` is off.
#' @param debias Whether to remove the bias of order 1/T that instruments or a lagged outcome bring
#'   to each unit's slopes, as by default under the calibrated method.
#' @param trend Whether each unit has a linear trend of its own. By default it has none.
#' @param weights The name of a column of analytic weights. In the mean, a unit has the mean of its
#'   rows' weights.
#' @param draws The number of sign flips where the scan chooses the breaks, 999 by default.
#' @family estimators
#' @examples
#' # Each country has its own slope, and all slopes rise by 1 in 1996.
#' set.seed(1)
#' panel <- expand.grid(year = 1971:2020, country = 1:30)
#' shock <- rnorm(50)[panel$year - 1970] * runif(30)[panel$country]
#' panel$x <- shock + rnorm(nrow(panel))
#' slope <- rnorm(30, 1, 0.2)[panel$country] + (panel$year >= 1996)
#' panel$y <- slope * panel$x + shock + rnorm(nrow(panel))
#'
#' fit <- cce_breaks(y ~ x, panel, "country", "year")
#' fit$changes
#' head(fit$units)
#' @export
cce_breaks <- function(formula, data, unit = NULL, time = NULL, ..., method = NULL, n_breaks = NULL,
                       dates = NULL, keep_dates = NULL, alpha = NULL, conf_level = NULL,
                       time_step = NULL, min_length = NULL, max_breaks = NULL, breaking = NULL,
                       averages = NULL, dating = NULL, slopes = NULL, trim = NULL, debias = NULL,
                       known_factors = NULL, trend = NULL, cluster = NULL, weights = NULL,
                       draws = NULL, seed = NULL, threads = NULL, progress = NULL) {
  fit_panel("cce_breaks", environment(), match.call(), parent.frame())
}
