#' Breaks in the slopes that all units share
#'
#' Finds how often and when the slopes of a panel regression changed, and fits each regime, by
#' least squares or with instruments. Candidate dates come from the adaptive group fused lasso of
#' Qian and Su (2016).
#'
#' An argument left at `NULL` takes the default that is described for it. `fit$settings` shows the
#' values in force.
#'
#' @param formula `y ~ regressors` or `y ~ regressors | instruments`. See [panelbreaks_formulas].
#'   fixest's `y ~ w | unit + time | x ~ z` is read too: it sets `effects`, and makes `"within"` the
#'   default `transform`.
#' @param data A data frame or sparklyr table with a row per unit and period. It is never changed.
#' @param unit,time The names of the unit and time columns. A pdata.frame needs neither.
#' @param ... Must be empty: the later arguments are given by their full names.
#' @param effects `"twoway"` (the default) for unit and period effects, `"unit"` for first
#'   differences, `"time"` for an intercept per group and period, or `"none"` for levels, with an
#'   intercept that breaks unless the formula has `- 1`. Without period effects, a shock to everyone
#'   can read as a break in the slopes.
#' @param method `"calibrated"` (the default) keeps breaks by a test at the level `alpha`, and is
#'   free of the data's units. `"published"` is the paper's own procedure.
#' @param n_breaks Fixes the number of breaks.
#' @param dates Fixes the dates, as values of the time column. Each is the first period of a regime.
#' @param keep_dates Breaks that are known in advance, as values of the time column. Others are
#'   sought beside them, and `n_breaks` and `max_breaks` count both kinds.
#' @param alpha The chance of reporting a break, in one group, where there is none. At most 0.5; by
#'   default `min(0.05, 10 / rows)`.
#' @param conf_level The level of intervals and date sets, 0.95 by default.
#' @param time_step The length of a period, by default the spacing of the times within units.
#' @param min_length The shortest regime, in periods. By default, the least that identifies it.
#' @param max_breaks The most breaks. By default there is no cap.
#' @param breaking The names of the regressors that may break, by default all. The others keep one
#'   slope through time.
#' @param intercept_breaks Whether the intercept of `effects = "none"` breaks. By default it does.
#' @param weighting With instruments: `"2sls"` (the default), `"efficient"` (two-step GMM, the
#'   default when published) or `"identity"`.
#' @param vcov `"jackknife"` (the default), `"cluster"` (the default when published), `"hetero"` or
#'   `"driscoll-kraay"`, each of which drives the break tests too; or `"bootstrap"`, which resamples
#'   clusters `draws` times and searches each draw anew.
#' @param cluster The name of a column of clusters, which hold whole units. By default, the unit.
#'   Two columns, of which one may be the time, give two-way clustered errors in `find_breaks`,
#'   `common_breaks` and `grouped_breaks`, and the search uses the first.
#' @param weights The name of a column of analytic weights. A difference takes its later row's.
#' @param transform How unit effects are removed: `"difference"` (the default), `"within"`, or
#'   `"efficient"`, which is GLS for AR(1) errors with a variance for each unit.
#' @param shifting Whether each unit's effect changes at the breaks. By default it does not.
#' @param averages Whether each unit has its own loadings on the regressors' cross-section means
#'   (pooled CCE). By default it has none.
#' @param known_factors The names of columns that are the same for all units, on which each unit has
#'   its own loading.
#' @param trend Whether each unit has its own linear trend. By default it has none.
#' @param draws The number of the bootstrap's resamples, or else of sign flips: 999 by default.
#'   Flips test the breaks wherever `transform`, `shifting`, `averages`, `known_factors` or
#'   `trend` asks for more than first differences.
#' @param seed The seed of any random draws, 0 by default. R's own generator is not used. A seed
#'   gives the same result in R and Python, on any number of threads.
#' @param threads The number of threads, by default all cores.
#' @param progress Whether to draw a bar once a fit has run for a second. By default, only in an
#'   interactive session.
#' @return A [fit][panelbreaks_fit].
#' @references Qian, J. and Su, L. (2016). Shrinkage estimation of common breaks in panel data
#'   models via adaptive group fused Lasso. *Journal of Econometrics* 191, 86-109.
#' @family estimators
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, unit = "firm", time = "year")
#' fit$breaks
#' summary(fit)
#'
#' # A lagged outcome needs an instrument. Only the slope of x may break.
#' common_breaks(y ~ l(y) + x | l(y, 2) + x, panel, "firm", "year", breaking = "x")
#' @export
common_breaks <- function(formula, data, unit = NULL, time = NULL, ..., effects = NULL,
                          method = NULL, n_breaks = NULL, dates = NULL, keep_dates = NULL,
                          alpha = NULL, conf_level = NULL, time_step = NULL, min_length = NULL,
                          max_breaks = NULL, breaking = NULL, weighting = NULL, vcov = NULL,
                          cluster = NULL, weights = NULL, transform = NULL, shifting = NULL,
                          averages = NULL, known_factors = NULL, trend = NULL, draws = NULL,
                          intercept_breaks = NULL, seed = NULL, threads = NULL, progress = NULL) {
  fit_panel("common_breaks", environment(), match.call(), parent.frame())
}
