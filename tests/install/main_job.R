# The main job, for an installed package: prints what it found as JSON.
library(panelbreaks)

data <- simulate_panel("qian-su-4", n = 200, t = 12, true_breaks = 2, seed = 1)
fit <- common_breaks(attr(data, "call")$formula, data, unit = "unit", time = "time")
found <- list(
  package = find.package("panelbreaks"),
  dates = I(fit$breaks$date),
  truth = I(attr(data, "truth")$breaks$date),
  estimates = fit$estimates$estimate,
  summary = paste(capture.output(summary(fit)), collapse = "\n")
)
cat(jsonlite::toJSON(found, auto_unbox = TRUE, digits = NA))
