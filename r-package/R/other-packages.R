# What modelsummary, texreg and marginaleffects need of a fit.

# Neither table package has a hook for the names of terms: both read them from tidy().
table_packages <- c("modelsummary", "texreg")

is_table_package <- function(caller) {
  environmentName(topenv(caller)) %in% table_packages
}

# The values of these arguments in the table package's calls that are under way.
given_to_table <- function(...) {
  frames <- Filter(is_table_package, sys.frames())
  values <- lapply(frames, function(frame) unname(mget(c(...), frame, ifnotfound = list(NULL))))
  Filter(Negate(is.null), unlist(values, recursive = FALSE))
}

# Each estimate's variable, with its group and dates where it has several.
dated_terms <- function(fit, variables = fit$estimates$variable) {
  estimates <- fit$estimates
  grouped <- length(unique(stats::na.omit(estimates$group))) > 1
  path <- paste(estimates$variable, estimates$group)
  groups <- ifelse(grouped & !is.na(estimates$group), paste("group", estimates$group), "")
  dates <- ifelse(path %in% path[duplicated(path)], regime_spans(estimates, fit), "")
  parts <- paste0(groups, ifelse(nzchar(groups) & nzchar(dates), ", ", ""), dates)
  paste0(variables, ifelse(nzchar(parts), paste0(" (", parts, ")"), ""))
}

regime_spans <- function(estimates, fit) {
  time <- fit$record$index$time
  labels <- period_labels(fit$record)
  if (is.numeric(labels)) {
    labels <- trimws(formatC(labels, digits = 15, format = "fg"))
  }
  start <- labels[match_labels(estimates$start, time$values)]
  end <- labels[match_labels(estimates$end, time$values)]
  ifelse(start == end, start, paste(start, "to", end))
}

# The names of the terms in a table that is being made. They are coef()'s where the user's call
# relies on those, since it would otherwise lose rows or mismatch a covariance.
terms_for_table <- function(fit) {
  terms <- fit$estimates$term
  dated <- dated_terms(fit)
  matches_more <- function(pattern) {
    is_string(pattern) &&
      any(grepl(pattern, terms, perl = TRUE) & !grepl(pattern, dated, perl = TRUE))
  }
  maps <- given_to_table("coef_map", "coef_rename", "custom.coef.map")
  named <- unlist(lapply(maps, function(map) c(names(map), if (is.character(map)) map)))
  relies <- any(named %in% setdiff(terms, dated)) || any(vapply(maps, is.function, NA)) ||
    any(vapply(given_to_table("coef_omit", "omit.coef"), matches_more, NA)) ||
    any(vapply(given_to_table("vcov"), is.data.frame, NA))
  if (relies) {
    return(terms)
  }
  variables <- fit$estimates$variable
  renames <- unlist(Filter(is.character, given_to_table("coef_rename")))
  renamed <- variables %in% names(renames) & dated != variables
  dated_terms(fit, replace(variables, renamed, renames[variables[renamed]]))
}

# modelsummary leaves it to tidy() to apply a covariance matrix that the user gave it.
under_covariance <- function(fit, covariance) {
  terms <- fit$estimates$term
  if (!all(dim(covariance) == length(terms)) || !setequal(rownames(covariance) %||% terms, terms)) {
    stop_input("`vcov` must have a row and a column for each of ", quoted(terms, "`"), ".")
  }
  errors <- sqrt(diag(covariance))[match(terms, rownames(covariance) %||% terms)]
  fit$estimates$std_error <- unname(errors)
  fit$estimates$statistic <- fit$estimates$estimate / fit$estimates$std_error
  fit$estimates$p_value <- 2 * stats::pt(-abs(fit$estimates$statistic), term_df(fit))
  fit
}

# The counts that a table shows beneath the coefficients, under the names that it is to show.
glance_for_table <- function(overview, caller) {
  counts <- c(Units = "units", Periods = "periods", Groups = "groups", Breaks = "breaks")
  shown <- stats::setNames(overview[counts], names(counts))
  shown$Groups <- if (overview$groups > 1) overview$groups
  if (environmentName(topenv(caller)) == "texreg") {
    return(cbind(`Num. obs.` = overview$nobs, shown, SSR = overview$ssr))
  }
  # A `gof_map` picks its rows by glance()'s own names.
  picked <- unlist(given_to_table("gof_map"))
  if (any(picked %in% setdiff(names(overview), "nobs"))) {
    return(overview)
  }
  cbind(nobs = overview$nobs, shown, SSR = format(overview$ssr, digits = 4, big.mark = ","))
}

# marginaleffects moves the coefficients to take derivatives.
with_coefficients <- function(model, coefs, ...) {
  model$estimates$estimate <- unname(coefs)
  model
}

# hypotheses() labels its rows by these names, and looks up in them a hypothesis that is text.
named_parameters <- function(x, ...) {
  caller <- parent.frame()
  labelling <- environmentName(topenv(caller)) == "marginaleffects" &&
    exists("hypothesis", caller, inherits = FALSE) && !is.character(caller$hypothesis)
  names <- if (labelling) dated_terms(x) else x$estimates$term
  data.frame(Parameter = names, Estimate = x$estimates$estimate)
}

join_marginaleffects <- function(...) {
  classes <- union(getOption("marginaleffects_model_classes"), "panelbreaks_fit")
  options(marginaleffects_model_classes = classes)
  register <- function(package, generic, method) {
    registerS3method(generic, "panelbreaks_fit", method, asNamespace(package))
  }
  register("marginaleffects", "set_coef", with_coefficients)
  register("insight", "get_parameters", named_parameters)
  register("insight", "get_df", function(x, ...) stats::df.residual(x))
}

.onLoad <- function(libname, pkgname) {
  setHook(packageEvent("marginaleffects", "onLoad"), join_marginaleffects)
  if (isNamespaceLoaded("marginaleffects")) join_marginaleffects()
}
