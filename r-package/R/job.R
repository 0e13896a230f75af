poll_millis <- 100L
memory_retries <- 50L

# Answers a small request that has no arrays.
call_core <- function(request) {
  start_jvm()
  finished(from_json(gateway_when_free("call", "S", to_json(request))))$result
}

# Runs a request on the core's own thread, so that R stays free to draw progress and to take an
# interrupt. `arrays` is a named list of doubles, and of integer codes from 1. Gives the reply's
# `result` and its output `arrays`.
run_job <- function(request, arrays = list(), progress = NULL, by_file = suits_files(arrays)) {
  bar <- progress_bar(progress)
  start_jvm()
  jvm$jobs <- jvm$jobs + 1
  job <- sprintf("r-%.0f", jvm$jobs)
  paths <- if (by_file) tempfile(c("doubles", "codes"))
  on.exit({
    gateway_when_free("cancel", "V", job)
    for (path in paths) gateway_when_free("delete", "V", path)
    # This comes last, since it starts a collection that any later call would wait for.
    gateway_when_free("release", "V", job)
    bar$close()
  })
  files <- if (by_file) write_arrays(arrays, paths)
  if (is.null(files)) {
    put_arrays(job, arrays)
  }
  gateway_when_free("start", "V", job, to_json(c(request, list(files = files))))
  state <- final_state(function() gateway_when_free("poll", "S", job, poll_millis), bar)
  if (isTRUE(state$of_files)) {
    return(run_job(request, arrays, progress, by_file = FALSE))
  }
  layout <- finished(state)$arrays
  outputs <- if (is.null(files)) fetch_arrays(job, layout) else read_arrays(files$output, layout)
  list(result = state$result, arrays = outputs)
}

# Polls a job to its end.
final_state <- function(poll, bar) {
  repeat {
    state <- from_json(poll())
    if (state$state != "running") {
      return(state)
    }
    bar$show(state)
    # R looks for an interrupt while it sleeps.
    Sys.sleep(0.001)
  }
}

# While a job is running out of memory, even a small call can fail. Every call is safe to repeat,
# and the job soon ends and frees the heap.
gateway_when_free <- function(...) {
  for (attempt in seq_len(memory_retries)) {
    failure <- tryCatch(return(gateway(...)), error = identity)
    if (!is_out_of_memory(failure)) {
      stop(failure)
    }
    Sys.sleep(poll_millis / 1000)
  }
  stop_on_transfer(failure)
}

put_arrays <- function(job, arrays) {
  for (name in names(arrays)) {
    values <- arrays[[name]]
    method <- if (is.integer(values)) "putInts" else "putDoubles"
    if (is.integer(values)) {
      values <- core_codes(values)
    }
    # rJava takes one value for a scalar. Longer vectors go bare, since the reference that .jarray
    # makes would hold on to Java's copy until R collects garbage.
    if (length(values) <= 1) {
      values <- rJava::.jarray(values)
    }
    tryCatch(gateway(method, "V", job, name, values), error = stop_on_transfer)
  }
}

fetch_arrays <- function(job, layout) {
  fetch <- function(name) tryCatch(gateway("doubles", "[D", job, name), error = stop_on_transfer)
  lapply(stats::setNames(nm = names(layout)), fetch)
}

# Also clears Java's pending exception.
is_out_of_memory <- function(error) {
  rJava::.jcheck(silent = TRUE)
  any(grepl("OutOfMemory|new.*Array", conditionMessage(error)))
}

stop_on_transfer <- function(error) {
  if (!is_out_of_memory(error)) {
    stop(error)
  }
  stop_input("The data do not fit in Java's memory. ", heap_remedy())
}

# Passes a state that is done, and raises any other final state as an error.
finished <- function(state) {
  if (state$state == "done") {
    return(state)
  }
  if (state$state == "cancelled") {
    stop_input("The computation was cancelled.")
  }
  if (state$kind == "internal") {
    stop(errorCondition(
      paste0(
        "panelbreaks failed inside its core, which is a bug: ", state$message,
        "\nPlease report it, with this error's `java_trace`."
      ),
      java_trace = state$trace, class = "panelbreaks_internal_error"
    ))
  }
  remedy <- if (grepl("PANELBREAKS_HEAP", state$message, fixed = TRUE)) {
    if (jvm$started_elsewhere) heap_remedy() else "That takes a restart of R."
  } else if (state$kind == "memory") {
    heap_remedy()
  }
  stop_input(paste(c(state$message, remedy), collapse = " "))
}
