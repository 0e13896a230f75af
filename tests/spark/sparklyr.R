# Fits sparklyr tables, and holds each fit to that of the same rows in memory.
# test_other_processes.py runs it in an R that has sparklyr, with SPARK_HOME set.
library(testthat)
library(panelbreaks)

config <- sparklyr::spark_config()
config[c("spark.ui.enabled", "spark.sql.shuffle.partitions")] <- list("false", 2)
config[["sparklyr.shell.driver-java-options"]] <- "-XX:TieredStopAtLevel=1"
config[["spark.panelbreaks.rowsPerPiece"]] <- 400
spark <- sparklyr::spark_connect("local[2]", spark_home = Sys.getenv("SPARK_HOME"), config = config)

set.seed(1)
near <- expand.grid(year = 2001:2010, firm = sprintf("F%02d", 1:80), stringsAsFactors = FALSE)
number <- as.integer(factor(near$firm))
near <- transform(near,
  x = rnorm(800), size = exp(rnorm(800)), open = runif(800) < 0.5, region = number %% 20L,
  kind = sample(c("small", "medium", "large"), 800, TRUE),
  side = c("east", "west")[number %% 2 + 1], day = as.Date(paste0(year, "-12-31"))
)
near$y <- with(near, x * (1 + (year > 2005)) + (kind == "large") + rnorm(800, sd = 0.3))
near <- near[-c(5, 77, 300), ]
near$x[20] <- NA
far <- sparklyr::copy_to(spark, near, "panel", repartition = 2)

expect_same_fit <- function(on_spark, in_memory) {
  for (name in setdiff(names(in_memory$record$tables), c("groups", "units"))) {
    expect_equal(on_spark[[name]], in_memory[[name]], tolerance = 1e-9)
  }
  expect_equal(on_spark$notes, in_memory$notes)
  expect_equal(format(summary(on_spark)), format(summary(in_memory)))
}

in_order <- function(table, ...) {
  table <- as.data.frame(sparklyr::collect(table))
  structure(table[do.call(order, table[c(...)]), ], row.names = seq_len(nrow(table)))
}

test_that("a formula gives the fit in memory, and its values by row", {
  power <- 2
  formula <- d(y) ~ x * kind + l(log(size), 1:2) + I(-x^power / 4) + open + factor(region %% 1)
  expect_error(common_breaks(formula, far, "firm", "day"), "Compute it as a column first")
  formula <- y ~ x * kind + l(log(size), 1:2) + I(-x^power / 4) + open + x:factor(side)
  fit <- common_breaks(formula, far, "firm", "day", weights = "size", cluster = "region")
  wanted <- common_breaks(formula, near, "firm", "day", weights = "size", cluster = "region")
  expect_same_fit(fit, wanted)
  expect_equal(in_order(residuals(fit), "firm", "day")$residuals, residuals(wanted))
  expect_equal(in_order(augment(fit, far), "firm", "day")$fitted, fitted(wanted))
  expect_equal(in_order(regimes(fit), "firm", "day")$regime, regimes(wanted))
  expect_same_fit(with_vcov(fit, "hetero"), with_vcov(wanted, "hetero"))
})

test_that("groups are a Spark table, and the rest of the fit works as ever", {
  fit <- grouped_breaks(y ~ x, far, "firm", "year", groups = "side", dates = 2006)
  wanted <- grouped_breaks(y ~ x, near, "firm", "year", groups = "side", dates = 2006)
  expect_same_fit(fit, wanted)
  expect_equal(in_order(fit$groups, "unit"), wanted$groups)
  expect_equal(format(break_table(fit)), format(break_table(wanted)))
  expect_s3_class(plot(fit), "ggplot")
  expect_error(predict(fit, near), "made on Spark")
  path <- tempfile()
  expect_warning(save_fit(fit, path), "not in the file")
  expect_equal(load_fit(path)$estimates, wanted$estimates, tolerance = 1e-9)
  expect_error(residuals(load_fit(path)), "made on Spark")
})

test_that("bad data get the errors that they get in memory", {
  expect_error(common_breaks(y ~ X, far, "firm", "year"), "Did you mean `x`")
  expect_error(common_breaks(y ~ x, far, "firm", "year", cluster = "kind"), "varies within firm")
  expect_error(common_breaks(kind ~ x, far, "firm", "year"), "text, not numbers")
})

sparklyr::spark_disconnect(spark)
