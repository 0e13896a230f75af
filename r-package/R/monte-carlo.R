#' Measure an estimator on simulated panels
#'
#' Every combination of `design`, `n`, `t`, `sigma`, `true_breaks`, `method` and `estimator` is a
#' cell. A cell's figures depend on `seed` and `reps` alone: not on the other cells, the threads or
#' the workers.
#'
#' The study runs under the current [future::plan()]. With none, or a sequential one, it runs on all
#' cores of this process. Workers need panelbreaks and Java. Java does not survive a fork, so use
#' `multisession` in place of `multicore`.
#'
#' @param design,n,t,sigma,true_breaks As in [simulate_panel()]; one value or several.
#' @param ... Nothing. Further arguments must be named in full.
#' @param method `"calibrated"` (the default), `"published"` or both. They are fitted to the same
#'   panels.
#' @param estimator One or more of the design's estimators. The default is its paper's main one.
#' @param options A named list of arguments for the estimator, which override the design's.
#'   `list(groups = "auto")` leaves the number of groups to be chosen.
#' @param reps Replications per cell; 200 by default.
#' @param seed 0 by default. R's own random numbers are not used.
#' @param executor A strategy of the future package for this call alone, such as
#'   `future::tweak(future::multisession, workers = 4)`.
#' @param diagnostics Whether to compute each fit in full, which is slower and adds the metrics of
#'   date sets.
#' @param threads All cores by default; under a parallel plan, one for each worker.
#' @param progress Whether to show a progress bar. By default, only in an interactive session.
#' @return A data frame with a row per cell and metric, with its `value` and Monte Carlo error
#'   `mc_error`. `reps` counts the replications behind the value, and `failed` those that gave no
#'   fit. Failures raise a warning, and the attribute `notes` has the first message of each cell.
#' @examples
#' study <- monte_carlo("qian-su-1", n = c(50, 100), t = 12, true_breaks = 1, threads = 2)
#' subset(study, metric == "right_count")
#' @export
monte_carlo <- function(design, n, t, ..., sigma = NULL, true_breaks = NULL, method = NULL,
                        estimator = NULL, options = NULL, reps = NULL, seed = NULL,
                        executor = NULL, diagnostics = NULL, threads = NULL, progress = NULL) {
  refuse_dots("monte_carlo", ...)
  arguments <- c(size_arguments(design, n, t), list(
    sigma = sigma, true_breaks = true_breaks, method = method, estimator = estimator,
    reps = reps, seed = seed, diagnostics = diagnostics
  ))
  request <- c(
    list(arguments = plain_values(arguments), options = study_options(options)),
    plain_values(list(threads = threads))
  )
  if (!is.null(executor)) {
    previous <- use_plan(executor)
    on.exit(future::plan(previous))
  }
  if (isNamespaceLoaded("future") && !inherits(future::plan("next"), "sequential")) {
    request$results <- run_parts(request, progress)
  }
  reply <- run_job(c(op = "monte_carlo", request), progress = progress)
  if (!is.null(reply$result$warning)) {
    warn_doubt(reply$result$warning)
  }
  structure(
    decode_table(reply$result$table, reply$arrays),
    notes = json_vector(reply$result$notes, "character")
  )
}

study_options <- function(options) {
  if (length(options) == 0) {
    return(NULL)
  }
  if (!is.list(options) || is.null(names(options)) || !all(nzchar(names(options)))) {
    stop_input("`options` must be a named list of arguments, such as list(effects = \"twoway\").")
  }
  plain_values(options)
}

# Sets a plan, and gives the one that it replaces.
use_plan <- function(strategy) {
  if (!is.function(strategy) || !inherits(strategy, "future")) {
    stop_input(
      "`executor` must be a strategy of the future package, such as future::multisession. To ",
      "limit the cores of this machine, use `threads`."
    )
  }
  future::plan(strategy, substitute = FALSE)
}

run_parts <- function(request, progress) {
  workers <- future::nbrOfWorkers()
  plan <- c(op = "monte_carlo_plan", request, workers = if (is.finite(workers)) workers)
  parts <- run_job(plan, progress = FALSE)$result$parts
  bar <- progress_bar(progress)
  on.exit(bar$close())
  # Making a future waits for a free worker, so the count of those made tracks the progress.
  futures <- lapply(seq_len(parts) - 1L, function(part) {
    bar$show(list(stage = "Parts of the study", done = part, total = parts))
    job <- c(op = "monte_carlo_part", request, part = part, parts = parts)
    future::future(
      run_job(job, progress = FALSE)$result,
      globals = list(run_job = run_job, job = job), packages = "panelbreaks", seed = NULL
    )
  })
  future::value(futures)
}
