# Enough made-up periods that any usual lag leaves values to compare.
made_up_rows <- 128L

# Reads a sparklyr table as `read_panel` and `read_model` do a data frame, but leaves it where it
# is. The formula is read on made-up rows, and the model's columns hold expressions, not values.
read_spark_job <- function(estimator, arguments, caller, door) {
  frame <- made_up_frame(arguments$data)
  ask <- function(request) run_on_spark(door, request, arguments$progress)$result
  if (estimator == "break_tests" && !is.null(arguments$time)) {
    arguments$unit <- arguments$unit %||% series_column
  }
  panel <- read_roles(arguments, frame)
  parts <- read_parts(arguments$formula, caller, panel)
  rows <- seq_len(made_up_rows)
  scope <- new_scope(frame, environment(parts$formula), row_finder(rows^0, rows, rows - 1))
  sides <- Filter(Negate(is.null), parts[c("regressors", "instruments")])
  written <- unlist(lapply(unname(sides), term_variables))
  names(written) <- vapply(written, deparse1, "")
  variables <- lapply(written, spark_variable, scope)
  outcome <- spark_numbers(parts$outcome, scope)
  as_expression <- function(column) {
    replace(column, "values", list(spark_numbers(as.name(column$name), scope)))
  }
  panel["weights"] <- list(if (!is.null(panel$weights)) as_expression(panel$weights))
  panel$known_factors <- lapply(panel$known_factors, as_expression)

  numbers <- lapply(c(list(panel$weights), panel$known_factors), `[[`, "name")
  used <- lapply(unlist(lapply(c(parts$outcome, written), all.vars)), column_name, frame)
  distinct <- gather_on_spark(panel, unique(unlist(c(used, numbers))), ask)
  panel <- with_spark_index(panel, distinct, as_time_step(arguments$time_step), ask)
  complete <- vapply(term_variables(parts$regressors), deparse1, "")
  variables <- with_spark_levels(variables, complete, outcome, panel, distinct, ask)

  coded <- Filter(function(variable) !is.null(variable$levels), variables)
  cells <- level_cells(sides, vapply(coded, function(variable) length(variable$levels), 0))
  model <- evaluate_model(parts, scope, on_cells(scope, c(parts$outcome, written), coded, cells))
  model$outcome$values <- outcome
  for (side in names(sides)) {
    model[[side]] <- lapply(model[[side]], function(column) {
      replace(column, "values", list(spark_column(column, variables, cells)))
    })
  }
  list(panel = panel, model = model)
}

made_up_frame <- function(data) {
  schema <- sparklyr_call("sdf_schema", data)
  types <- sub("^(Varchar|Char|String)Type.*", "StringType", vapply(schema, `[[`, "", "type"))
  columns <- lapply(seq_along(types), function(k) {
    values <- 2 + sin(k * seq_len(made_up_rows)^2)
    if (types[k] == "BooleanType") values > 2 else values
  })
  names(types) <- names(columns) <- as_utf8(vapply(schema, `[[`, "", "name"))
  c(read_frame(list2DF(columns)), list(types = as.list(types)))
}

spark_roles <- function(panel) {
  roles <- panel[c("unit", "time", "cluster", "second_cluster", "group")]
  names(roles)[5] <- "known_groups"
  lapply(Filter(function(role) !is.null(role) && role$name != series_column, roles), `[`, "name")
}

# Shuffles the table, and gives the distinct values of its times, known groups and text.
gather_on_spark <- function(panel, columns, ask) {
  survey <- ask(c(list(op = "gather", values = I(as.character(columns))), spark_roles(panel)))
  Map(as_collected, lapply(survey$distinct, unlist), panel$frame$types[names(survey$distinct)])
}

# Values in the type that collect() gives.
as_collected <- function(values, type) {
  switch(type,
    DateType = as.Date(as.character(values)),
    TimestampType = , TimestampNTZType = parse_timestamps(as.character(values), "UTC"),
    BooleanType = values == "true",
    StringType = as.character(values),
    ByteType = , ShortType = , IntegerType = as.integer(values),
    as.double(values)
  )
}

# The units stay on Spark, and so do all the codes by row.
with_spark_index <- function(panel, distinct, step, ask) {
  times <- distinct[[panel$time$name]]
  time <- list(name = panel$time$name, values = times, codes = seq_along(times))
  timed <- read_calendar(time, NULL, step, ask)
  panel$unit[c("values", "codes")] <- list(character(), integer())
  panel$time <- replace(timed$time, "codes", list(integer()))
  panel$calendar <- timed$calendar
  panel$described_time <- c(timed$described_time, list(codes = I(timed$time$codes - 1L)))
  if (!is.null(panel$group)) {
    panel$group$values <- distinct[[panel$group$name]]
  }
  panel
}

# Gives each factor its `levels` in the complete rows, as the core has them, and its `labels`.
with_spark_levels <- function(variables, complete, outcome, panel, distinct, ask) {
  types <- vapply(variables, spark_type, "", panel$frame)
  text <- types == "StringType"
  variables[text] <- lapply(variables[text], checked_text, distinct)
  coded <- which(text | vapply(variables, `[[`, NA, "declared"))
  expressions <- function(some) unname(lapply(variables[some], `[[`, "expression"))
  found <- if (length(coded) > 0) {
    ask(list(
      op = "levels", time = panel$described_time, factors = expressions(coded),
      others = c(list(outcome), expressions(complete))
    ))$levels
  }
  for (k in union(coded, which(types == "BooleanType"))) {
    levels <- if (k %in% coded) as.double(unlist(found[[match(k, coded)]])) else c(0, 1)
    labels <- switch(types[k],
      StringType = distinct[[variables[[k]]$column]][levels + 1],
      BooleanType = levels == 1,
      IntegerType = as.integer(levels),
      levels
    )
    variables[[k]]$levels <- levels
    variables[[k]]$labels <- if (variables[[k]]$declared) factor(labels) else labels
  }
  variables
}

checked_text <- function(variable, distinct) {
  texts <- distinct[[variable$column]]
  if (!variable$declared && is.null(as_categories(rep(texts, 2), variable$column))) {
    odd <- c(texts[is.na(suppressWarnings(as.numeric(texts)))], texts, "")[1]
    stop_input(
      "`", variable$column, "` is text, not numbers (such as \"", odd, "\"). Convert it, or write ",
      "factor(", variable$column, ")."
    )
  }
  if (length(texts) > most_levels) {
    stop_input(
      "`", variable$column, "` is text with over ", most_levels, " values, and each would be a ",
      "column. Merge its levels."
    )
  }
  for (place in which(!variable$declared & !nzchar(trimws(texts)))) {
    # Zero over zero makes a blank missing.
    filled <- list("-", 1, list("in", variable$expression, place - 1))
    variable$expression <- list("*", variable$expression, list("/", filled, filled))
  }
  variable
}

# A scope in which the factors have these cells' levels, and every other variable is one.
on_cells <- function(scope, expressions, coded, cells) {
  known <- lapply(expressions, function(expression) {
    key <- deparse1(expression)
    values <- if (key %in% names(coded)) coded[[key]]$labels[cells[[key]]] else rep(1, nrow(cells))
    replace(scope_variable(scope, expression), "values", list(values))
  })
  list2env(list(known = stats::setNames(known, vapply(expressions, deparse1, ""))))
}
