# Time columns of the classes that only R has. The shared cases have the others.
timed <- function(times) {
  data <- one_break_panel()
  data$time <- times[data$time]
  data
}

test_that("an ordered factor is read in the order of its levels", {
  names <- month.abb[c(8:12, 1:5)]
  fit <- fit_common(y ~ x + l(w), timed(ordered(names, names))[400:1, ])
  expect_equal(as.character(fit$breaks$date), "Jan")
  expect_equal(unname(coef(fit)), unname(coef(fit_common(y ~ x + l(w)))))
  numbers <- c(8:12, 1:5)
  expect_refusal(fit_common(data = timed(ordered(numbers, numbers))), "ambiguous")
})

test_that("dates takes a period's name for any class of column", {
  skip_if_not_installed("zoo")
  quarters <- zoo::as.yearqtr(2019.5 + 0:9 / 4)
  ends <- zoo::as.Date(quarters, frac = 1)
  columns <- list(
    quarters, zoo::as.yearmon(ends), ends, as.POSIXct(format(ends), tz = "Asia/Tokyo"),
    factor(format(quarters)), as.double(quarters)
  )
  for (times in columns) {
    for (name in list("2020Q2", "2020 Q2", quarters[4])) {
      expect_equal(fit_common(data = timed(times), dates = name)$breaks$date, times[4])
    }
  }
})

test_that("a saved fit of shared periods knows its rows", {
  data <- one_break_panel()
  month <- c(12, 12, 6, 3)[data$unit %% 4 + 1]
  data$time <- as.Date(sprintf("%d-%02d-28", 2000 + data$time, month))
  path <- withr::local_tempfile(fileext = ".json")
  save_fit(fit_common(y ~ x + l(w), data), path)
  fit <- load_fit(path)
  expect_equal(fit$breaks$date, as.Date("2006-12-28"))
  expect_equal(augment(fit, data)$.fitted, fitted(fit_common(y ~ x + l(w))))
  expect_refusal(augment(fit, transform(data, time = time + 365)), "same order")
})
