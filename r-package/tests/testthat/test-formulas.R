data <- one_break_panel()

test_that("columns are those of R's model matrix", {
  data$rank <- ordered(data$kind)
  formulas <- list(
    y ~ x + log(w), y ~ x * w, y ~ x * factor(kind), y ~ factor(kind) - 1, y ~ poly(x, 2) + rank,
    y ~ x:I(w > 1.5), y ~ (x + w)^2 - w, y ~ x + I(x^2)
  )
  for (formula in formulas) {
    expected <- as.data.frame(model.matrix(formula, data))
    expect_equal(columns_of(formula, data), as.list(expected[names(expected) != "(Intercept)"]))
  }
})

test_that("a formula may be text, a Formula, or use the caller's objects", {
  twice <- function(values) 2 * values
  expected <- list("twice(x)" = 2 * data$x)
  expect_equal(columns_of(y ~ twice(x)), expected)
  expect_equal(columns_of(Formula::Formula(y ~ twice(x))), expected)
  d <- data
  expect_equal(columns_of(y ~ d(d$x))[[1]], columns_of(y ~ d(x))[[1]])
  fit <- common_breaks("y ~ twice(x)", data, "unit", "time")
  expect_equal(2 * unname(coef(fit)), unname(coef(fit_common())))
})

test_that("a dot stands for the other columns, and after the bar for the regressors", {
  model <- model_of(y ~ . - kind | . - x + l(x), data)
  expect_equal(model$text, "y ~ x + w | w + l(x)")
  expect_named(columns_of(y ~ ., data[names(data) != "kind"], weights = "w"), "x")
})

test_that("the intercept is a flag", {
  expect_true(model_of(y ~ x)$intercept)
  expect_false(model_of(y ~ x - 1)$intercept)
  expect_false(model_of(y ~ 0 + x)$intercept)
  expect_equal(unique(fit_common(y ~ 1, effects = "none")$estimates$variable), "(Intercept)")
})

test_that("a logical column keeps its name, and unused levels make no column", {
  data$flag <- data$w > 1.5
  data$kind <- factor(data$kind, c("a", "b", "c", "unused"))
  expect_named(columns_of(y ~ flag + kind, data), c("flag", "kindb", "kindc"))
})

test_that("a level that only incomplete rows have counts as one that no row has", {
  data$kind[1] <- "0"
  data$y[1] <- NA
  expect_equal(
    fit_common(y ~ x + factor(kind), data)$estimates,
    fit_common(y ~ x + factor(kind), data[-1, ])$estimates
  )
})

test_that("`breaking` may name a term or one of its columns", {
  breaks_in <- function(breaking) {
    estimates <- fit_common(y ~ x + factor(kind), dates = 6, breaking = breaking)$estimates
    unique(estimates$variable[!is.na(estimates$regime)])
  }
  expect_equal(breaks_in("factor(kind)"), c("factor(kind)b", "factor(kind)c"))
  expect_equal(breaks_in(c("x", "factor(kind)c")), c("x", "factor(kind)c"))
})

test_that("a column that the formula uses twice is sent once", {
  arguments <- list(data = data, unit = "unit", time = "time")
  model <- model_of(y ~ l(y) + x | l(y, 2) + x)
  request <- fit_request("common_breaks", arguments, read_panel(arguments), model)$request
  expect_equal(request$instruments[[2]], request$regressors[[2]])
  expect_equal(request$instruments[[1]][c("shifted", "outcome_lag")],
    list(shifted = TRUE, outcome_lag = 2L)
  )
})

test_that("fixest's forms without the unit's effects are shown in this package's", {
  expect_refusal(fit_common(y ~ w | x ~ l(x)), "y ~ x + w | l(x) + w")
  expect_refusal(fit_common("y ~ 1 | time | x ~ w"), "y ~ x | w")
  expect_refusal(fit_common(y ~ x | time), "not fixed effects")
})

test_that("a formula in fixest's form keeps its effects through update", {
  fit <- common_breaks(y ~ . | unit, data[c("unit", "time", "y", "x")], "unit", "time")
  expect_equal(deparse1(formula(fit)), "y ~ x | unit")
  more <- update(fit, . ~ . + w, data = data)
  expect_equal(c(more$settings$effects, more$settings$transform), c("unit", "within"))
  instrumented <- suppressWarnings(update(more, y ~ w | unit | x ~ l(x)))
  expect_equal(instrumented$instruments, c("l(x)", "w"))
  expect_refusal(update(instrumented, . ~ . - w), "Write the whole")
})

test_that("other bad formulas name the cause", {
  coded <- transform(data, kind = paste0(1, kind))
  expect_refusal(fit_common(y ~ kind, coded), "`kind` is text, not numbers (first value: \"")
  expect_refusal(fit_common(y ~ l(kind), coded), "write factor(kind)")
  expect_refusal(fit_common(y ~ log(kind)), "`kind` is text")
  expect_refusal(fit_common(y ~ d(factor(kind))), "before taking a difference")
  expect_refusal(fit_common(factor(kind) ~ x), "not numbers")
  expect_refusal(fit_common(y ~ kinds), "`kinds` is not a column of the data. Did you mean `kind`?")
  expect_refusal(fit_common(y ~ log(t)), "`t` is not a column")
  expect_refusal(fit_common(y ~ nonesuch(x)), "Cannot evaluate `nonesuch(x)`")
  expect_refusal(fit_common(y ~ x + mean(w)), "one plain value for each row")
  expect_refusal(fit_common(y ~ x + offset(w)), "Offsets")
  expect_refusal(fit_common(y ~ x + stats::lag(x)), "Write l() in place of lag()")
  expect_refusal(fit_common(y ~ x + factor(w > 0)), "fewer than two levels")
  expect_refusal(fit_common(y ~ factor(x), one_break_panel(200)), "2000 levels")
  expect_refusal(fit_common(cbind(y, w) ~ x), "several columns")
  expect_refusal(fit_common(y + w ~ x), "around a sum")
  expect_refusal(fit_common(y ~ x | w | kind), "must read")
  expect_refusal(fit_common(~x), "must read")
  expect_refusal(fit_common(y ~ x | 1), "no instrument")
  expect_refusal(fit_common("y ~ x +"), "Cannot read the formula")
  expect_refusal(fit_common(3), "must be a formula")
})

test_that("a missing value stays missing in logic, unless the code asks about it", {
  few <- data.frame(unit = 1, time = 1:3, y = 0, x = c(1, NA, -1), g = c("ab", NA, "c"))
  column <- function(term) columns_of(paste0("y ~ I(", term, ")"), few)[[1]]
  strict <- c("x > 0 & time == 1", "x > 0 | time == 2", "x %in% 1", "is.element(x, 1)")
  for (term in c(strict, "grepl('a', g)")) {
    expect_equal(column(term), c(1, NA, 0))
  }
  expect_equal(column("!is.na(x) & x > 0"), c(1, 0, 0))
  expect_equal(column("x %in% c(1, NA)"), c(1, 1, 0))
  data$code <- replace(data$time %% 2, 1, NaN)
  expect_equal(columns_of(y ~ factor(code), data), list("factor(code)1" = c(NA, data$code[-1])))
})

test_that("integers do not overflow, and keep their spelling as labels", {
  data$n <- 100000L * data$time
  square <- function(values) values * values
  expect_equal(expect_silent(columns_of(y ~ square(n), data))[[1]], as.double(data$n)^2)
  expect_equal(names(columns_of(y ~ factor(n), data))[1], "factor(n)200000")
})

test_that("a basis is that of the rows that have a value", {
  present <- data$time > 1
  lagged <- data$x[which(present) - 1]
  bases <- list(
    "poly(l(x), 2)" = poly(lagged, 2), "stats::poly(l(x), degree = 2)" = poly(lagged, 2),
    "poly(l(x), w, degree = 2)" = poly(lagged, data$w[present], degree = 2),
    "splines::bs(l(x), df = 4)" = splines::bs(lagged, df = 4)
  )
  for (term in names(bases)) {
    built <- do.call(cbind, columns_of(paste("y ~", term)))
    expect_equal(c(built[present, ]), c(bases[[term]]))
    expect_true(all(is.na(built[!present, ])))
  }
})

test_that("cells get one column each, where lm would give too many or too few", {
  data$half <- ifelse(data$w > 1.5, "high", "low")
  model <- model_of(y ~ x + kind:half, data)
  expect_equal(vapply(model$regressors, `[[`, "", "source"), c("x", rep("kind:half", 5)))
  expect_equal(
    fitted(fit_common(y ~ x + kind:half, data, n_breaks = 0)),
    fitted(fit_common(y ~ x + factor(paste(kind, half)), data, n_breaks = 0))
  )
  both <- as.double(data$x > 0 & data$w > 1.5)
  expect_equal(unname(columns_of(y ~ I(x > 0):I(w > 1.5))), list(both))
  expect_refusal(columns_of(y ~ x:w + x:kind), "Add `+ x`")
})

test_that("text is a factor where it is plainly categories", {
  expect_named(columns_of(y ~ kind), c("kindb", "kindc"))
  labelled <- function(...) columns_of(y ~ kind, transform(data, kind = c(...)))
  expect_equal(labelled("a", "B", "", "a")$kinda[1:4], c(1, 0, NA, 1))
  for (labels in list(c("1", "2"), c("1,5", "none"), c("$12", "$13"), c("low", ".."))) {
    expect_refusal(labelled(labels), "is text")
  }
  expect_refusal(labelled(paste("EUR", data$x)), "is text")
  expect_refusal(labelled("North", "north "), "only by case or space")
})

test_that("a term must not depend on the order of the rows", {
  before <- function(values) c(NA, head(values, -1))
  outside <- data$w
  ordered_terms <- c(
    "before(x)", "l(before(x))", "log(before(l(w)))", "I(x - x[1])", "cumsum(x)",
    "ave(x, unit, FUN = before)", "before(outside)", "before(data$x)"
  )
  for (term in ordered_terms) {
    expect_refusal(model_of(as.formula(paste("y ~", term))), "depends on the order of the rows")
  }
  free <- y ~ ave(x, unit) + rank(l(x), "keep") + atan(outside * x) + atan(data$w) +
    I(x > median(x)) + factor(kind, unique(kind)) + resid(lm(x ~ w, data))
  expect_length(columns_of(free), 8)
})

test_that("a function that writes into its argument gets a copy", {
  skip_if_not_installed("data.table")
  marked <- function(values) data.table::setattr(values, "label", "changed")
  columns_of(y ~ marked(x), data)
  expect_null(attributes(data$x))
})
