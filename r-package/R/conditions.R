# Raises the package's error. The pieces are pasted together.
stop_input <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "panelbreaks_error")))
}

# Warns that a result is in doubt.
warn_doubt <- function(...) {
  warning(warningCondition(paste0(...), class = "panelbreaks_warning"))
}

# Refuses what was left in a function's dots, so that no argument is ignored silently.
refuse_dots <- function(caller, ...) {
  if (...length() == 0) {
    return(invisible())
  }
  named <- setdiff(...names(), c("", NA))
  if (length(named) == 0) {
    stop_input(caller, " got a value without a name. Name it, as in `conf_level = 0.9`.")
  }
  stop_input(caller, " has no argument `", named[1], "`. See ?", caller, " for those that it has.")
}

check_choice <- function(value, name, choices) {
  if (!is_string(value) || !value %in% choices) {
    stop_input("`", name, "` must be one of ", quoted(choices), ", not ", deparse1(value), ".")
  }
  value
}

check_level <- function(value, name) {
  if (!is.numeric(value) || !isTRUE(value > 0 & value < 1)) {
    stop_input("`", name, "` must be between 0 and 1, not ", deparse1(value), ".")
  }
  value
}

is_string <- function(value) {
  is.character(value) && length(value) == 1 && !is.na(value)
}

quoted <- function(values, mark = "\"") {
  paste0(mark, values, mark, collapse = ", ")
}

counted <- function(count, noun) {
  paste0(format(count, scientific = FALSE), " ", noun, if (count != 1) "s")
}

`%||%` <- function(value, fallback) {
  if (is.null(value)) fallback else value
}
