# A balanced panel whose slope of x rises from 1 to 2 halfway through.
one_break_panel <- function(units = 40, periods = 10) {
  withr::local_seed(1)
  data <- expand.grid(time = seq_len(periods), unit = seq_len(units))
  data$x <- rnorm(nrow(data))
  data$w <- runif(nrow(data), 1, 2)
  data$kind <- sample(c("a", "b", "c"), nrow(data), replace = TRUE)
  noise <- rnorm(nrow(data), sd = 0.3)
  data$y <- ifelse(data$time <= periods / 2, 1, 2) * data$x + rnorm(units)[data$unit] + noise
  data
}

# Two groups of slopes, of 40 and 20 units, that change in period 11. Ten units then switch.
switching_panel <- function() {
  withr::local_seed(2)
  data <- expand.grid(time = 1:20, unit = 1:60)
  data$x <- rnorm(nrow(data))
  slope <- ifelse(data$time < 11, ifelse(data$unit <= 40, 1, -1), ifelse(data$unit <= 30, 2, -2))
  data$y <- slope * data$x + rnorm(nrow(data), sd = 0.5)
  data
}

# The unit effects all shift in period 4, and x moves with them.
shifting_panel <- function(units = 1000) {
  withr::local_seed(3)
  data <- expand.grid(time = 1:7, unit = seq_len(units))
  effect <- rnorm(units)[data$unit] + rnorm(units)[data$unit] * (data$time >= 4)
  data$x <- effect + rnorm(nrow(data))
  data$y <- data$x + effect + rnorm(nrow(data))
  data
}

quietly <- function(code) {
  suppressWarnings(code, classes = "panelbreaks_warning")
}

fit_common <- function(formula = y ~ x, data = one_break_panel(), ...) {
  quietly(common_breaks(formula, data, "unit", "time", ...))
}

fit_of_each_kind <- local({
  fits <- NULL
  function() {
    fits <<- fits %||% quietly(list(
      common = fit_common(y ~ x + w),
      grouped = grouped_breaks(y ~ x, switching_panel(), "unit", "time", max_groups = 3),
      regrouped = regrouped_breaks(y ~ x, switching_panel(), "unit", "time", max_groups = 3),
      tests = break_tests(y ~ x, one_break_panel(), "unit", "time", draws = 99),
      cce = cce_breaks(y ~ x, one_break_panel(20, 40), "unit", "time"),
      effect = effect_breaks(y ~ x, shifting_panel(), "unit", "time", factors = 2)
    ))
    fits
  }
})

# The columns that a formula gives, without a fit.
model_of <- function(formula, data = one_break_panel(), ...) {
  panel <- read_panel(list(data = data, unit = "unit", time = "time", ...))
  read_model(formula, parent.frame(), panel)
}

columns_of <- function(formula, data = one_break_panel(), ...) {
  columns <- model_of(formula, data, ...)$regressors
  stats::setNames(lapply(columns, `[[`, "values"), vapply(columns, `[[`, "", "name"))
}

expect_refusal <- function(code, text) {
  error <- expect_error(code, class = "panelbreaks_error")
  expect_match(conditionMessage(error), text, fixed = TRUE)
}
