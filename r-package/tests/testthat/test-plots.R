layer_of <- function(plot, geom) {
  ggplot2::layer_data(plot, which(vapply(plot$layers, function(l) inherits(l$geom, geom), NA))[1])
}

test_that("every kind of plot draws without a complaint", {
  withr::local_pdf(NULL)
  types <- list(
    common = c("coefficients", "criterion", "profile"),
    grouped = c("coefficients", "criterion", "group_criterion", "profile", "groups"),
    regrouped = c("coefficients", "group_criterion", "groups", "moves"),
    cce = c("coefficients", "profile", "units"),
    effect = c("coefficients", "factors", "comparison")
  )
  expect_setequal(unlist(types), names(plot_tables))
  for (kind in names(types)) {
    for (type in types[[kind]]) {
      expect_silent(print(plot(fit_of_each_kind()[[kind]], type)))
    }
  }
})

test_that("the steps, bands and break lines are the fit's, on real dates", {
  data <- one_break_panel()
  days <- as.Date("2020-01-01") + 7 * (0:10)
  data$time <- format(days[data$time])
  fit <- fit_common(y ~ x + w, data)
  plot <- plot(fit, variables = "x")
  estimates <- fit$estimates[fit$estimates$variable == "x", ]
  steps <- layer_of(plot, "GeomSegment")
  expect_equal(steps$y, estimates$estimate)
  expect_equal(c(steps$x, steps$xend), as.double(days[c(1, 6, 6, 11)]))
  expect_equal(layer_of(plot, "GeomRect")$ymax, estimates$conf_high)
  expect_equal(as.double(layer_of(plot, "GeomVline")$xintercept), as.double(days[6]))
  expect_equal(layer_of(plot, "GeomPoint")$y, with(fit$by_period, estimate[variable == "x"]))
})

test_that("a wild period estimate goes to the edge, and the plot says so", {
  fit <- fit_common()
  fit$by_period$estimate[2] <- -1000
  points <- layer_of(plot(fit), "GeomPoint")
  expect_equal(points$y[-2], fit$by_period$estimate[-2])
  expect_true(points$y[2] > 0 && points$y[2] < min(points$y[-2]))
  expect_equal(which(points$shape != 16), 2)
  expect_match(plot(fit)$labels$caption, "beyond the axis")
})

test_that("a slope that the groups share is drawn in each group's panel", {
  data <- transform(switching_panel(), w = cos(seq_along(x)))
  fit <- quietly(grouped_breaks(y ~ x + w, data, "unit", "time", groups = 2, shared = "w"))
  expect_equal(layer_of(plot(fit, variables = "w"), "GeomSegment")$y, rep(coef(fit)[["w"]], 2))
})

test_that("a plot that the fit cannot give lists those that it can", {
  fit <- fit_common()
  expect_refusal(plot(fit, "moves"), "It has \"coefficients\"")
  expect_refusal(plot(fit, "pie"), "must be one of")
  expect_refusal(plot(fit, variables = "z"), "some of `x`")
})
