#' Methods for a fit
#'
#' A fit answers to R's usual model functions, so [lmtest::coeftest()] and the like work on it.
#'
#' @param object,x A [fit][panelbreaks_fit].
#' @param parm The coefficients to give, by name or number. By default, all.
#' @param level The confidence level. By default, the fit's `conf_level`.
#' @param type `"levels"` includes the estimated effects in the fitted values. `"differenced"` gives
#'   the values of the equation that was fitted, which for a model in levels are the same.
#' @param formula. Changes to the formula, as in `. ~ . + w | . + w`.
#' @param evaluate Whether to run the changed call or return it.
#' @param complete Whether to keep the coefficients that could not be estimated, as `NA`.
#' @param vcov,cluster,data Ask for other standard errors, as in [with_vcov()].
#' @param use.fallback,env Given by R's own functions. They change nothing, since a fit knows its
#'   rows and its formula has an environment.
#' @param ... For `update`, the arguments to change. For the others it must be empty: an argument
#'   that a method does not use is an error.
#' @return `coef`, `vcov` and `confint` are named by `term` and follow the rows of `fit$estimates`.
#'   `fitted` and `residuals` have a value per row of the data, `NA` where the row was not used.
#'   `nobs` is the number of rows used. `df.residual` gives the degrees of freedom of the
#'   intervals, the least where groups differ. `update` gives a new fit.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' coef(fit)
#' confint(fit, level = 0.9)
#' head(residuals(fit, type = "differenced"))
#' coef(update(fit, n_breaks = 0))
#' @name panelbreaks_methods
NULL

#' @rdname panelbreaks_methods
#' @export
coef.panelbreaks_fit <- function(object, complete = TRUE, ...) {
  refuse_unused("coef")
  stats::setNames(object$estimates$estimate, object$estimates$term)[kept_terms(object, complete)]
}

#' @rdname panelbreaks_methods
#' @export
vcov.panelbreaks_fit <- function(object, complete = TRUE, vcov = NULL, cluster = NULL, data = NULL,
                                 ...) {
  refuse_unused("vcov")
  object <- other_errors(object, vcov, cluster, data, parent.frame())
  terms <- object$estimates$term
  kept <- kept_terms(object, complete)
  values <- nan_to_na(object$record$vcov)
  whole <- matrix(values, length(terms), length(terms), byrow = TRUE, dimnames = list(terms, terms))
  whole[kept, kept, drop = FALSE]
}

kept_terms <- function(fit, complete) {
  check_flag(complete, "complete") | !is.na(fit$estimates$estimate)
}

#' @rdname panelbreaks_methods
#' @export
confint.panelbreaks_fit <- function(object, parm = NULL, level = NULL, ...) {
  refuse_unused("confint")
  estimates <- object$estimates
  if (is.null(level)) {
    level <- object$settings[["conf_level"]]
    bounds <- cbind(estimates$conf_low, estimates$conf_high)
  } else {
    critical <- stats::qt((1 + check_level(level, "level")) / 2, term_df(object))
    bounds <- nan_to_na(estimates$estimate + outer(critical * estimates$std_error, c(-1, 1)))
  }
  percents <- format(50 * (1 + c(-level, level)), trim = TRUE, scientific = FALSE, digits = 4)
  dimnames(bounds) <- list(estimates$term, paste(percents, "%"))
  unknown <- if (is.character(parm)) setdiff(parm, estimates$term) else parm[parm > nrow(bounds)]
  if (length(unknown) > 0) {
    stop_input("The fit has no term `", unknown[1], "`. It has ", quoted(estimates$term, "`"), ".")
  }
  bounds[parm %||% seq_len(nrow(bounds)), , drop = FALSE]
}

#' @rdname panelbreaks_methods
#' @export
fitted.panelbreaks_fit <- function(object, type = "levels", ...) {
  refuse_unused("fitted")
  row_values(object, "fitted", type)
}

#' @rdname panelbreaks_methods
#' @export
residuals.panelbreaks_fit <- function(object, type = "levels", ...) {
  refuse_unused("residuals")
  row_values(object, "residuals", type)
}

row_values <- function(fit, name, type) {
  rows <- fit$record$rows
  differenced <- check_choice(type, "type", c("levels", "differenced")) == "differenced"
  if (is_remote(fit$record)) {
    column <- paste0(if (differenced) "differenced_", sub("s$", "", name))
    return(spark_rows(fit, stats::setNames(column, name), paste0(name, "()")))
  }
  nan_to_na((if (differenced) rows[[paste0("differenced_", name)]]) %||% rows[[name]])
}

#' @rdname panelbreaks_methods
#' @export
nobs.panelbreaks_fit <- function(object, use.fallback = FALSE, ...) { # nolint: object_name.
  refuse_unused("nobs")
  as_table(object$record$glance)[["rows"]]
}

#' @rdname panelbreaks_methods
#' @export
df.residual.panelbreaks_fit <- function(object, ...) {
  refuse_unused("df.residual")
  min(term_df(object))
}

# A coefficient without degrees of freedom has no standard error either, so any number will do.
term_df <- function(fit) {
  df <- fit$record$df
  replace(df, is.na(df) | df <= 0, Inf)
}

# Each group has its own degrees of freedom, and lmtest would take one number for all.
# nolint start: object_name.
#' @exportS3Method lmtest::coeftest
coeftest.panelbreaks_fit <- function(x, vcov. = NULL, df = NULL, ..., save = FALSE) {
  # lmtest hands the dots to a function in `vcov.`, and otherwise drops them.
  if (!is.function(vcov.)) refuse_unused("coeftest")
  tested <- lmtest::coeftest.default(x, vcov. = vcov., df = df %||% term_df(x), ..., save = save)
  structure(tested, df = min(attr(tested, "df")))
}

#' @exportS3Method lmtest::coefci
coefci.panelbreaks_fit <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) {
  if (!is.function(vcov.)) refuse_unused("coefci")
  if (is.null(vcov.) && is.null(df)) stats::confint(x, parm, level) else NextMethod()
}
# nolint end

#' @rdname panelbreaks_methods
#' @export
formula.panelbreaks_fit <- function(x, env = NULL, ...) {
  refuse_unused("formula")
  x$formula %||% as_formula(x$record$formula, globalenv())
}

#' @rdname panelbreaks_methods
#' @export
update.panelbreaks_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name.
  call <- object$call
  if (is.null(call)) {
    stop_input("A loaded fit does not keep its call. Call ", object$estimator, "() itself.")
  }
  if (!missing(formula.)) {
    call$formula <- updated_formula(object$formula, as_formula(formula., parent.frame()))
  }
  changes <- match.call(expand.dots = FALSE)$...
  if (sum(nzchar(names(changes))) < length(changes)) {
    stop_input("Name each argument that update() is to change, as in `n_breaks = 1`.")
  }
  call <- as.call(c(as.list(call)[!names(call) %in% names(changes)], changes))
  if (evaluate) eval(call, parent.frame()) else call
}

updated_formula <- function(old, changes) {
  if (!has_two_tildes(old) && !has_two_tildes(changes)) {
    return(stats::formula(stats::update(Formula::Formula(old), changes)))
  }
  if ("." %in% all.vars(changes)) {
    stop_input("A formula with two `~` cannot be updated through a `.`. Write the whole of it.")
  }
  changes
}
