data <- one_break_panel()

refusal <- function(data, formula = y ~ x + w, ...) {
  conditionMessage(expect_error(fit_common(formula, data, ...), class = "panelbreaks_error"))
}

test_that("marks of missing values get their row, their count and a remedy that works", {
  marked <- data
  marked$w[c(17, 41, 42)] <- c("..", "n.a.", "..")
  path <- withr::local_tempfile()
  utils::write.csv(marked, path, row.names = FALSE, quote = FALSE)
  expect_equal(refusal(utils::read.csv(path)), paste(
    "`w` is text, not numbers (first value: \"..\", in row 17; unreadable: 3 of 400 rows). To take",
    "marks as missing, read the file with na.strings = c(\"NA\", \"..\", \"n.a.\")."
  ))
  mended <- utils::read.csv(path, na.strings = c("NA", "..", "n.a."))
  expected <- fit_common(y ~ x + w, data[-c(17, 41, 42), ])
  expect_equal(coef(fit_common(y ~ x + w, mended)), coef(expected))
})

test_that("misread numbers get the remedy that fits, and are not offered as a factor", {
  remedies <- list(
    "with dec = \",\"\\.$" = c("0,13", "2", "-1,5"),
    "dec = .*na.strings" = c("0,13", ".."),
    "points between thousands" = c("1.234,5", "0,13"),
    "\\)\\. If they separate thousands" = c("1,234.5", "12"),
    "if the comma is a decimal mark, or" = c("1,234", "12"),
    "plain numbers" = c("12%", "$3", "\u22124"),
    "repeat the header\\.$" = c("1.5", "w"),
    "Correct those values" = c("1.5", "3 kg"),
    "\"NA\", \"#DIV/0!\"" = c("1.5", "#DIV/0!"),
    "Write them" = c("1.5", "\uff12"),
    "na.strings" = "..",
    "na.strings = c" = c("1.5", "\x96")
  )
  for (remedy in names(remedies)) {
    message <- refusal(transform(data, w = rep_len(remedies[[remedy]], 400)))
    expect_match(message, remedy)
    expect_false(grepl("factor(", message, fixed = TRUE))
  }
})

test_that("a file with another separator is told so", {
  path <- withr::local_tempfile()
  utils::write.table(data, path, sep = ";", row.names = FALSE)
  expect_match(refusal(utils::read.csv(path)), "its own `sep`")
})

test_that("only a regressor is offered as a factor", {
  data$kind <- rep_len(c("1st", "2nd", "3rd"), 400)
  expect_match(refusal(data, y ~ kind), "factor(kind)", fixed = TRUE)
  expect_match(refusal(data, kind ~ x), "rows). Convert it.$")
  expect_match(refusal(transform(data, y = factor(y))), "as.numeric(as.character(", fixed = TRUE)
})

test_that("an empty column is named wherever it is used, unless it is filled in", {
  for (nothing in list(NA, NA_real_, "")) {
    data$gini <- nothing
    messages <- c(
      refusal(data, gini ~ x), refusal(data, y ~ x + factor(kind) + l(gini)),
      refusal(data, y ~ x | gini), refusal(data, weights = "gini"), refusal(data, cluster = "gini")
    )
    expect_match(messages, "^`gini` is missing in every row")
  }
  data$gini <- NA
  filled <- fit_common(y ~ x + ifelse(is.na(gini), w, gini), data)
  expect_equal(unname(coef(filled)), unname(coef(fit_common(y ~ x + w))))
  expect_match(refusal(data, n_breaks = -1), "n_breaks")
})

labelled <- function(values, ..., spss = FALSE) {
  class <- c(if (spss) "haven_labelled_spss", "haven_labelled", "vctrs_vctr", typeof(values))
  structure(values, labels = c(first = values[1]), ..., class = class)
}

expect_labels_change_nothing <- function() {
  data$x[c(7, 30)] <- c(-99, -95)
  data$unit[11:20] <- -1L
  coded <- data
  coded$x <- labelled(data$x, na_values = -99, na_range = c(-97, -90), spss = TRUE)
  coded$unit <- labelled(data$unit, na_values = -1L, spss = TRUE)
  coded[c("y", "w", "time")] <- lapply(data[c("y", "w", "time")], labelled)
  formula <- y ~ x + log(w) + I(x * (w > 1.5)) + l(w)
  fit <- fit_common(formula, coded, weights = "w", breaking = "x")
  data$x[c(7, 30)] <- NA
  data$unit[11:20] <- NA
  expected <- fit_common(formula, data, weights = "w", breaking = "x")
  expect_equal(coef(fit), coef(expected))
  expect_equal(as.vector(unclass(fit$breaks$date)), 6)
  expect_equal(quietly(predict(fit, coded)), fitted(expected))
  expect_equal(augment(fit, coded)$.resid, residuals(expected))
  expect_output(print(fit), "start in: 6")
  expect_equal(coef(load_fit(save_fit(fit, withr::local_tempfile()))), coef(fit))
}

test_that("labelled columns are their values, less those declared missing, without haven", {
  skip_if_not_installed("vctrs")
  skip_if(isNamespaceLoaded("haven"))
  expect_labels_change_nothing()
})

test_that("with haven they are the same, and their labels serve", {
  skip_if_not_installed("haven")
  expect_labels_change_nothing()
  data$size <- haven::labelled(as.double(data$w > 1.5), c(small = 0, large = 1))
  data$unit <- haven::labelled(data$unit, c(Acme = 1L))
  fit <- fit_common(y ~ x + haven::as_factor(size), data, n_breaks = 0)
  expect_match(fit$estimates$variable[2], "large")
  expect_equal(as.character(haven::as_factor(augment(fit)$unit))[1], "Acme")
})

test_that("a data.table shares no memory with a fit or with what augment gives", {
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(data)
  fit <- fit_common(data = table)
  for (result in list(augment(fit, table), augment(fit, newdata = table))) {
    data.table::set(result, 1L, c("x", ".fitted"), list(0, 0))
    data.table::setorderv(result, "y")
  }
  expect_equal(table, data.table::as.data.table(data))
  data.table::setorderv(table, "y")
  expect_identical(augment(fit), augment(fit_common()))
  expect_refusal(augment(fit, table), "in the same order")
})
