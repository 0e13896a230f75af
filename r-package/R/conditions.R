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

# The same for the method that calls it, whose `generic` the message names. `excused` are names
# that other code passes for its own ends.
refuse_unused <- function(generic, excused = character()) {
  method <- parent.frame()
  given <- eval(quote(...names() %||% character(...length())), method)
  unused <- given[!given %in% excused]
  if (length(unused) == 0) {
    return(invisible())
  }
  named <- setdiff(unused, c("", NA))
  what <- if (length(named) > 0) paste0("`", named[1], "`") else "a further value without a name"
  remedy <- if (any(named %in% c("vcov", "cluster", "se", "robust"))) {
    "For other standard errors, use with_vcov(), as in with_vcov(fit, cluster = \"region\")."
  } else {
    known <- setdiff(names(formals(sys.function(sys.parent())))[-1], "...")
    if (length(known) > 0) paste0("It takes ", quoted(known, "`"), ".") else "Leave it out."
  }
  stop_input(generic, "() of a panelbreaks fit does not use ", what, ". ", remedy)
}

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    stop_input("`", name, "` must be TRUE or FALSE, not ", deparse1(value), ".")
  }
  value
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
