# A dynamic panel with each period's mean taken out, as effect_breaks does first.
demeaned_dynamic_panel <- function(units = 300, periods = 7) {
  withr::local_seed(11)
  effect <- rnorm(units)
  y <- matrix(2 * effect + rnorm(units), units, periods)
  for (t in 2:periods) y[, t] <- 0.5 * y[, t - 1] + effect + rnorm(units)
  data.frame(unit = c(row(y)), time = c(col(y)), y = c(scale(y, scale = FALSE)))
}

test_that("the Arellano-Bond estimate, its corrected error and J equal plm::pgmm's", {
  withr::local_package("plm")
  data <- demeaned_dynamic_panel()
  settings <- list(
    list(lags = 99), list(lags = 3, max_lags = 2), list(lags = 99, collapse = TRUE)
  )
  for (setting in settings) {
    peer <- plm::pgmm(eval(bquote(y ~ lag(y, 1) | lag(y, 2:.(setting$lags)))),
      plm::pdata.frame(data, c("unit", "time")),
      effect = "individual", model = "twosteps", collapse = isTRUE(setting$collapse)
    )
    fit <- quietly(effect_breaks(y ~ l(y), data, "unit", "time",
      moments = "outcome_levels", max_lags = setting$max_lags, collapse = setting$collapse
    ))
    j <- fit$tests[fit$tests$test == "hansen_j", ]
    peer_j <- plm::sargan(peer)
    expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-8)
    expect_equal(c(vcov(fit)), c(plm::vcovHC(peer)), tolerance = 1e-8)
    expect_equal(j$statistic, unname(peer_j$statistic), tolerance = 1e-8)
    expect_equal(j$df, unname(peer_j$parameter))
  }
})

test_that("one step on the no-break set, and the comparison's within row, equal plm's within", {
  data <- gappy_panel(units = 200, periods = 5, kept = 1)
  peer <- plm::plm(y ~ x1 + x2, data, index = c("unit", "time"), effect = "twoways")
  fit <- quietly(effect_breaks(y ~ x1 + x2, data, "unit", "time", moments = "no_break", steps = 1))
  within <- fit$comparison[fit$comparison$estimator == "within", ]
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-9)
  expect_equal(within$estimate, unname(coef(peer)), tolerance = 1e-9)
})
