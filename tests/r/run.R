# Runs the tests that need the whole checkout, on the installed R package: the shared cases, their
# agreement with Python, the peers, the manual's examples and the installation.
# Usage: Rscript tests/r/run.R [pattern of test files]
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
pattern <- commandArgs(trailingOnly = TRUE)
library(panelbreaks)
testthat::local_edition(3)
testthat::test_dir(
  dirname(gsub("~+~", " ", script, fixed = TRUE)),
  filter = if (length(pattern) > 0) pattern[1],
  reporter = testthat::SummaryReporter$new(show_praise = FALSE, max_reports = 100),
  stop_on_warning = TRUE
)
