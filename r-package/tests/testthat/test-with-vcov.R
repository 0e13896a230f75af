small_panel <- function() {
  panel <- simulate_panel("qian-su-1", n = 60, t = 6, true_breaks = 1)
  panel$region <- panel$unit %% 20
  panel
}

test_that("summary and vcov take other errors", {
  panel <- small_panel()
  fit <- common_breaks(y ~ x, panel, "unit", "time")
  same_dates <- update(fit, dates = fit$breaks$date, vcov = "cluster", cluster = "region")
  expect_equal(vcov(fit, vcov = "cluster", cluster = "region"), vcov(same_dates))
  text <- paste(format(summary(fit, "cluster", "region"), width = 500), collapse = " ")
  expect_match(text, "clustered by `region`", fixed = TRUE)
  expect_refusal(with_vcov(fit), "Give `vcov` or `cluster`")
})

test_that("data that were changed since are refused", {
  panel <- small_panel()
  fit <- common_breaks(y ~ x, panel, "unit", "time")
  panel$x[7] <- 0
  expect_refusal(with_vcov(fit, "cluster"), "not those that were fitted")
  rm(panel)
  expect_refusal(with_vcov(fit, "cluster"), "data = data")
})

test_that("a loaded fit needs its data, in any order", {
  panel <- small_panel()
  panel$unit <- paste("firm", panel$unit)
  fit <- suppressWarnings(grouped_breaks(y ~ x, panel, "unit", "time", groups = 2))
  loaded <- load_fit(save_fit(fit, withr::local_tempfile()))
  expect_refusal(with_vcov(loaded, "cluster"), "data = data")
  again <- with_vcov(loaded, "cluster", data = panel[rev(seq_len(nrow(panel))), ])
  expect_equal(vcov(again), vcov(fit, vcov = "cluster"))
  expect_equal(again$groups, fit$groups)
})
