small_study <- function(...) {
  monte_carlo(c("qian-su-1", "qian-su-1d"),
    n = 40, t = c(6, 8), true_breaks = 1, method = c("calibrated", "published"),
    reps = 7, seed = 5, ...
  )
}

test_that("a panel has its columns, truth and call", {
  panel <- simulate_panel("bon-1", 30, 10, seed = 3)
  expect_named(panel, c("unit", "time", "y", "x", "z1", "z2"))
  truth <- attr(panel, "truth")
  expect_equal(truth$breaks, data.frame(group = c(1, 1, 2, 2), date = c(5, 8, 3, 8)))
  expect_equal(attr(panel, "call")$options, list(effects = "none", groups = 3))
  rows <- merge(merge(panel, truth$groups), truth$slopes)
  expect_equal(sd(rows$y - rows$value * rows$x), 0.5, tolerance = 0.12)
})

test_that("the public function gives the fit that a study scores", {
  panel <- simulate_panel("qian-su-1d", 60, 8, true_breaks = 2, seed = 11)
  call <- attr(panel, "call")
  fit <- do.call(call$name, c(list(call$formula, panel, "unit", "time"), call$options))
  rows <- merge(attr(panel, "truth")$slopes, fit$estimates)
  rows <- rows[rows$time >= rows$start & rows$time <= rows$end, ]
  study <- monte_carlo("qian-su-1d", 60, 8, true_breaks = 2, seed = 11, reps = 1)
  expect_equal(study$value[study$metric == "rmse"], sqrt(mean((rows$estimate - rows$value)^2)))
})

test_that("failures are counted and reported", {
  expect_warning(
    study <- monte_carlo("qian-su-1", 30, c(4, 12), options = list(n_breaks = 5), reps = 3),
    "3 of 3 replications failed",
    class = "panelbreaks_warning"
  )
  expect_equal(unique(study[c("t", "failed")])$failed, c(3, 0))
  expect_length(attr(study, "notes"), 1)
})

test_that("a future plan changes no number", {
  skip_if_not_installed("future")
  alone <- small_study(threads = 2)
  previous <- future::plan("multisession", workers = 2)
  on.exit(future::plan(previous))
  expect_identical(small_study(), alone)
  used <- lapply(1:2, function(worker) future::future(isNamespaceLoaded("panelbreaks")))
  expect_true(all(unlist(future::value(used))))
})

test_that("an executor holds for one call", {
  skip_if_not_installed("future")
  spread <- small_study(executor = future::tweak(future::cluster, workers = 1))
  expect_s3_class(future::plan("next"), "sequential")
  expect_identical(spread, small_study(threads = 1))
})

test_that("bad arguments are refused", {
  refused <- function(call, message) expect_error(call, message, class = "panelbreaks_error")
  refused(simulate_panel("qian-su-9", 50, 6), "The designs are")
  refused(simulate_panel("qian-su-1", 50), "Give `design`, `n` and `t`")
  refused(monte_carlo("qian-su-1", NA, 6), "`n` must be a whole number")
  refused(monte_carlo("qian-su-1", 50, 6, rep = 3), "no argument `rep`")
  refused(monte_carlo("qian-su-1", 50, 6, options = list("twoway")), "named list")
  refused(monte_carlo("qian-su-1", 50, 6, executor = 4), "use `threads`")
})
