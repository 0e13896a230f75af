# The half of test-tables.R that runs in the R that has the table packages. It needs no Java.
# Usage: Rscript table-packages.R FITS.rds RESULTS.rds
paths <- commandArgs(trailingOnly = TRUE)
options(warn = 2)
library(panelbreaks)
fits <- readRDS(paths[1])
fit <- fits$common
summarised <- function(...) modelsummary::modelsummary(..., output = "data.frame")
tested <- function(...) as.data.frame(marginaleffects::hypotheses(fit, ...))
jump <- function(x) data.frame(term = "jump", estimate = coef(x)[["x.r2"]] - coef(x)[["x.r1"]])

saveRDS(file = paths[2], list(
  all = summarised(fits),
  renamed = summarised(fit, coef_rename = c(x = "Price")),
  picked = summarised(fit, coef_map = c(x.r2 = "After"), gof_map = "rows"),
  omitted = summarised(fit, coef_omit = "r1", gof_map = NA),
  by_matrix = summarised(fit, vcov = list(4 * vcov(fit)), gof_map = NA),
  by_vector = summarised(fit, vcov = list(2 * sqrt(diag(vcov(fit)))), gof_map = NA),
  texreg = texreg::matrixreg(fits, digits = 3),
  texreg_picked = texreg::matrixreg(fit, custom.coef.map = list(x.r2 = "After")),
  terms = tested(),
  by_text = tested("x.r2 - x.r1 = 0"),
  by_function = tested(jump),
  long_run = tested("x.r2 / (1 - `l(y).r2`) = 0"),
  joint = tested(joint = "x"),
  tidy = tidy(fit)
))
