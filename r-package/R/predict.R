#' Predict the outcome in levels
#'
#' A prediction is the row's regressors times the slopes of its group and regime, plus its
#' estimated unit and period effects. Lags, leads and differences are taken within `newdata`, so it
#' must hold the rows that they read.
#'
#' Centres, knots, summaries and factor levels are the fit's. A row gives `NA`, with a warning that
#' says why, where a regressor is missing or infinite, has a new level or is outside the range of
#' `bs()`. A new unit can be predicted only by a model with no unit effects or groups, and a new
#' period only by one with no period effects or with `period_effect`. A new period takes the slopes
#' of the nearest earlier one.
#'
#' @param object A [fit][panelbreaks_fit].
#' @param newdata A data frame with the unit, the time and the regressors' columns. By default, the
#'   fitted values are given.
#' @param ... Not used.
#' @param period_effect Under period effects, that of a later period: `"last"` to carry the last
#'   estimated effect forward, a number to add to that effect, or the name of a column of such
#'   numbers.
#' @return A number per row.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year", effects = "unit")
#' predict(fit, data.frame(firm = 1:2, year = 2013, x = 0.5))
#' twoway <- update(fit, effects = "twoway")
#' predict(twoway, data.frame(firm = 1:2, year = 2013, x = 0.5), period_effect = "last")
#' @export
predict.panelbreaks_fit <- function(object, newdata = NULL, ..., period_effect = NULL) {
  refuse_dots("predict.panelbreaks_fit", ...)
  if (is.null(newdata)) {
    if (!is.null(period_effect)) {
      stop_input("`period_effect` is for new periods, so it needs `newdata`.")
    }
    return(stats::fitted(object))
  }
  record <- object$record
  require_rows(record, "predict()")
  frame <- read_frame(newdata, "newdata")
  coded <- function(labels) factorise(named_column(frame, labels$name, "newdata"), labels$name)
  unit <- coded(record$index$unit)
  written_time <- coded(record$index$time)
  time <- place_times(written_time, record)
  env <- if (is.null(object$formula)) parent.frame() else environment(object$formula)
  scope <- new_scope(frame, env, unique_row_finder(unit, time), predicting = TRUE)
  regressors <- new_regressors(record, scope)
  units <- match_labels(unit$values, record$index$unit$values)[unit$codes]
  step <- effect_step(record, frame, period_effect)
  places <- place_rows(record, units, !is.na(unit$codes), time, carry = !is.null(step))
  values <- linear_prediction(record, regressors, units, places)
  if (!is.null(step)) {
    values <- values + ifelse(places$time == time$codes, 0, step)
  }
  later <- time$positions > max(time$positions[seq_along(record$index$time$values)])
  remedy <- if (is.null(step) && !record$predictor$new_periods && any(later)) {
    " For a later period, give `period_effect`, such as \"last\"."
  }
  unusable <- lapply(regressors, is.na)
  labels <- function(coded) function(rows) coded$values[unique(coded$codes[rows])]
  unknown <- "that the fit has no estimates for"
  warn_of_blanks(is.na(values), remedy, list(
    list("a missing unit or time", is.na(unit$codes) | is.na(time$codes), function(rows) NULL),
    list(paste("a unit", unknown), is.na(places$class), labels(unit)),
    list(paste("a period", unknown), is.na(places$cell), labels(written_time)),
    list(
      "a missing value or lag, an infinite value, a new level or a value outside a spline",
      Reduce(`|`, unusable, FALSE),
      function(rows) names(Filter(function(bad) any(bad[rows]), unusable))
    ),
    list("an effect or slope that was not estimated", TRUE, function(rows) NULL)
  ))
  nan_to_na(values)
}

# What a new period adds to the last estimated period effect; NULL if it has no effect.
effect_step <- function(record, frame, given) {
  if (is.null(given)) {
    return(NULL)
  }
  if (record$predictor$new_periods) {
    stop_input("This fit has no period effects, so drop `period_effect`.")
  }
  if (isTRUE(record$settings[["trend"]]) || length(record$settings[["known_factors"]]) > 0) {
    stop_input(
      "`period_effect` would hold the fit's `trend` or `known_factors` at their last values. ",
      "To predict later periods, fit without them."
    )
  }
  read_step(frame, given)
}

read_step <- function(frame, given) {
  if (identical(given, "last")) {
    0
  } else if (is_string(given) && given %in% names(frame$columns)) {
    values <- as_numbers(frame_column(frame, given), given)
    replace(values, is.infinite(values), NA)
  } else if (is.numeric(given) && length(given) == 1 && is.finite(given)) {
    given
  } else {
    stop_input(
      "`period_effect` must be \"last\", a number or a column of `newdata`, not ",
      deparse1(utils::head(given)), "."
    )
  }
}

# In a fit the core refuses repeated rows. Here they do harm only once a shift looks for one.
unique_row_finder <- function(unit, time) {
  earlier_rows <- row_finder(unit$codes, time$codes, time$positions)
  function(lag) {
    twin <- earlier_rows(0)
    repeated <- which(twin != seq_along(twin))[1]
    if (!is.na(repeated)) {
      stop_input(
        "`newdata` has two rows for one ", unit$name, " and ", time$name, " (rows ", repeated,
        " and ", twin[repeated], "), so its lags are not defined. Keep one."
      )
    }
    earlier_rows(lag)
  }
}

new_regressors <- function(record, scope) {
  model <- record$model
  regressors <- if (!is.null(model[["r"]])) {
    rebuild_design(model[["r"]], scope)
  } else {
    lapply(model$regressors, plain_regressor, scope)
  }
  if (length(regressors) != length(model$regressors)) {
    stop_input("The columns of `newdata` differ in type from those that were fitted. Convert them.")
  }
  names(regressors) <- sprintf("`%s`", vapply(model$regressors, `[[`, "", "name"))
  lapply(regressors, function(values) replace(values, is.infinite(values), NA))
}

plain_regressor <- function(regressor, scope) {
  column <- regressor[["column"]]
  if (is.null(column)) {
    stop_input(
      "This fit was made in Python, and R cannot evaluate its term `", regressor$name,
      "`. Predict in Python, or refit with the term as a column of the data."
    )
  }
  values <- as_numbers(frame_column(scope$frame, column), column)
  apply_shifts(values, regressor$shifts, scope$earlier_rows)
}

# Each row's class of units, the fit's time code that stands for it, and its row of slopes.
place_rows <- function(record, units, has_unit, time, carry) {
  predictor <- record$predictor
  from_zero <- function(codes) replace(codes + 1, codes < 0, NA)
  class <- from_zero(predictor$unit_class)[units]
  class[is.na(units) & has_unit & predictor$new_units] <- 1
  cells <- matrix(from_zero(predictor$cells), ncol = predictor$classes)
  stand_ins <- vapply(seq_len(predictor$classes), function(class) {
    stand_in_times(which(!is.na(cells[, class])), time$positions, predictor$new_periods, carry)
  }, integer(length(time$positions)))
  times <- matrix(stand_ins, ncol = predictor$classes)[cbind(time$codes, class)]
  list(class = class, time = times, cell = cells[cbind(times, class)])
}

stand_in_times <- function(with_cell, positions, new_periods, carry) {
  with_cell <- with_cell[order(positions[with_cell])]
  nearest <- with_cell[pmax(findInterval(positions, positions[with_cell]), 1)]
  usable <- new_periods | positions[nearest] == positions | (carry & positions[nearest] < positions)
  replace(nearest, which(!usable), NA)
}

# Evaluates the core's predictor, whose form docs/gateway.md gives.
linear_prediction <- function(record, regressors, units, places) {
  predictor <- record$predictor
  values <- 0 * places$cell
  for (k in seq_along(regressors)) {
    slopes <- predictor$slopes[(places$cell - 1) * length(regressors) + k]
    values <- values + regressors[[k]] * slopes
  }
  for (k in seq_len(predictor$rank) - 1) {
    loadings <- predictor$loadings[k * length(record$index$unit$values) + units]
    factors <- predictor$factors[k * length(record$index$time$values) + places$time]
    values <- values + replace(loadings, is.na(units), 1) * factors
  }
  values
}

# Counts each blank row under the first cause that holds for it. A cause has its words, the rows for
# which it holds, and a function that gives the names behind some rows.
warn_of_blanks <- function(blank, remedy, causes) {
  left <- blank
  reasons <- character()
  for (cause in causes) {
    rows <- left & cause[[2]]
    if (any(rows)) {
      names <- as.character(cause[[3]](rows))
      more <- if (length(names) > most_named) paste(" and", length(names) - most_named, "more")
      named <- if (length(names) > 0) c(" (", toString(utils::head(names, most_named)), more, ")")
      reasons <- c(reasons, paste(c(sum(rows), " with ", cause[[1]], named), collapse = ""))
    }
    left <- left & !rows
  }
  if (any(blank)) {
    warn_doubt(
      "No prediction for ", sum(blank), " of ", counted(length(blank), "row"), ": ",
      paste(reasons, collapse = "; "), ".", remedy
    )
  }
}

# As many as fit on a line or two.
most_named <- 12
