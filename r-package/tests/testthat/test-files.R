large_panel <- function() {
  data <- one_break_panel(units = 30000)
  data$unit[5] <- NA
  data$x[17] <- NA
  data
}

local_function <- function(name, replacement, frame = parent.frame()) {
  original <- utils::getFromNamespace(name, "panelbreaks")
  withr::defer(utils::assignInNamespace(name, original, "panelbreaks"), frame)
  utils::assignInNamespace(name, replacement, "panelbreaks")
}

fit_large <- function(data) {
  fit <- suppressWarnings(common_breaks(y ~ x, data, "unit", "time"))
  fit$record[c("tables", "rows", "notes")]
}

test_that("a large panel goes through files, which leave no trace and change no result", {
  data <- large_panel()
  before <- list.files(tempdir())
  filed <- fit_large(data)
  expect_equal(list.files(tempdir()), before)
  expect_true(suits_files(data[c("unit", "time", "x", "y")]))
  local_function("suits_files", function(arrays) FALSE)
  expect_identical(fit_large(data), filed)
})

test_that("a large panel does without files that cannot be written", {
  data <- large_panel()
  filed <- fit_large(data)
  nowhere <- file.path(tempfile(), "arrays")
  write <- write_arrays
  local_function("write_arrays", function(arrays, paths) write(arrays, c(nowhere, nowhere)))
  expect_identical(fit_large(data), filed)
  local_function("write_arrays", function(...) replace(write(...), "output", nowhere))
  expect_identical(fit_large(data), filed)
})
