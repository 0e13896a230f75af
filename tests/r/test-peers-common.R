data <- gappy_panel()
all_effects <- c("none", "time", "unit", "twoway")
fit_at <- function(...) quietly(common_breaks(y ~ x1 + x2, data, "unit", "time", dates = 6, ...))

test_that("with no break, first differences equal plm's", {
  balanced <- gappy_panel(kept = 1)
  peer <- plm::plm(y ~ x1 + x2 - 1, balanced, index = c("unit", "time"), model = "fd")
  fit <- quietly(common_breaks(y ~ x1 + x2, balanced, "unit", "time",
    effects = "unit", n_breaks = 0, vcov = "cluster"
  ))
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-10)
  expect_equal(c(vcov(fit)), c(plm::vcovHC(peer, type = "HC0")), tolerance = 1e-9)
})

test_that("with no break, instruments in differences equal plm's", {
  balanced <- gappy_panel(kept = 1)
  peer <- plm::plm(y ~ x1 + x2 - 1 | z + x2 - 1, balanced, index = c("unit", "time"), model = "fd")
  fit <- quietly(common_breaks(y ~ x1 + x2 | d(z) + d(x2), balanced, "unit", "time",
    effects = "unit", n_breaks = 0, vcov = "cluster"
  ))
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-10)
  expect_equal(c(vcov(fit)), c(plm::vcovHC(peer, type = "HC0")), tolerance = 1e-9)
})

for (effects in all_effects) {
  for (breaking in list(c("x1", "x2"), "x1")) {
    for (weighted in c(FALSE, TRUE)) {
      label <- paste0(
        "effects = ", effects, ", breaking ", toString(breaking), if (weighted) ", with weights"
      )
      equations <- dummy_equations(data, effects, 6, breaking)
      peer <- dummy_fit(equations, weighted)
      fit_with <- function(...) {
        fit_at(effects = effects, breaking = breaking, weights = if (weighted) "w", ...)
      }
      expect_covariance <- function(expected, ...) {
        fit <- fit_with(...)
        expect_equal(unname(vcov(fit)), for_terms(expected, fit), tolerance = 1e-8)
      }

      test_that(paste("estimates and residuals equal lm's:", label), {
        fit <- fit_with()
        expect_equal(unname(coef(fit)), for_terms(coef(peer), fit), tolerance = 1e-10)
        own <- residuals(fit, type = "differenced")
        expect_equal(own[equations$row], unname(residuals(peer)), tolerance = 1e-9)
        expect_true(all(is.na(own[-equations$row])))
      })

      test_that(paste("cluster and hetero equal sandwich's:", label), {
        clustered <- function(by) sandwich::vcovCL(peer, by, type = "HC0", cadjust = FALSE)
        expect_covariance(clustered(equations$unit), vcov = "cluster")
        expect_covariance(clustered(equations$region), vcov = "cluster", cluster = "region")
        expect_covariance(sandwich::vcovHC(peer, type = "HC0"), vcov = "hetero")
      })

      test_that(paste("Driscoll-Kraay equals sandwich's:", label), {
        expected <- sandwich::vcovPL(peer,
          cluster = equations$unit, order.by = equations$time, lag = floor(10^(1 / 4)),
          adjust = FALSE
        )
        expect_covariance(expected, vcov = "driscoll-kraay")
      })

      test_that(paste("the jackknife equals refitting:", label), {
        expect_covariance(jackknife(equations, equations$unit, weighted))
        expect_covariance(jackknife(equations, equations$region, weighted), cluster = "region")
      })
    }
  }
}

test_that("clusters set the degrees of freedom", {
  fit <- fit_at(cluster = "region")
  estimates <- fit$estimates
  expect_equal(estimates$conf_high, estimates$estimate + qt(0.975, 19) * estimates$std_error)
  expect_equal(unname(lmtest::coeftest(fit)[, 4]), estimates$p_value)
})

for (effects in c("none", "time")) {
  test_that(paste("predictions in levels equal lm's: effects =", effects), {
    new <- transform(data, x1 = rev(x1), x2 = x2 + 1)
    peer <- dummy_fit(dummy_equations(data, effects, 6))
    expected <- predict(peer, dummy_equations(new, effects, 6))
    expect_equal(predict(fit_at(effects = effects), new), unname(expected), tolerance = 1e-9)
  })
}

for (effects in c("unit", "twoway")) {
  test_that(paste("predicted changes equal lm's, and a unit's residuals sum to zero:", effects), {
    fit <- fit_at(effects = effects)
    new <- transform(data, x1 = rev(x1), x2 = x2 + 1)
    equations <- dummy_equations(new, effects, 6)
    expected <- predict(dummy_fit(dummy_equations(data, effects, 6)), equations)
    levels <- quietly(predict(fit, new))
    expect_equal(levels[equations$row] - levels[equations$row - 1], unname(expected))
    expect_lt(max(abs(tapply(residuals(fit), data$unit, mean, na.rm = TRUE))), 1e-9)
  })
}

test_that("one unit in levels has strucchange's exact dates", {
  withr::local_seed(3)
  for (draw in 1:5) {
    series <- data.frame(unit = 1, time = 1:120, x = rnorm(120))
    slope <- c(0, 0.6, 0.2, 0.9)[findInterval(series$time, c(30, 55, 100)) + 1]
    series$y <- slope * series$x + rnorm(120)
    peer <- strucchange::breakpoints(y ~ x, data = series, h = 10)
    for (count in 1:4) {
      fit <- quietly(common_breaks(y ~ x, series, "unit", "time",
        effects = "none", n_breaks = count, min_length = 10
      ))
      expected <- strucchange::breakpoints(peer, breaks = count)
      # strucchange gives the last period of the old regime.
      expect_equal(fit$breaks$date, expected$breakpoints + 1)
      expect_equal(sum(residuals(fit)^2), expected$RSS)
    }
  }
})

test_that("the clustered first-stage F equals the Wald test from sandwich's covariance", {
  data$z2 <- data$z^2 + data$w
  fit <- quietly(common_breaks(y ~ x1 + x2 | z + z2 + x2, data, "unit", "time",
    effects = "time", n_breaks = 0, cluster = "region", weights = "w"
  ))
  first <- lm(x1 ~ z + z2 + x2 + factor(time), data, weights = w)
  slopes <- coef(first)[2:3]
  covariance <- sandwich::vcovCL(first, data$region, type = "HC0")[2:3, 2:3]
  small_sample <- df.residual(first) / (nrow(data) - length(unique(data$time)) - 1)
  own <- fit$tests$statistic[fit$tests$test == "first_stage_f_robust"]
  expect_equal(own, sum(slopes * solve(covariance, slopes)) / 2 * small_sample, tolerance = 1e-8)
})

for (effect in c("individual", "twoways")) {
  test_that(paste("the tests of serial correlation equal plm's mtest:", effect), {
    withr::local_package("plm")
    firms <- get(utils::data("EmplUK", package = "plm", envir = environment()))
    firms <- transform(firms, n = log(emp), w = log(wage))
    peer <- plm::pgmm(n ~ lag(n, 1) + w | lag(n, 2:2), firms,
      effect = effect, model = "twosteps", collapse = TRUE
    )
    fit <- quietly(common_breaks(n ~ l(n) + w | l(n, 2) + d(w), firms, "firm", "year",
      effects = if (effect == "twoways") "twoway" else "unit", n_breaks = 0
    ))
    expect_equal(unname(coef(fit)), unname(coef(peer)[1:2]), tolerance = 1e-8)
    for (order in 1:2) {
      own <- fit$tests$statistic[fit$tests$test == paste0("ar", order)]
      expect_equal(own, c(plm::mtest(peer, order)$statistic, use.names = FALSE), tolerance = 1e-7)
    }
  })
}
