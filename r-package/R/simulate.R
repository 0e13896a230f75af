#' Draw a panel whose breaks are known
#'
#' Draws one panel from a design of the source papers, or from a harder relative of one.
#'
#' @param design A design's name, such as `"qian-su-1"` or `"bon-1"`. An unknown name gets the list.
#' @param n,t The numbers of units and periods. Times run from 1 to `t`; a design with a lagged
#'   outcome may add time 0 to supply it.
#' @param ... Nothing. Further arguments must be named in full.
#' @param sigma The scale of the errors. Each design has a default.
#' @param true_breaks The number of breaks, in the designs that leave it open.
#' @param seed 0 by default. R's own random numbers are neither used nor changed. The panel is the
#'   first that [monte_carlo()] draws with this seed.
#' @return A data frame with the columns `unit`, `time`, `y`, the regressors and the instruments.
#'   Its attribute `truth` has the data frames `breaks`, `slopes` and `groups`. Its attribute `call`
#'   has the `name`, `formula` and `options` of the call that fits the panel.
#' @examples
#' panel <- simulate_panel("qian-su-1", n = 100, t = 12, true_breaks = 2)
#' attr(panel, "truth")$breaks
#' call <- attr(panel, "call")
#' fit <- do.call(call$name, c(list(call$formula, panel, "unit", "time"), call$options))
#' fit$breaks
#' @export
simulate_panel <- function(design, n, t, ..., sigma = NULL, true_breaks = NULL, seed = NULL) {
  refuse_dots("simulate_panel", ...)
  arguments <- c(size_arguments(design, n, t), list(
    sigma = sigma, true_breaks = true_breaks, seed = seed
  ))
  request <- list(op = "simulate_panel", arguments = plain_values(arguments))
  reply <- run_job(request, progress = FALSE)
  truth <- lapply(reply$result$truth, decode_table, reply$arrays)
  call <- reply$result$call
  call$formula <- stats::as.formula(call$formula, env = globalenv())
  call$options <- lapply(call$options, unlist)
  structure(
    decode_table(reply$result$data, reply$arrays),
    truth = c(truth, reply$result$facts), call = call
  )
}

size_arguments <- function(design, n, t) {
  if (missing(design) || missing(n) || missing(t)) {
    stop_input("Give `design`, `n` and `t`, as in (\"qian-su-1\", n = 100, t = 12).")
  }
  list(design = design, n = n, t = t)
}

# Arguments as JSON can hold them. What it cannot hold goes as text, for the core to refuse.
plain_values <- function(arguments) {
  lapply(arguments, function(value) {
    if (is.list(value)) {
      value <- unlist(value)
    }
    if (is.null(value)) {
      NULL
    } else if (!is.atomic(value)) {
      class(value)[1]
    } else if (is.factor(value) || anyNA(value)) {
      paste(value)
    } else {
      as.vector(value)
    }
  })
}
