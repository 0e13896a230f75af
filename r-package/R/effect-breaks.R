#' Slopes where the unit effects shift
#'
#' Where "fixed" effects shift, the within estimator is biased. This fits the slopes by the GMM
#' estimators of Kruiniger (2008), tests whether the effects break, and gives a `verdict`. It suits
#' many units and few periods. Period effects are always removed, and `l(y)` among the regressors
#' makes the model dynamic.
#'
#' @inherit common_breaks details return
#' @inheritParams common_breaks
#' @param formula `y ~ regressors`. The instruments come from `moments`. See
#'   [panelbreaks_formulas].
#' @param moments One or more of `"lags"`, `"leads"`, `"first_level"`, `"first_equation"`,
#'   `"no_break"`, `"outcome_differences"` and `"outcome_levels"`. By default `"lags"` and
#'   `"leads"`, with `"outcome_levels"` for a lagged outcome. Use `"lags"` alone where the
#'   regressors react to past shocks.
#' @param ma The moving-average order of the breaks, 0 by default. -1 means constant effects, and
#'   `"auto"` chooses by `criterion`.
#' @param lag The periods by which the regressors trail the breaks, 0 by default.
#' @param factors Fits a model with this many common factors, a constant effect included, and dates
#'   the common breaks. `"auto"` chooses by `criterion`. With `moments` also given, the model has
#'   both factors and individual breaks.
#' @param steps The GMM steps: 2 (the default), 1, or 0 for the simple IV estimator.
#' @param criterion The rule behind `"auto"`: `"bic"` (the default), `"hqic"` or `"sequential"`.
#' @param max_lags,collapse Cut the number of moments: the most lags or leads to use, by default
#'   all, and whether to sum the moments over periods, by default not.
#' @family estimators
#' @examples
#' # Each firm's effect jumps now and then, and x moves with it. The slope is 1.
#' set.seed(1)
#' panel <- expand.grid(year = 2011:2017, firm = 1:1000)
#' jumps <- rnorm(nrow(panel)) * (runif(nrow(panel)) < 0.3)
#' effect <- ave(jumps, panel$firm, FUN = cumsum)
#' panel$x <- effect + rnorm(nrow(panel))
#' panel$y <- panel$x + effect + rnorm(nrow(panel))
#'
#' fit <- effect_breaks(y ~ x, panel, "firm", "year")
#' fit$verdict
#' fit$comparison
#' @export
effect_breaks <- function(formula, data, unit = NULL, time = NULL, ..., moments = NULL, ma = NULL,
                          lag = NULL, factors = NULL, steps = NULL, criterion = NULL,
                          max_lags = NULL, collapse = NULL, conf_level = NULL, time_step = NULL,
                          threads = NULL, progress = NULL) {
  fit_panel("effect_breaks", environment(), match.call(), parent.frame())
}
