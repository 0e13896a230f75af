# The within view against plm, on a panel with gaps.

within_peer <- function(data, effect, shifting, dates = 6) {
  regime <- findInterval(data$time, dates) + 1
  for (name in c("x1", "x2")) {
    data[paste0(name, ".r", 1:2)] <- data[[name]] * outer(regime, 1:2, "==")
  }
  data$spell <- if (shifting) 2 * data$unit + regime else data$unit
  # Dummies stand for period effects, which spells would split into unconnected sets.
  model <- y ~ x1.r1 + x2.r1 + x1.r2 + x2.r2
  model <- if (effect == "twoway") stats::update(model, . ~ . + factor(time)) else model
  stats::coef(plm::plm(model, data, index = c("spell", "time"), model = "within"))
}

for (effects in c("unit", "twoway")) {
  for (shifting in c(FALSE, TRUE)) {
    test_that(paste("within slopes equal plm's:", effects, if (shifting) "by regime"), {
      data <- gappy_panel()
      fit <- quietly(common_breaks(y ~ x1 + x2, data, "unit", "time",
        effects = effects, transform = "within", shifting = shifting, dates = 6
      ))
      expect_equal(coef(fit), within_peer(data, effects, shifting)[names(coef(fit))],
        tolerance = 1e-8
      )
    })
  }
}

test_that("weighted residuals and clustered errors equal those of the dummy regression", {
  data <- gappy_panel()
  fit <- quietly(common_breaks(y ~ x1 + x2, data, "unit", "time",
    transform = "within", n_breaks = 0, weights = "w", vcov = "cluster", cluster = "region"
  ))
  peer <- stats::lm(y ~ x1 + x2 + factor(unit) + factor(time), data, weights = w)
  spread <- sandwich::vcovCL(peer, ~region, type = "HC0", cadjust = FALSE)
  expect_equal(unname(residuals(fit)), unname(residuals(peer)), tolerance = 1e-7)
  expect_equal(unname(vcov(fit)), unname(spread[2:3, 2:3]), tolerance = 1e-7)
})
