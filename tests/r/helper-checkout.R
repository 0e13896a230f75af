checkout <- normalizePath(file.path("..", ".."))

read_shared <- function(name) {
  path <- file.path(checkout, "..", "shared", "data", name)
  skip_if_not(file.exists(path), paste0("../shared/data/", name, " is not beside the checkout"))
  data <- utils::read.csv(path)
  # R's reader can miss a decimal's nearest double, and the languages must fit the same numbers.
  text <- utils::read.csv(path, colClasses = "character")
  for (name in names(Filter(is.double, data))) {
    known <- is.finite(data[[name]])
    digits <- sub("^(-?)[.]", "\\10.", text[[name]][known])
    data[[name]][known] <- jsonlite::fromJSON(paste0("[", toString(digits), "]"))
  }
  data
}

# Runs code and gives its `value`, with the package's `warnings` instead of raising them.
with_doubts <- function(code) {
  warnings <- character()
  value <- withCallingHandlers(code, panelbreaks_warning = function(warning) {
    warnings <<- c(warnings, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = warnings)
}

quietly <- function(code) {
  with_doubts(code)$value
}
