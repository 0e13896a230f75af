checkout <- normalizePath(file.path("..", ".."))

read_shared <- function(name) {
  path <- file.path(checkout, "..", "shared", "data", name)
  skip_if_not(file.exists(path), paste0("../shared/data/", name, " is not beside the checkout"))
  utils::read.csv(path)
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
