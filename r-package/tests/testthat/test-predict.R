data <- one_break_panel()

test_that("predicting the data gives the fitted values, for every estimator", {
  switching <- switching_panel()
  panels <- list(
    common = data, grouped = switching, regrouped = switching, tests = data,
    cce = one_break_panel(20, 40), effect = shifting_panel()
  )
  fits <- fit_of_each_kind()
  expect_setequal(names(fits), names(panels))
  for (kind in names(fits)) {
    expect_equal(predict(fits[[kind]], panels[[kind]]), fitted(fits[[kind]]), label = kind)
  }
})

test_that("transformations keep the fit's centres, levels and contrasts, also once saved", {
  data$rank <- factor(data$kind)
  contrasts(data$rank) <- contr.helmert(3)
  formulas <- list(
    y ~ poly(x, 2) + l(scale(w)), y ~ x * factor(kind), y ~ x + rank, y ~ x:I(w > 1.5),
    y ~ x + ordered(kind)
  )
  rows <- which(data$unit == 3 & data$time %in% 7:8)
  for (formula in formulas) {
    fit <- fit_common(formula, data, dates = 6)
    for (kept in list(fit, load_fit(save_fit(fit, withr::local_tempfile())))) {
      withr::with_options(list(contrasts = c("contr.sum", "contr.sum")), {
        expect_equal(quietly(predict(kept, data[rows, ]))[2], fitted(fit)[rows[2]])
      })
    }
  }
})

test_that("a polynomial in two variables predicts a single row", {
  fit <- fit_common(y ~ poly(x, w, degree = 2), n_breaks = 0)
  expect_equal(predict(fit, data[5, ]), fitted(fit)[5])
})

test_that("a term whose type goes by its rows is not taken to read other rows", {
  fit <- fit_common(y ~ x + ifelse(unit %in% 40 & time == 10, 5, w > 1.5), n_breaks = 0)
  expect_equal(expect_silent(predict(fit, data[1:3, ])), fitted(fit)[1:3])
})

test_that("a new unit or period is predicted only where no effect is missing", {
  new <- data.frame(unit = c(1, 99, 1, 1), time = c(10, 10, 12, -1), x = 2)
  pooled <- fit_common(y ~ x - 1, effects = "none", dates = 6)
  expect_equal(predict(pooled, new), 2 * unname(coef(pooled))[c(2, 2, 2, 1)])
  expect_warning(values <- predict(fit_common(effects = "unit"), new), "1 with a unit that")
  expect_equal(values[2:3], c(NA, values[1]))
  expect_warning(predict(fit_common(effects = "time"), new), "2 of 4 rows: 2 with a period that")
})

test_that("each blank row is counted under its cause", {
  fit <- fit_common(y ~ l(x) + factor(kind))
  new <- data[1:5, ]
  new$kind[2] <- "new"
  new$time[5] <- NA
  new$time <- new$time + 1
  expect_warning(
    values <- predict(fit, new),
    "3 of 5 rows: 1 with a missing unit or time; 2 with a missing value",
    class = "panelbreaks_warning"
  )
  expect_equal(which(!is.na(values)), 3:4)
})

test_that("new rows that cannot be read are refused", {
  fit <- fit_common(y ~ l(x))
  expect_identical(predict(fit, data[0, ]), numeric())
  expect_refusal(predict(fit, data[c("unit", "time")]), "`x` is not a column")
  expect_refusal(predict(fit, data[c(1:3, 2), ]), "rows 2 and 4")
  expect_refusal(predict(fit, transform(data, x = kind)), "`x` is text")
  expect_refusal(predict(fit, transform(data, time = "2020Q1")), "type that was fitted")
  expect_refusal(predict(fit, new_data = data), "no argument `new_data`")
})
