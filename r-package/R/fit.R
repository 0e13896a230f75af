# The body of every estimator. `given` is the estimator's frame, which holds its arguments.
fit_panel <- function(estimator, given, call, caller) {
  eval(bquote(refuse_dots(.(estimator), ...)), given)
  if (eval(quote(missing(formula) || missing(data)), given)) {
    stop_input(estimator, " needs `formula` and `data`.")
  }
  arguments <- mget(setdiff(names(given), "..."), given)
  if (is_spark(arguments$data)) {
    return(fit_on_spark(estimator, arguments, caller, call))
  }
  frame <- read_frame(arguments$data)
  naming_empty_columns(frame, {
    if (estimator == "break_tests") {
      arguments <- as_one_series(arguments, frame)
    }
    panel <- read_panel(arguments, frame)
    model <- read_model(arguments$formula, caller, panel)
    job <- fit_request(estimator, arguments, panel, model)
    reply <- run_job(job$request, job$arrays, arguments$progress)
  })
  fit <- new_fit(read_record(reply, panel, model), model$formula, call)
  warn_of_doubts(reply$result$notes)
  fit
}

# `said` has the notes of an earlier fit, to which the core may have added an opening.
warn_of_doubts <- function(notes, said = character()) {
  for (note in notes) {
    if (note$warning && !any(endsWith(note$text, said))) warn_doubt(note$text)
  }
}

# Everything that the arguments say about the data, apart from the formula.
read_panel <- function(arguments, frame = read_frame(arguments$data)) {
  if (frame$rows == 0) {
    stop_input("The data have no rows. Check how they were read or filtered.")
  }
  panel <- read_roles(arguments, frame)
  timed <- read_calendar(panel$time, panel$unit, as_time_step(arguments$time_step))
  replace(panel, names(timed), timed)
}

# The columns that the arguments name.
read_roles <- function(arguments, frame) {
  coded <- function(argument, name = arguments[[argument]]) {
    if (!is.null(name)) factorise(named_column(frame, name, argument), name)
  }
  index <- function(argument, place) {
    coded(argument, arguments[[argument]] %||% frame$index_names[place]) %||% stop_input(
      "Give `", argument, "`, the name of the column that holds each row's ", argument, "."
    )
  }
  groups <- arguments[["groups"]]
  clusters <- arguments[["cluster"]]
  two_way <- is.character(clusters) && length(clusters) == 2
  if (is.character(clusters) && length(clusters) > 2) {
    stop_input("`cluster` must name one column or two, but it has ", length(clusters), " values.")
  }
  panel <- list(
    frame = frame,
    unit = index("unit", 1),
    time = index("time", 2),
    cluster = coded("cluster", if (two_way) clusters[[1]] else clusters),
    second_cluster = if (two_way) coded("cluster", clusters[[2]]),
    group = if (is_string(groups) && groups != "auto") coded("groups"),
    weights = read_numbers(arguments[["weights"]], frame, "weights"),
    known_factors = lapply(
      unname(as.list(arguments[["known_factors"]])), read_numbers, frame, "known_factors"
    )
  )
  if (panel$unit$name == panel$time$name) {
    stop_input("`unit` and `time` both name `", panel$unit$name, "`. Give each its own column.")
  }
  panel
}

read_numbers <- function(name, frame, argument) {
  if (!is.null(name)) {
    list(values = as_numbers(named_column(frame, name, argument), name), name = as_utf8(name))
  }
}

as_time_step <- function(step) {
  if (inherits(step, "difftime")) {
    unit <- units(step)
    step <- paste(as.double(step), switch(unit, secs = "seconds", mins = "minutes", unit))
  }
  as_option(step, "time_step")
}

# The formula's columns, evaluated on the panel.
read_model <- function(formula, caller, panel) {
  parts <- read_parts(formula, caller, panel)
  earlier_rows <- row_finder(panel$unit$codes, panel$time$codes, panel$calendar$positions)
  evaluate_model(parts, new_scope(panel$frame, environment(parts$formula), earlier_rows))
}

read_parts <- function(formula, caller, panel) {
  index <- c(panel$unit$name, panel$time$name)
  roles <- c(panel[c("cluster", "second_cluster", "group", "weights")], panel$known_factors)
  taken <- c(index, unlist(lapply(roles, `[[`, "name")))
  read_formula(formula, caller, index, setdiff(names(panel$frame$columns), taken))
}

evaluate_model <- function(parts, outcome_scope, scope = outcome_scope) {
  outcome <- read_outcome(parts$outcome, outcome_scope)
  complete <- function() {
    needed <- c(parts$outcome, term_variables(parts$regressors))
    values <- lapply(needed, function(expression) {
      values <- scope_variable(scope, expression)$values
      if (is.character(values)) is.na(values) <- !grepl("\\S", values, useBytes = TRUE)
      values
    })
    do.call(stats::complete.cases, values)
  }
  regressors <- build_design(parts$regressors, scope, complete())
  list(
    formula = parts$formula,
    text = as_utf8(paste(trimws(deparse(parts$formula, width.cutoff = 500)), collapse = " ")),
    outcome = outcome,
    regressors = regressors$columns,
    recipe = regressors$recipe,
    instruments = build_design(parts$instruments, scope, complete())$columns,
    intercept = attr(parts$regressors, "intercept") == 1,
    effects = parts$effects
  )
}

read_outcome <- function(expression, scope) {
  outcome <- scope_variable(scope, expression)
  if (NCOL(outcome$values) != 1 || is_call_to(expression, "+")) {
    stop_input(
      "The outcome `", outcome$name, "` has several columns. Fit one at a time, or put I() ",
      "around a sum."
    )
  }
  values <- as_numbers(outcome$values, outcome$name)
  series <- if (outcome$shifted) differenced_series(expression, scope)
  level <- if (!is.null(series)) list(name = written_name(series, scope$frame), expression = series)
  list(name = outcome$name, values = values, expression = expression, level = level)
}
