data <- one_break_panel()

for (kind in names(fit_of_each_kind())) {
  test_that(paste("the methods agree with the tables:", kind), {
    skip_if_not_installed("lmtest")
    fit <- fit_of_each_kind()[[kind]]
    estimates <- fit$estimates
    expect_named(coef(fit), estimates$term)
    expect_equal(unname(sqrt(diag(vcov(fit)))), estimates$std_error)
    expect_equal(confint(fit, level = 0.95), confint(fit))
    expect_equal(lmtest::coefci(fit), confint(fit))
    tested <- lmtest::coeftest(fit)
    expect_equal(unname(tested[, 3]), estimates$statistic)
    expect_equal(log(unname(tested[, 4]) + 1e-200), log(estimates$p_value + 1e-200))
    expect_equal(nobs(fit), sum(!is.na(residuals(fit))))
    expect_output(print(fit), fit$estimator)
    expect_output(print(summary(fit)), "x")
  })
}

test_that("residuals line up with the rows passed in", {
  data <- data[withr::with_seed(1, sample(400)), ]
  data$x[5] <- NA
  fit <- fit_common(data = data)
  expect_equal((fitted(fit) + residuals(fit))[-5], data$y[-5])
  expect_identical(residuals(fit)[5], NA_real_)
  before <- match(paste(data$unit, data$time - 1), paste(data$unit, data$time))
  expect_equal(residuals(fit, type = "differenced"), residuals(fit) - residuals(fit)[before])
  in_levels <- fit_common(effects = "time")
  expect_identical(fitted(in_levels, type = "differenced"), fitted(in_levels))
  expect_refusal(residuals(fit, type = "pearson"), "must be one of")
})

test_that("confint takes terms and a level", {
  fit <- fit_common()
  narrow <- confint(fit_common(conf_level = 0.8))
  expect_equal(colnames(narrow), c("10 %", "90 %"))
  expect_equal(confint(fit, "x.r2", 0.8), narrow[2, , drop = FALSE])
  expect_equal(confint(fit, 2), confint(fit, "x.r2"))
  expect_refusal(confint(fit, "x"), "no term `x`")
  expect_refusal(confint(fit, level = 95), "between 0 and 1")
})

test_that("the tidiers use broom's names", {
  fit <- fit_common()
  expect_named(tidy(fit), c(
    "group", "regime", "start", "end", "variable", "term", "estimate", "std.error", "statistic",
    "p.value", "conf.low", "conf.high", "effective.clusters"
  ))
  expect_false("conf.low" %in% names(tidy(fit, conf.int = FALSE)))
  expect_equal(tidy(fit, conf.level = 0.5)$conf.low, unname(confint(fit, level = 0.5)[, 1]))
  expect_equal(
    unlist(glance(fit)[c("nobs", "rows", "units", "periods", "groups", "breaks")]),
    c(nobs = 400, rows = 400, units = 40, periods = 10, groups = 1, breaks = 1)
  )
  full <- augment(fit, data)
  expect_equal(full$.fitted + full$.resid, data$y)
  expect_equal(augment(fit), full[c("unit", "time", ".fitted", ".resid")])
  expect_equal(augment(fit, newdata = data[3:4, ])$.fitted, full$.fitted[3:4])
  expect_refusal(augment(fit, data[400:1, ]), "in the same order")
  expect_refusal(augment(fit, data[-1, ]), "400 rows")
})

test_that("update changes arguments and either part of the formula", {
  fit <- quietly(common_breaks(y ~ x | x + l(x), data, "unit", "time", n_breaks = 0))
  expect_equal(quietly(update(fit, n_breaks = NULL))$breaks$date, 6)
  expect_equal(update(fit, dates = 3, evaluate = FALSE)$dates, 3)
  for (change in list(. ~ . + w | . + w, ". ~ . + w | . + w")) {
    changed <- quietly(update(fit, change))
    expect_equal(deparse(formula(changed)), "y ~ x + w | x + l(x) + w")
    expect_named(coef(changed), c("x.r1", "w.r1"))
  }
})

test_that("the summary's tables line up, and its sentences wrap", {
  blocks <- list(
    list(type = "heading", text = "Title"),
    list(type = "text", text = "One two three four."),
    list(type = "table", header = list("a", "b"), align = list("left", "right"),
      rows = list(list("long", "1"), list("x", "100"))
    )
  )
  expect_equal(
    format(structure(list(blocks = blocks), class = "panelbreaks_summary"), width = 15),
    c("Title", "-----", "One two three", "  four.", "", "a       b", "long    1", "x     100")
  )
})

test_that("a doubt is both a note and a warning", {
  warning <- expect_warning(
    fit <- common_breaks(y ~ x, data, "unit", "time", vcov = "hetero"),
    class = "panelbreaks_warning"
  )
  expect_true(conditionMessage(warning) %in% fit$notes)
})

test_that("an argument that a method does not use is an error", {
  skip_if_not_installed("lmtest")
  fit <- fit_common()
  methods <- list(
    summary, print, coef, vcov, confint, fitted, residuals, nobs, df.residual, formula, tidy,
    glance, augment, plot, predict, lmtest::coeftest, lmtest::coefci
  )
  for (method in methods) {
    expect_refusal(method(fit, colour = "red"), "`colour`")
  }
  expect_refusal(print(summary(fit), digits = 2), "does not use `digits`. It takes `width`.")
  expect_refusal(summary(fit, se = "hetero"), "with_vcov(fit, cluster")
  expect_refusal(glance(fit, 1), "without a name")
  expect_refusal(plot(fit, "profile", variables = "x"), "Drop `variables`")
  expect_refusal(augment(fit, data, newdata = data), "either `data`")
})

test_that("the arguments that other packages pass are honoured", {
  skip_if_not_installed("lmtest")
  fit <- fit_common()
  expect_equal(tidy(fit, exponentiate = TRUE)$conf.low, exp(fit$estimates$conf_low))
  expect_equal(nobs(fit, use.fallback = TRUE), 400)
  expect_equal(stats::as.formula(fit), formula(fit))
  expect_output(print(fit, useS4 = FALSE), "common_breaks")
  scaled <- lmtest::coeftest(fit, function(fit, by) by * vcov(fit), by = 4, save = TRUE)
  expect_equal(unname(scaled[, 2]), 2 * fit$estimates$std_error)
  fit$estimates$estimate[1] <- NA
  expect_named(coef(fit, complete = FALSE), "x.r2")
  expect_equal(vcov(fit, complete = FALSE), vcov(fit)[2, 2, drop = FALSE])
})

test_that("modelsummary may pass the tidiers what it applies itself", {
  fit <- fit_common()
  from_modelsummary <- function(method, ...) method(fit, ...)
  environment(from_modelsummary) <- structure(
    list2env(list(.packageName = "modelsummary", fit = fit)), name = "modelsummary"
  )
  expect_equal(from_modelsummary(tidy, vcov = NULL, coef_rename = FALSE)[-6], tidy(fit)[-6])
  expect_equal(from_modelsummary(glance, gof_map = "nobs")$nobs, nobs(fit))
  expect_refusal(from_modelsummary(tidy, cluster = ~kind), "`cluster`")
  expect_refusal(tidy(fit, vcov = vcov(fit)), "`vcov`")
})
