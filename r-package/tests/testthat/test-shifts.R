# Unit 1 skips period 3, unit 2 skips period 4, and nobody has period 6.
gaps <- data.frame(
  unit = c(1, 1, 1, 1, 1, 2, 2, 2, 2), time = c(1, 2, 4, 5, 7, 1, 2, 3, 5),
  x = c(1, 2, 4, 8, 16, 10, 30, 90, 270), y = 0
)

test_that("shifts go by period within the unit, never across a gap", {
  expect_equal(columns_of(y ~ l(x) + f(x) + d(x) + l(x, 2) + d(x, k = 2), gaps), list(
    "l(x)" = c(NA, 1, NA, 4, NA, NA, 10, 30, NA),
    "f(x)" = c(2, NA, 8, NA, NA, 30, 90, NA, NA),
    "d(x)" = c(NA, 1, NA, 4, NA, NA, 20, 60, NA),
    "l(x, 2)" = c(NA, NA, 2, NA, 8, NA, NA, 10, 90),
    "d(x, k = 2)" = c(NA, NA, 2, NA, 8, NA, NA, 80, 180)
  ))
})

test_that("nested shifts add up, whether the row between is absent or empty", {
  formula <- y ~ l(l(x)) + l(x, 2) + d(l(x, 2)) + l(d(x), 2) + f(l(x)) + x
  columns <- unname(columns_of(formula, gaps))
  expect_equal(columns[c(1, 3, 5)], columns[c(2, 4, 6)])
  padded <- rbind(gaps, data.frame(unit = 1, time = 3, x = NA, y = NA))
  expect_equal(lapply(unname(columns_of(formula, padded)), head, -1), columns)
})

test_that("shifts work inside and around other functions", {
  columns <- unname(columns_of(y ~ log(l(x)) + l(log(x)), gaps))
  expect_equal(columns, rep(list(log(c(NA, 1, NA, 4, NA, NA, 10, 30, NA))), 2))
})

test_that("a lag reads a row that is otherwise incomplete", {
  gaps$y[1] <- NA
  expect_equal(columns_of(y ~ l(x), gaps)[[1]][2], 1)
})

test_that("shifts agree with a plain search, on dense and sparse grids in any order", {
  withr::local_seed(1)
  for (span in c(12, 2000)) {
    data <- expand.grid(step = 1:10, unit = 1:30)
    data$time <- data$step + sample(span - 10, 30, replace = TRUE)[data$unit]
    data <- transform(data, x = rnorm(300), y = 0)[sample(300, 240), ]
    expected <- data$x[match(paste(data$unit, data$time - 3), paste(data$unit, data$time))]
    expect_equal(columns_of(y ~ l(x, 3), data, time_step = 1)[[1]], expected)
  }
})

test_that("a column may be called d, and k may be a variable", {
  k <- 2
  columns <- columns_of(y ~ l(d, k), transform(gaps, d = x))
  expect_equal(columns[["l(d, k)"]], columns_of(y ~ l(x, 2), gaps)[[1]])
})

test_that("a negative lag is a lead", {
  expect_equal(columns_of(y ~ l(x, -1), gaps)[[1]], columns_of(y ~ f(x), gaps)[[1]])
})

test_that("a range stands for a term at each lag", {
  lags <- 1:3
  expect_equal(columns_of(y ~ l(x, 0:1), gaps), columns_of(y ~ l(x, 0) + l(x, 1), gaps))
  expect_named(columns_of(y ~ l(x, lags) - l(x, 2), gaps), c("l(x, 1)", "l(x, 3)"))
  expect_named(columns_of(y ~ time:d(l(x, k = 1:2)), gaps), paste0("time:d(l(x, ", 1:2, "))"))
  expect_length(model_of(y ~ x | l(x, 2:3), gaps)$instruments, 2)
  expect_refusal(columns_of(y ~ l(x, 1:1e6), gaps), "Shorten the range")
})

test_that("a bad k is refused", {
  terms <- c("log(l(x, 1:2))", "l(x, c(1, 1.5))", "l(x, 0.5)", "l()", "f(x, 1, 2)", "l(x, NA)")
  for (term in terms) {
    expect_refusal(columns_of(paste("y ~", term), gaps), "one whole number")
  }
})

test_that("the outcome's lag is found however it is written", {
  lag_of <- function(term, outcome) {
    outcome_lag(list(str2lang(term)), str2lang(outcome), baseenv())
  }
  expect_equal(lag_of("l(y)", "y"), 1)
  expect_equal(lag_of("l(d(y), 2)", "y"), 2)
  expect_equal(lag_of("l(d(y))", "d(y)"), 1)
  expect_equal(lag_of("log(l(y, 3))", "log(y)"), 3)
  expect_equal(lag_of("y", "f(y)"), 1)
  expect_equal(lag_of("l(I(y / n))", "I(y / n)"), 1)
  expect_equal(lag_of("l(n)", "I(y / n)"), 0)
  expect_equal(lag_of("I(l(y) / l(n))", "I(y / n)"), 1)
  expect_equal(lag_of("l(x)", "y"), 0)
  expect_equal(lag_of("f(y)", "y"), 0)
})

test_that("a differenced outcome names its series, and each term that series' lag", {
  data <- transform(one_break_panel(), y = exp(y))
  described <- function(formula) {
    model <- model_of(formula, data)
    list(model$outcome$level$name, describe_term(model$regressors[[1]], model)$level_lag)
  }
  expect_equal(described(y ~ l(y, 2)), list(NULL, 2))
  expect_equal(described(d(y) ~ l(y)), list("y", 1))
  expect_equal(described(d(y, k = 1) ~ l(y, k = 1):x), list("y", 1))
  expect_equal(described(d(y) ~ l(l(y))), list("y", 2))
  expect_equal(described(y - l(y) ~ l(x)), list("y", 0))
  for (outcome in c("I(100 * d(log(y)))", "log(y) - log(l(y))", "log(y / l(y))")) {
    expect_equal(described(paste(outcome, "~ l(log(y))")), list("log(y)", 1))
  }
  for (outcome in c("d(y, 2)", "y - l(x)", "l(y) - 1", "1 / d(y)", "d(y) * d(x)")) {
    expect_equal(described(paste(outcome, "~ l(y)")), list(NULL, 0))
  }
})
