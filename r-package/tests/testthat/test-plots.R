layer_of <- function(plot, geom) {
  ggplot2::layer_data(plot, which(vapply(plot$layers, function(l) inherits(l$geom, geom), NA))[1])
}

test_that("every kind of plot draws without a complaint", {
  withr::local_pdf(NULL)
  types <- list(
    common = c("coefficients", "criterion", "profile"),
    grouped = c("coefficients", "criterion", "group_criterion", "profile", "groups"),
    regrouped = c("coefficients", "group_criterion", "groups", "moves"),
    tests = c("coefficients", "criterion", "profile", "scan"),
    cce = c("coefficients", "profile", "units"),
    effect = c("coefficients", "factors", "comparison")
  )
  expect_setequal(c(unlist(types), "scatter"), names(plot_tables))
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

test_that("a date's confidence set is a bar at the foot, and the legend names each mark", {
  fit <- fit_common()
  fit$breaks[c("date_low", "date_high")] <- list(4L, 7L)
  built <- ggplot2::ggplot_build(plot(fit))
  bar <- built$data[[length(built$data)]]
  expect_equal(c(bar$x, bar$xend, bar$y), c(4, 7, -Inf))
  keys <- lapply(built$plot$scales$non_position_scales()$scales, function(scale) scale$get_labels())
  expect_setequal(unlist(keys), c("Estimate", "95% interval", "By period", "Break", "Date set"))
})

test_that("the scatter of a regime is its partial regression", {
  data <- one_break_panel()
  fit <- fit_common(effects = "time", dates = 6)
  plot <- plot(fit, "scatter", data = data)
  points <- layer_of(plot, "GeomPoint")
  net <- function(values) (values - ave(values, data$time))[data$time >= 6]
  expect_equal(points$x[points$group == 2], net(data$x))
  expect_equal(points$y[points$group == 2], net(data$y))
  expect_equal(with(layer_of(plot, "GeomLine"), y / x), rep(unname(coef(fit)), each = 2))
  expect_refusal(plot(fit, "scatter"), "needs `data`")
  expect_refusal(plot(fit, "scatter", data = data[400:1, ]), "same order")
})

test_that("each line of a scatter runs through its cloud", {
  panels <- list(
    grouped = switching_panel(), regrouped = switching_panel(), cce = one_break_panel(20, 40),
    effect = shifting_panel()
  )
  for (kind in names(panels)) {
    fit <- fit_of_each_kind()[[kind]]
    points <- plot(fit, "scatter", data = panels[[kind]])$data
    clouds <- split(points, points$estimate)
    expect_length(clouds, nrow(fit$estimates))
    misses <- vapply(clouds, function(cloud) coef(lm(y ~ x, cloud))[[2]] - cloud$estimate[1], 0)
    expect_lt(max(abs(misses)), 0.3)
  }
})

test_that("the scan draws the statistic by date, with its threshold", {
  fit <- fit_of_each_kind()$tests
  plot <- plot(fit, "scan")
  expect_equal(max(layer_of(plot, "GeomLine")$y), fit$sup_f$statistic[1])
  expect_equal(layer_of(plot, "GeomHline")$yintercept, fit$scan$threshold[1])
})
