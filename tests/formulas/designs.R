# R's half of the comparison: the design of each formula in a folder's `formulas.json`.
library(splines)
package <- asNamespace("panelbreaks")
in_folder <- function(name) file.path(commandArgs(trailingOnly = TRUE), name)
job <- jsonlite::fromJSON(in_folder("formulas.json"), simplifyMatrix = FALSE)

read_panel <- function(data) package$read_panel(list(data = data, unit = "unit", time = "time"))

design <- function(formula, panel, few) {
  model <- package$read_model(formula, globalenv(), panel)
  rows <- package$row_finder(few$unit$codes, few$time$codes, few$calendar$positions)
  scope <- package$new_scope(few$frame, globalenv(), rows, predicting = TRUE)
  kept <- lapply(model$regressors, function(column) {
    list(name = column$name, column = column$column, shifts = column$variables[[1]]$shifts)
  })
  record <- list(model = list(r = model$recipe, regressors = kept))
  list(
    outcome = model$outcome$values,
    columns = lapply(model$regressors, `[[`, "values"),
    intercept = jsonlite::unbox(model$intercept),
    again = unname(package$new_regressors(record, scope))
  )
}

designs <- lapply(seq_along(job$formulas), function(number) {
  data <- utils::read.csv(in_folder(paste0(number, ".csv")))
  data$o <- ordered(data$o, job$ranks)
  panel <- read_panel(data)
  few <- read_panel(data[data$unit <= job$new_units, ])
  lapply(job$formulas[[number]], function(formula) {
    tryCatch(design(formula, panel, few),
      panelbreaks_error = function(error) list(refusal = jsonlite::unbox(conditionMessage(error))),
      condition = function(fault) list(fault = jsonlite::unbox(conditionMessage(fault)))
    )
  })
})
jsonlite::write_json(designs, in_folder("designs.json"), digits = NA, na = "null")
