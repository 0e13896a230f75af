test_that("a table holds the estimates, changes and counts, under the names given", {
  fit <- fit_of_each_kind()$common
  cells <- break_table(list(A = fit, fit_common(n_breaks = 0)), "data",
    stars = FALSE, digits = 2, labels = c(x = "Price")
  )
  expect_equal(names(cells)[c(1, 4)], c("label", "A: Change at 6"))
  expect_match(names(cells)[5], "^[(]2[)]: 1.+10$")
  row <- function(label) unlist(cells[cells$label == label, 2:4], use.names = FALSE)
  values <- c(coef(fit)[c("x.r1", "x.r2")], fit$changes$estimate[1])
  expect_equal(row("Price"), sprintf("%.2f", values))
  expect_equal(row("Observations")[1], "400")
  expect_output(print(break_table(fit)), "^\\\\begin\\{tabular\\}\\{lccc\\}\n")
  expect_match(to_markdown(fit, digits = 1), "| x   |     1.0 |     2.0 |", fixed = TRUE)
  expect_match(to_latex(fit, "breaks"), "p\\_value", fixed = TRUE)
})

test_that("a table's bad arguments are named", {
  fit <- fit_of_each_kind()$common
  expect_refusal(break_table(list(fit, lm(y ~ x, one_break_panel()))), "not a lm")
  expect_refusal(break_table(list(A = fit, A = fit)), "Two fits are named")
  expect_refusal(break_table(fit, labels = "Price"), "`labels` must be text, named by")
  expect_refusal(to_latex(fit, "moves"), "`table` must be one of")
})

test_that("each row's regime follows its own group's dates", {
  data <- switching_panel()[1200:1, ]
  data$half <- ifelse(data$unit > 30, "late", "early")
  data$y <- data$y + 5 * data$x * (data$half == "late" & data$time >= 16)
  data$time[1] <- NA
  fit <- quietly(grouped_breaks(y ~ x, data, "unit", "time", groups = "half", n_breaks = 1))
  dates <- fit$breaks$date[match(data$half, fit$breaks$group)]
  expect_setequal(dates, c(11, 16))
  expect_identical(regimes(fit), 1L + (data$time >= dates))
  expect_identical(regimes(fit_of_each_kind()$regrouped), 1L + (switching_panel()$time >= 11))
})

test_that("one model has one long run, however it is written", {
  effects <- function(formula) long_run(fit_common(formula, effects = "time", dates = 6))
  fit <- fit_common(y ~ l(y) + log(w) + l(log(w)), effects = "time", dates = 6)
  b <- matrix(coef(fit), 3)
  expect_equal(long_run(fit)$estimate, (b[2, ] + b[3, ]) / (1 - b[1, ]))
  expect_equal(long_run(fit)$variable, rep("log(w)", 2))
  expect_equal(effects(d(y) ~ l(y) + d(log(w)) + log(l(w))), long_run(fit))
  expect_equal(effects(I(y) ~ l(y, 1) + l(log(w), 0:1)), long_run(fit))
  path <- withr::local_tempfile()
  save_fit(fit, path)
  expect_equal(long_run(load_fit(path)), long_run(fit))
  expect_equal(unique(effects(y ~ kind + l(kind))$variable), c("kindb", "kindc"))
  expect_refusal(effects(y ~ x), "no lags")
  expect_refusal(effects(y ~ l(y) * x), "`l(y):x` holds the outcome's past")
})

test_that("a later period takes the last effect, and any step given", {
  fit <- fit_of_each_kind()$common
  last <- which(one_break_panel()$time == 10)
  both <- cbind(one_break_panel()[c(last, last), ], step = 0.25)
  both$time <- rep(c(10, 12), each = length(last))
  stepped <- function(step) c(fitted(fit)[last], fitted(fit)[last] + step)
  expect_equal(predict(fit, both, period_effect = "last"), stepped(0))
  expect_equal(predict(fit, both, period_effect = -1.5), stepped(-1.5))
  expect_equal(predict(fit, both, period_effect = "step"), stepped(0.25))
  expect_warning(predict(fit, both), "give `period_effect`")
  expect_warning(predict(fit, transform(both, time = 0), period_effect = 0), "for 80 of 80 rows")
  expect_refusal(predict(fit, both, period_effect = "mean"), "a number or a column")
  expect_refusal(predict(fit_common(trend = TRUE), both, period_effect = 0), "their last values")
  expect_refusal(predict(fit_common(effects = "unit"), both, period_effect = 0), "has no period")
})
