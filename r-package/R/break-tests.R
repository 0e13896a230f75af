#' Bai and Perron's tests for breaks, in a panel or one series
#'
#' The supF, UDmax, WDmax and F(l+1|l) tests as Stata's xtbreak tabulates them, with p-values from
#' sign flips beside the asymptotic ones, and the fit at the number of breaks that follows.
#'
#' @inheritParams common_breaks
#' @param formula `y ~ regressors`, without instruments. See [panelbreaks_formulas].
#' @param unit,time The names of the unit and time columns. Leave `unit` out for one series.
#' @param effects `"twoway"` by default, `"unit"` when published, and `"none"` for one series; also
#'   `"time"`. Unit effects go by the within transform.
#' @param method `"calibrated"` (the default) decides by sign flips. `"published"` follows xtbreak's
#'   rules, and decides by the asymptotic tables.
#' @param trimming The shortest regime, as a share of the periods, 0.15 by default.
#' @param vcov `"hetero"` (the default), `"classical"` (the default when published), `"hac"`,
#'   `"cluster"`, `"pesaran"` or `"driscoll-kraay"`.
#' @param max_breaks The most breaks to test for. By default `floor(1 / trimming) - 1`, and at most
#'   19.
#' @param n_breaks Fixes the number of breaks in the fit. The tests are the same.
#' @param dates Fixes the breaks of the fit, and adds their joint `chow` test to `tests`. Each is
#'   the first period of a regime.
#' @param between The first and the last date at which a break is sought.
#' @param intercept_breaks Whether the intercept breaks, under `effects = "none"`. By default it
#'   does.
#' @param averages `TRUE` for each unit's own loadings on the regressors' cross-section means, or
#'   the names of the regressors to average. By default there are none.
#' @param cluster The name of a column of clusters, whose signs are flipped together. By default,
#'   the unit.
#' @param weights The name of a column of analytic weights.
#' @param alpha The level of each test in the sequence, 0.05 by default.
#' @param draws The number of sign flips, 999 by default. With 0, the tables decide.
#' @return A [fit][panelbreaks_fit] at the number of breaks that the sequence finds, with the tables
#'   `sup_f`, `sequential` and `double_max`. `plot(fit, "scan")` draws the statistic by date.
#' @references Bai, J. and Perron, P. (1998). Estimating and testing linear models with multiple
#'   structural changes. *Econometrica* 66, 47-78.
#' @family estimators
#' @example man/examples/panel.R
#' @examples
#' fit <- break_tests(y ~ x, panel, unit = "firm", time = "year", trimming = 0.25)
#' summary(fit)
#' fit$sup_f
#'
#' # One series needs no unit.
#' nile <- data.frame(year = 1871:1970, flow = as.numeric(Nile))
#' plot(break_tests(flow ~ 1, nile, time = "year"), "scan")
#' @export
break_tests <- function(formula, data, unit = NULL, time = NULL, ..., effects = NULL, method = NULL,
                        trimming = NULL, vcov = NULL, max_breaks = NULL, n_breaks = NULL,
                        dates = NULL, between = NULL, breaking = NULL, intercept_breaks = NULL,
                        shifting = NULL, averages = NULL, known_factors = NULL, trend = NULL,
                        cluster = NULL, weights = NULL, alpha = NULL, draws = NULL,
                        conf_level = NULL, time_step = NULL, seed = NULL, threads = NULL,
                        progress = NULL) {
  fit_panel("break_tests", environment(), match.call(), parent.frame())
}
