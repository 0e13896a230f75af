#' Did the slopes change, when, and in what way?
#'
#' The place to start. No one way of removing unit effects sees every change, so this scans several
#' views of the panel, pays for that in one p-value from sign flips, and reports the view in which a
#' break stands out most.
#'
#' @inheritParams common_breaks
#' @param effects `"twoway"` (the default) for unit and period effects, or `"unit"`.
#' @param alpha The chance of reporting a break where there is none, 0.05 by default.
#' @param max_breaks The most breaks. By default the search stops at 20, with a warning.
#' @param vcov `"jackknife"` (the default), `"cluster"`, `"hetero"`, `"driscoll-kraay"` or
#'   `"bootstrap"`.
#' @param transform Scans only `"efficient"`, `"within"` or `"difference"`. By default, all three.
#' @param shifting Scans only the views whose unit effects do, or do not, change at the breaks. By
#'   default, both kinds.
#' @param draws The number of sign flips, 999 by default.
#' @return A [fit][panelbreaks_fit] in the view that its `settings` name. `views` has what each view
#'   saw, `comparison` each one's jumps, and `detectable` the smallest jumps that could have been
#'   seen. `plot(fit, "scan")` draws the evidence by date.
#' @family estimators
#' @example man/examples/panel.R
#' @examples
#' fit <- find_breaks(y ~ x, panel, unit = "firm", time = "year")
#' summary(fit)
#' fit$views
#' plot(fit, "scan")
#' @export
find_breaks <- function(formula, data, unit = NULL, time = NULL, ..., effects = NULL,
                        n_breaks = NULL, keep_dates = NULL, alpha = NULL, conf_level = NULL,
                        time_step = NULL, min_length = NULL, max_breaks = NULL, breaking = NULL,
                        vcov = NULL, cluster = NULL, weights = NULL, transform = NULL,
                        shifting = NULL, averages = NULL, known_factors = NULL, trend = NULL,
                        draws = NULL, seed = NULL, threads = NULL, progress = NULL) {
  fit_panel("find_breaks", environment(), match.call(), parent.frame())
}
