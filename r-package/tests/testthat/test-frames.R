data <- one_break_panel()
expected <- fit_common(y ~ x + l(w))

test_that("a tibble and a data.table give the same fit, and are not changed", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (frame in list(tibble::as_tibble(data), data.table::as.data.table(data))) {
    before <- data.table::copy(frame)
    fit <- fit_common(y ~ x + l(w), frame)
    expect_identical(fit$estimates, expected$estimates)
    expect_s3_class(augment(fit, frame), class(frame)[1])
    expect_identical(frame, before)
  }
})

test_that("a pdata.frame brings its index, even where it has dropped those columns", {
  skip_if_not_installed("plm")
  for (drop in c(FALSE, TRUE)) {
    frame <- plm::pdata.frame(data, c("unit", "time"), drop.index = drop)
    frame$w <- frame$w + 0
    fit <- common_breaks(y ~ x + l(w), frame)
    expect_identical(coef(fit), coef(expected))
    expect_identical(fit$breaks$date, factor(6, 1:10))
    expect_equal(quietly(predict(fit, frame)), quietly(predict(expected, data)))
    expect_equal(as.vector(augment(fit, frame)$.resid), residuals(expected))
  }
})

times <- list(
  double = 1990 + (1:10) / 4,
  text = paste0(rep(2019:2020, c(4, 6)), "m", c(9:12, 1:6)),
  factor = factor(as.character(5:14)),
  date = seq(as.Date("2020-02-01"), by = "month", length.out = 10) - 1,
  daily = as.POSIXct(paste0("2021-03-", 22:31), tz = "Europe/Paris"),
  subsecond = as.POSIXct("2021-03-22 10:00", tz = "UTC") + (1:10) / 4
)
if (requireNamespace("zoo", quietly = TRUE)) {
  times$yearqtr <- zoo::as.yearqtr(2000 + (1:10) / 4)
  times$yearmon <- zoo::as.yearmon(2000 + (1:10) / 12)
}
if (requireNamespace("bit64", quietly = TRUE)) {
  times$integer64 <- bit64::as.integer64(-4:5)
}

for (type in names(times)) {
  test_that(paste("time as", type, "is ordered by value and keeps its type"), {
    values <- times[[type]]
    data$time <- values[data$time]
    data <- data[rev(seq_len(nrow(data))), ]
    fit <- fit_common(y ~ x + l(w), data, effects = "unit")
    expect_identical(fit$breaks$date, values[6])
    expect_equal(coef(fit), coef(fit_common(y ~ x + l(w), effects = "unit")))
    expect_identical(fit_common(data = data, dates = values[c(4, 8)])$breaks$date, values[c(4, 8)])
    expect_identical(load_fit(save_fit(fit, withr::local_tempfile()))$estimates, fit$estimates)
    expect_no_error(ggplot2::ggplot_build(plot(fit)))

    early <- fit_common(y ~ x + l(w), data[data$time != values[10], ], effects = "unit")
    expect_equal(which(is.na(quietly(predict(early, data)))), which(data$time == values[1]))
  })
}

test_that("columns of class ts count as their numbers", {
  fit <- fit_common(y ~ x + l(w), transform(data, time = ts(time), w = ts(w)))
  expect_identical(fit$estimates, expected$estimates)
})

test_that("labels that JSON must escape are kept", {
  data$unit <- paste0("a \"b\" \\ \n\t", data$unit)
  fit <- load_fit(save_fit(fit_common(data = data), withr::local_tempfile()))
  expect_identical(augment(fit)$unit, data$unit)
})

test_that("dates may be given as text, and the step as a difftime", {
  data$time <- (as.Date("2020-01-01") + 14 * (0:9))[data$time]
  fit <- fit_common(data = data, dates = "2020-02-12", time_step = as.difftime(2, units = "weeks"))
  expect_identical(fit$breaks$date, as.Date("2020-02-12"))
})

test_that("units of any type come back as they were given", {
  labels <- list(
    sprintf("\u56fd\U0001F600%02d", 1:40), factor(1:40, 41:1), (1:40) / 3, 1e9L + 1000L * (1:40),
    as.Date("2020-01-01") + 1:40
  )
  if (requireNamespace("bit64", quietly = TRUE)) {
    labels <- c(labels, list(bit64::as.integer64("9007199254740992") + 1:40))
  }
  for (values in labels) {
    fit <- quietly(cce_breaks(y ~ x, transform(data, unit = values[unit]), "unit", "time",
      n_breaks = 0
    ))
    expect_identical(fit$units$unit, values)
    expect_identical(load_fit(save_fit(fit, withr::local_tempfile()))$units, fit$units)
  }
})

test_that("a column's name may have spaces and accents", {
  skip_if_not(l10n_info()[["UTF-8"]])
  names(data)[names(data) == "x"] <- "a\u00f1o 1"
  fit <- fit_common("y ~ `a\u00f1o 1` + l(`a\u00f1o 1`)", data, breaking = "a\u00f1o 1")
  expect_setequal(fit$estimates$variable, c("a\u00f1o 1", "l(`a\u00f1o 1`)"))
  expect_equal(quietly(predict(fit, data)), fitted(fit))
})

test_that("a row with a missing or empty unit is left out, with a note", {
  data$unit <- as.character(data$unit)
  data$unit[1:2] <- c(NA, "")
  fit <- fit_common(data = data)
  expect_equal(which(is.na(fitted(fit))), 1:2)
  expect_match(fit$notes, "2 ", all = FALSE)
})

test_that("`groups` may name a column, whose labels are kept", {
  data$side <- factor(ifelse(data$unit <= 15, "west", "east"), c("west", "east"))
  fit <- quietly(grouped_breaks(y ~ x, data, "unit", "time", groups = "side"))
  expect_identical(fit$groups$group, data$side[data$time == 1])
})

test_that("bad data and arguments name the cause, and the next call works", {
  expect_refusal(common_breaks(y ~ x), "needs `formula` and `data`")
  expect_refusal(common_breaks(y ~ x, data), "Give `unit`")
  expect_refusal(common_breaks(y ~ x, data, "unit", "unit"), "both name")
  expect_refusal(common_breaks(y ~ x, data, data$unit, "time"), "name of a column")
  expect_refusal(common_breaks(y ~ x, data, "unit", "time", "unit"), "without a name")
  expect_refusal(fit_common(data = as.matrix(data)), "must be a data frame")
  expect_refusal(fit_common(data = data[0, ]), "no rows")
  expect_refusal(fit_common(data = cbind(data, x = 1)), "2 columns named `x`")
  expect_refusal(fit_common(data = transform(data, time = time / (time > 1))), "infinite")
  expect_refusal(fit_common(data = transform(data, time = time > 1)), "logical")
  expect_refusal(fit_common(data = transform(data, x = Sys.Date())), "of class Date")
  expect_refusal(fit_common(data = data[c(1:400, 7), ]), "rows 7 and 401")
  expect_refusal(fit_common(n_break = 1), "no argument `n_break`")
  expect_refusal(fit_common(n_breaks = NA), "`n_breaks` must not be missing")
  expect_refusal(fit_common(n_breaks = 1:2), "`n_breaks` must be a whole number")
  expect_refusal(fit_common(dates = sum), "`dates` must be")
  expect_refusal(fit_common(vcov = sum), "`vcov` must be")
  expect_refusal(fit_common(weights = "kind"), "`kind` is text")
  expect_refusal(fit_common(cluster = ~kind), "name of a column")
  expect_refusal(fit_common(progress = "yes"), "TRUE or FALSE")
  expect_identical(fit_common(y ~ x + l(w))$estimates, expected$estimates)
})

test_that("a fit leaves R's random numbers alone", {
  withr::local_seed(5)
  before <- .Random.seed
  quietly(grouped_breaks(y ~ x, data, "unit", "time", groups = 2, starts = 5))
  expect_identical(.Random.seed, before)
})
