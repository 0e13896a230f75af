# The R halves of the benchmark's jobs. Prints each call's timing as one line of JSON.
# Usage: Rscript jobs.R JOB DATA, where DATA is a CSV file or a folder with doubles for each column.

read_panel <- function(path) {
  if (!dir.exists(path)) {
    return(utils::read.csv(path))
  }
  files <- list.files(path, full.names = TRUE)
  columns <- lapply(files, function(file) readBin(file, "double", file.size(file) / 8))
  data <- list2DF(stats::setNames(columns, basename(files)))
  data[c("unit", "time")] <- lapply(data[c("unit", "time")], as.integer)
  data
}

resident <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("\\D", "", line))
}

# The median time after so many seconds of warming up, and the rise of the process's peak memory.
# The JVM lives in this process and never shrinks, so a peer is timed before it starts.
measure <- function(call, repeats, warm = 0, answer = function(fit) NA) {
  gc()
  if (file.exists("/proc/self/clear_refs")) cat("5", file = "/proc/self/clear_refs")
  before <- resident("VmRSS")
  now <- function() as.numeric(Sys.time())
  end <- now() + warm
  while (now() < end) suppressWarnings(call())
  seconds <- numeric(repeats)
  for (k in seq_len(repeats)) {
    fit <- NULL
    start <- now()
    fit <- suppressWarnings(call())
    seconds[k] <- now() - start
  }
  list(seconds = stats::median(seconds), peak = resident("VmHWM") - before, result = answer(fit))
}

dates_of <- function(fit) I(fit$breaks$date)

slopes_of <- function(fit) I(unname(stats::coef(fit)))

job_cce <- function(data) {
  # pcce looks for plm() from where it is called.
  suppressPackageStartupMessages(library(plm))
  model <- y ~ x1 + x2 + x3
  peer <- function() plm::pcce(model, data, index = c("unit", "time"), model = "mg")
  ours <- function(...) panelbreaks::cce_breaks(model, data, "unit", "time", ...)
  list(
    peer = measure(peer, 5, answer = slopes_of),
    ours = measure(ours, 9, warm = 4, answer = dates_of),
    no_break = measure(function() ours(n_breaks = 0), 1, answer = slopes_of)
  )
}

job_gmm <- function(data) {
  suppressPackageStartupMessages(library(plm))
  peer <- function() {
    plm::pgmm(y ~ lag(y, 1) | lag(y, 2:99), data,
      index = c("unit", "time"), effect = "individual", model = "twosteps"
    )
  }
  ours <- function() {
    panelbreaks::effect_breaks(y ~ l(y), data, "unit", "time", moments = "outcome_levels")
  }
  list(
    peer = measure(peer, 3, answer = slopes_of),
    ours = measure(ours, 9, warm = 4, answer = slopes_of)
  )
}

job_series <- function(data) {
  loadNamespace("strucchange")
  shortest <- 0.15 * nrow(data)
  peer <- function() strucchange::breakpoints(y ~ x1, data = data, h = shortest, breaks = 3)
  # strucchange gives the last row of the old regime.
  peer_dates <- function(fit) data$time[strucchange::breakpoints(fit, breaks = 3)$breakpoints + 1]
  ours <- function() {
    panelbreaks::common_breaks(y ~ x1, data, "unit", "time",
      effects = "none", n_breaks = 3, min_length = shortest
    )
  }
  list(
    peer = measure(peer, 1, answer = peer_dates),
    ours = measure(ours, 9, warm = 3, answer = dates_of)
  )
}

large_model <- y ~ x1 + x2 + x3 + x4 + x5

# The first call in this process, which starts Java, and then later ones.
first_and_later <- function(call) {
  list(first = measure(call, 1), ours = measure(call, 3, warm = 2, answer = dates_of))
}

job_large <- function(data) {
  first_and_later(function() panelbreaks::common_breaks(large_model, data, "unit", "time"))
}

job_find <- function(data) {
  ours <- function() panelbreaks::find_breaks(large_model, data, "unit", "time", draws = 999)
  list(ours = measure(ours, 1, warm = 1, answer = dates_of))
}

job_fixest <- function(data) {
  fixest::setFixest_nthreads(0)
  peer <- function() {
    fixest::feols(y ~ x1 + x2 + x3 + x4 + x5 | unit + time, data, cluster = ~unit)
  }
  levels <- function() fixest::feols(y ~ x1 + x2 + x3 + x4 + x5 | time, data, lean = TRUE)
  list(peer = measure(peer, 3), levels = measure(levels, 1, answer = slopes_of))
}

job_levels <- function(data) {
  ours <- function() {
    panelbreaks::common_breaks(large_model, data, "unit", "time", effects = "time", n_breaks = 0)
  }
  list(levels = measure(ours, 1, answer = slopes_of))
}

fit_fdi <- function(data) {
  model <- growth ~ l(growth) + fdi + loggdppc | l(growth, 2) + fdi + loggdppc
  panelbreaks::common_breaks(model, data, "country", "period")
}

job_first <- function(data) list(ours = measure(function() fit_fdi(data), 1, answer = dates_of))

job_warm <- function(data) {
  list(ours = measure(function() fit_fdi(data), 51, warm = 3, answer = dates_of))
}

arguments <- commandArgs(trailingOnly = TRUE)
panel <- read_panel(arguments[2])
timings <- match.fun(paste0("job_", arguments[1]))(panel)
cat(jsonlite::toJSON(timings, auto_unbox = TRUE, digits = NA, na = "null"), "\n")
