test_that("R, Python and a plain design matrix agree on random formulas", {
  python <- Sys.getenv("PANELBREAKS_PYTHON", file.path(checkout, ".venv", "bin", "python"))
  arguments <- shQuote(c(file.path(checkout, "tests", "formulas"), "--count", 100))
  output <- suppressWarnings(system2(python, arguments, stdout = TRUE, stderr = TRUE))
  expect(is.null(attr(output, "status")), paste(output, collapse = "\n"))
})
