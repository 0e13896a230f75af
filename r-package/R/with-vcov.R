#' Other standard errors, with no new search
#'
#' Gives the fit with other standard errors, at the same dates, groups and view. The breaks'
#' p-values and date sets, which allow for the search, and the other tests stay as they were. It
#' takes fits of [find_breaks()], [common_breaks()] and [grouped_breaks()].
#'
#' A fit does not keep its data. They are looked up as its call names them, and it is an error if
#' they no longer give the fit's estimates. They may have new columns, and another order of rows.
#'
#' @param object A [fit][panelbreaks_fit].
#' @param vcov `"jackknife"`, `"cluster"`, `"hetero"` or `"driscoll-kraay"`. By default, the fit's.
#' @param cluster The name of a column of clusters, or of two, of which one may be the time. By
#'   default, the fit's.
#' @param data The data that were fitted, where the fit was loaded or its call cannot find them.
#' @return A [fit][panelbreaks_fit]. In its `settings`, `search_vcov` and `search_cluster` say what
#'   the search used.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' with_vcov(fit, "cluster")$estimates
#' summary(fit, cluster = c("firm", "year"))
#' @export
with_vcov <- function(object, vcov = NULL, cluster = NULL, data = NULL) {
  if (!inherits(object, "panelbreaks_fit")) {
    stop_input("`object` must be a fit, not ", class(object)[1], ".")
  }
  if (is.null(vcov) && is.null(cluster)) {
    stop_input("Give `vcov` or `cluster`, as in with_vcov(fit, cluster = \"region\").")
  }
  other_errors(object, vcov, cluster, data, parent.frame())
}

# The fit as it is, unless other errors are asked for.
other_errors <- function(fit, vcov, cluster, data, caller) {
  if (is.null(vcov) && is.null(cluster)) {
    if (!is.null(data)) stop_input("`data` is used only with `vcov` or `cluster`. Leave it out.")
    return(fit)
  }
  record <- fit$record
  arguments <- list(
    data = data %||% fitted_data(fit, caller), unit = record$index$unit$name,
    time = record$index$time$name, time_step = record$calendar$step, vcov = vcov,
    cluster = cluster %||% fit$settings[["cluster"]], weights = fit$settings[["weights"]],
    known_factors = fit$settings[["known_factors"]], groups = record$index$group$name
  )
  arguments$formula <- fit$formula %||% record$formula
  if (is_spark(arguments$data)) {
    return(fit_on_spark(fit$estimator, arguments, caller, fit$call, record, !is.null(cluster)))
  }
  if (!is.null(record$tables[["groups"]])) {
    require_rows(record, "with_vcov()")
  }
  panel <- read_panel(arguments)
  model <- read_model(arguments$formula, caller, panel)
  job <- fit_request(fit$estimator, arguments, panel, model)
  job <- with_earlier(job, record, panel, !is.null(cluster))
  reply <- run_job(job$request, job$arrays)
  warn_of_doubts(reply$result$notes, said = fit$notes)
  new_fit(read_record(reply, panel, model), model$formula, fit$call)
}

# Looks where the formula was written, and then where the user is.
fitted_data <- function(fit, caller) {
  for (env in if (!is.null(fit$call)) c(environment(fit$formula), caller)) {
    found <- tryCatch(eval(fit$call$data, env), error = function(error) NULL)
    if (is.data.frame(found) || is_spark(found)) {
      return(found)
    }
  }
  stop_input(
    "A fit does not keep its data, and ",
    if (is.null(fit$call)) "a loaded one has no call to find them by" else "its call finds none",
    ". Give them, as in with_vcov(fit, ..., data = data)."
  )
}

# Adds the earlier fit to a job, with today's code for each of its units, times and known groups.
with_earlier <- function(job, record, panel, new_clusters) {
  add <- function(values) {
    name <- paste0("e", length(job$arrays))
    job$arrays[[name]] <<- as.double(values)
    name
  }
  columns <- function(table) {
    lapply(unname(table), function(column) {
      held <- if (column$type == "text") {
        list(text = I(column$values))
      } else {
        list(array = add(column$values))
      }
      c(column[c("name", "type")], held)
    })
  }
  index <- Filter(Negate(is.null), record$index)
  earlier <- list(
    codes = Map(
      function(then, now) add(core_codes(match_labels(then$values, now$values))),
      index, panel[names(index)]
    ),
    tables = lapply(Filter(function(table) length(table[[1]]$values) > 0, record$tables), columns),
    glance = columns(record$glance),
    settings = record$settings,
    notes = record$notes,
    new_clusters = new_clusters
  )
  job$request$earlier <- earlier
  job
}
