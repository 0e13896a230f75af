# A record is all that a fit knows, laid out as in a saved file (docs/saved-fits.md), but in R
# vectors. The fit's tables are made from it.
row_vectors <- c("fitted", "residuals", "differenced_fitted", "differenced_residuals")
predictor_vectors <- c("unit_class", "cells", "slopes", "loadings", "factors")

read_record <- function(reply, panel, model) {
  result <- reply$result
  slice <- function(value) read_slice(value, reply$arrays)
  distinct <- function(coded) coded[c("name", "values")]
  predictor <- result$predictor
  predictor[predictor_vectors] <- lapply(predictor[predictor_vectors], slice)
  list(
    language = "r",
    estimator = result$estimator,
    version = result$version,
    formula = model$text,
    index = lapply(list(unit = panel$unit, time = panel$time, group = panel$group), distinct),
    calendar = panel$calendar,
    tables = lapply(result$tables, read_columns, reply$arrays),
    glance = read_columns(result$glance, reply$arrays),
    vcov = slice(result$vcov),
    df = slice(result$df),
    settings = result$settings,
    instruments = result$instruments,
    verdict = result$verdict,
    notes = result$notes,
    summary = result$summary,
    rows = c(
      list(unit = panel$unit$codes, time = panel$time$codes),
      lapply(stats::setNames(nm = row_vectors), function(name) slice(result$rows[[name]]))
    ),
    predictor = predictor,
    model = list(
      regressors = lapply(model$regressors, function(column) {
        shifts <- if (!is.null(column$column)) column$variables[[1]]$shifts
        list(name = column$name, column = column$column, shifts = as.list(shifts))
      }),
      python = NULL,
      r = model$recipe,
      lags = describe_lags(model, panel$frame)
    )
  )
}

new_fit <- function(record, formula = NULL, call = NULL) {
  parts <- list(
    estimator = record$estimator,
    verdict = record$verdict,
    notes = vapply(record$notes, `[[`, "", "text"),
    instruments = as.character(record$instruments),
    settings = lapply(record$settings, setting_value),
    version = record$version,
    formula = formula,
    call = call,
    record = record
  )
  tables <- record$tables[!(is_remote(record) & names(record$tables) %in% by_unit_tables)]
  structure(c(lapply(tables, as_table, record$index), parts), class = "panelbreaks_fit")
}

# JSON does not tell 1 from 1.0, so every number is a double.
setting_value <- function(value) {
  value <- unlist(value) %||% character()
  if (is.numeric(value)) as.double(value) else value
}
