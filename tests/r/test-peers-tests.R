series <- withr::with_seed(1, {
  x <- matrix(stats::rnorm(360), 120)
  data.frame(t = 1:120, x = x, y = x[, 1] * (1:120 > 45) + (1:120 > 90) + stats::rnorm(120))
})
nile <- data.frame(t = 1:100, y = as.numeric(datasets::Nile))

test_that("one series has strucchange's dates, sums of squares and supF(1)", {
  for (case in list(list(y ~ 1, nile, 1), list(y ~ x.1 + x.2, series, 3))) {
    peer <- summary(strucchange::breakpoints(case[[1]], data = case[[2]], h = 0.15))
    peer_dates <- apply(peer$breakpoints + 1, 1, function(row) toString(stats::na.omit(row)))
    by_date <- strucchange::Fstats(case[[1]], data = case[[2]], from = 0.15)$Fstats
    for (method in c("calibrated", "published")) {
      fit <- break_tests(case[[1]], case[[2]],
        time = "t", method = method, vcov = "classical", draws = 0
      )
      expect_equal(fit$sup_f$dates, unname(peer_dates))
      expect_equal(fit$candidates$loss, unname(peer$RSS["RSS", ]))
      expect_equal(case[[3]] * fit$sup_f$statistic[1], max(by_date))
      expect_equal(case[[3]] * fit$scan$statistic, as.numeric(by_date))
    }
  }
})

test_that("between the tables' rows, supF(1)'s critical values agree with Hansen's p-values", {
  for (trimming in c(0.03, 0.12, 0.3, 0.42)) {
    fit <- break_tests(y ~ x.1 + x.2 + x.3, series,
      time = "t", trimming = trimming, max_breaks = 1, draws = 0
    )
    odds <- ((1 - trimming) / trimming)^2
    level <- strucchange::pvalue.Fstats(4 * fit$sup_f$critical_5, "supF", k = 4, lambda = odds)
    expect_lt(abs(level - 0.05), 0.008)
  }
})
