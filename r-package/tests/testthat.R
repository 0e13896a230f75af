library(testthat)
library(panelbreaks)

test_check("panelbreaks")
