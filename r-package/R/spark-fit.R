# A fit of a sparklyr table holds nothing by row or by unit. It gives those values as lazy tables,
# through the door that it keeps as `spark`.
by_unit_tables <- c("groups", "units")

# Makes the fit. `earlier` is the record that a request for other standard errors sends back.
fit_on_spark <- function(estimator, arguments, caller, call, earlier = NULL, new_clusters = NULL) {
  door <- open_door(arguments$data)
  on.exit(on_driver(door, "close"))
  read <- read_spark_job(estimator, arguments, caller, door)
  place <- function(values) list(expression = values)
  job <- fit_request(estimator, arguments, read$panel, read$model, place)["request"]
  roles <- spark_roles(read$panel)
  job$request[names(roles)] <- roles
  job$request$time <- read$panel$described_time
  if (!is.null(earlier)) {
    job <- with_earlier(job, earlier, read$panel, new_clusters)
    job$request$arrays <- lapply(job$arrays, I)
  }
  reply <- run_on_spark(door, job$request, arguments$progress)
  fit <- new_fit(read_record(reply, read$panel, read$model), read$model$formula, call)
  for (name in intersect(by_unit_tables, names(fit$record$tables))) {
    fit[[name]] <- sparklyr_call("sdf_register", on_driver(door, "frame", name))
  }
  fit$spark <- door
  warn_of_doubts(reply$result$notes, vapply(earlier$notes, `[[`, "", "text"))
  fit
}

is_remote <- function(record) {
  length(record$index$unit$values) == 0
}

require_rows <- function(record, what) {
  if (is_remote(record)) {
    stop_input(
      "The fit was made on Spark, and ", what, " needs its values by row or by unit. Those come ",
      "only as Spark tables, from the fit as it was made: see augment()."
    )
  }
}

# The unit, the time, and the core's `columns` under their names here.
spark_rows <- function(fit, columns, what) {
  if (is.null(fit$spark)) {
    require_rows(fit$record, what)
  }
  running_spark(fit$spark)
  rows <- on_driver(fit$spark, "frame", "rows")
  # The user's own columns may be called as the core's are.
  rows <- on_driver(rows, "toDF", c(list("u", "t"), on_driver(rows, "columns")[-(1:2)]))
  index <- stats::setNames(c("u", "t"), c(fit$record$index$unit$name, fit$record$index$time$name))
  columns <- c(index[names(index) != series_column], columns)
  named <- paste0(columns, " AS `", gsub("`", "``", names(columns), fixed = TRUE), "`")
  sparklyr_call("sdf_register", on_driver(rows, "selectExpr", as.list(named)))
}

# Spark reads a dot in a name as a field, so the new columns have none.
augment_on_spark <- function(fit, data) {
  rows <- spark_rows(fit, c(fitted = "fitted", residual = "residual"), "augment()")
  if (is.null(data)) {
    return(rows)
  }
  if (!is_spark(data)) {
    stop_input("The fit is of a Spark table, so `data` must be one too.")
  }
  taken <- intersect(c("fitted", "residual"), colnames(data))
  if (length(taken) > 0) {
    stop_input("`data` already has a column `", taken[1], "`. Rename or drop it.")
  }
  sparklyr_call("left_join", data, rows, by = utils::head(colnames(rows), -2))
}
