quiet_seconds <- 1

# A one-line bar on the message stream, drawn only once a job has run for a while.
progress_bar <- function(wanted) {
  silent <- isFALSE(wanted)
  wanted <- wanted %||% interactive()
  if (!isTRUE(wanted) && !isFALSE(wanted)) {
    stop_input("`progress` must be TRUE or FALSE, not ", deparse1(wanted), ".")
  }
  started <- proc.time()[["elapsed"]]
  width <- 0
  notice <- NULL
  draw <- function(line, end = "") {
    cat("\r", formatC(line, width = -width), end, sep = "", file = stderr())
    width <<- nchar(line)
  }
  list(
    show = function(state) {
      if (!silent && !is.null(state$notice) && !identical(state$notice, notice)) {
        notice <<- state$notice
        message("Note: ", notice)
      }
      seconds <- proc.time()[["elapsed"]] - started
      if (wanted && seconds >= quiet_seconds) draw(progress_line(state, seconds))
    },
    close = function() if (width > 0) draw("", "\r")
  )
}

progress_line <- function(state, seconds, cells = 20) {
  bar <- if (isTRUE(state$total > 0)) {
    share <- min(state$done / state$total, 1)
    filled <- floor(cells * share)
    sprintf("[%s%s] %3.0f%%", strrep("=", filled), strrep(" ", cells - filled), 100 * share)
  }
  paste(c(state$stage, bar, sprintf("%.0fs", seconds)), collapse = " ")
}
