# Lints all R code. The package must be installed, so that lintr can see its functions.
# Usage, from the top of the checkout: Rscript tests/r/lint.R
options(lintr.linter_file = normalizePath("r-package/.lintr"))
library(testthat)
library(panelbreaks)

# The linter must know the helpers that test files share.
helpers <- attach(NULL, name = "helpers")
for (folder in c("r-package/tests/testthat", "tests/r")) {
  source_test_helpers(folder, env = helpers)
}

files <- list.files(c("r-package", "tests", "scripts"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
for (lint in lints) print(lint)
quit(status = as.integer(length(lints) > 0))
