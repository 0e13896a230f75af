fit_format <- "panelbreaks-fit"
fit_format_version <- 1L

#' Save a fit, and open it in R or Python
#'
#' `save_fit` writes a fit as versioned JSON. It writes beside `path` and then renames, so a failed
#' save leaves an older file whole. That file keeps its mode, and a link is followed. `load_fit`
#' opens a file from either language. It evaluates nothing and starts no JVM.
#'
#' Every table and method works on a loaded fit, except `update`. For a fit made in Python,
#' `predict` covers plain columns with `l`, `f` and `d`. For one made in R it covers every term, by
#' evaluating the saved formula, so predict only from files that you trust.
#'
#' The file holds each row's fitted value and residual, so share it as you would the data.
#' [saveRDS()] also works, within R.
#'
#' @param fit A [fit][panelbreaks_fit].
#' @param path The file's path.
#' @return `save_fit` gives `path`, invisibly. `load_fit` gives the fit.
#' @example man/examples/panel.R
#' @examples
#' path <- tempfile(fileext = ".json")
#' save_fit(common_breaks(y ~ x, panel, "firm", "year"), path)
#' load_fit(path)$breaks
#' unlink(path)
#' @export
save_fit <- function(fit, path) {
  if (!inherits(fit, "panelbreaks_fit")) {
    stop_input("`fit` must be a fit made by panelbreaks, not ", class(fit)[1], ".")
  }
  check_path(path)
  text <- to_json(write_record(fit$record), keep_null = TRUE)
  target <- link_target(path)
  draft <- tempfile(".panelbreaks", dirname(target))
  on.exit(unlink(draft))
  problem <- tryCatch(
    {
      write_draft(text, draft, target)
      file.rename(draft, target)
    },
    warning = identity, error = identity
  )
  if (inherits(problem, "condition")) {
    stop_input(
      "Cannot write ", path, " (", conditionMessage(problem), "). Check that its folder exists ",
      "and can be written to."
    )
  }
  invisible(path)
}

#' @rdname save_fit
#' @export
load_fit <- function(path) {
  check_path(path)
  if (!utils::file_test("-f", path) || file.access(path, 4) != 0) {
    stop_input("Cannot read ", path, ". Check that the file exists.")
  }
  damaged <- function(condition) {
    stop_input(path, " is cut off, damaged or not a saved fit. Save the fit again.")
  }
  saved <- tryCatch(from_json(read_utf8(path)), error = damaged)
  if (!is.list(saved) || !identical(saved[["format"]], fit_format)) {
    stop_input(path, " is not a saved fit. load_fit opens the files that save_fit writes.")
  }
  version <- saved[["format_version"]]
  if (!is.numeric(version)) {
    damaged()
  }
  if (version > fit_format_version) {
    stop_input(
      path, " has format version ", version, ", which is newer than this panelbreaks can read (",
      fit_format_version, "). Upgrade panelbreaks."
    )
  }
  fit <- tryCatch(new_fit(parse_record(saved)), error = identity, warning = identity)
  if (inherits(fit, "condition")) damaged() else fit
}

# As many as Linux follows.
most_links <- 40

# Where a path leads. normalizePath() stops at a link to a file that is yet to be written.
link_target <- function(path) {
  target <- normalizePath(path, mustWork = FALSE)
  for (step in seq_len(most_links)) {
    link <- Sys.readlink(target)
    if (is.na(link) || !nzchar(link)) {
      return(target)
    }
    target <- if (startsWith(link, "/")) link else file.path(dirname(target), link)
  }
  stop_input("Cannot write ", path, ", whose links go round in a circle. Name a file.")
}

# The draft takes an older file's mode before it holds anything.
write_draft <- function(text, draft, target) {
  connection <- file(draft, "wb")
  on.exit(close(connection))
  if (file.exists(target)) {
    Sys.chmod(draft, file.mode(target), use_umask = FALSE)
  }
  writeLines(text, connection, useBytes = TRUE)
}

check_path <- function(path) {
  if (!is_string(path) || !nzchar(path)) {
    stop_input("`path` must be the path of one file, as text.")
  }
}

read_utf8 <- function(path) {
  text <- rawToChar(readBin(normalizePath(path), "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}

write_record <- function(record) {
  if (is_remote(record)) {
    warn_doubt(
      "The fit was made on Spark, so its values by row and by unit are not in the file. Write ",
      "those tables out yourself, if you need them."
    )
  }
  listed <- function(values) if (!is.null(values)) I(values)
  write_columns <- function(columns) {
    lapply(columns, function(column) replace(column, "values", list(I(column$values))))
  }
  record$index <- lapply(record$index, write_labels)
  record$calendar[c("values", "positions")] <- lapply(record$calendar[c("values", "positions")], I)
  record$tables <- lapply(record$tables, write_columns)
  record$glance <- write_columns(record$glance)
  record[c("vcov", "df")] <- lapply(record[c("vcov", "df")], I)
  record$rows[c("unit", "time")] <- lapply(record$rows[c("unit", "time")], core_codes)
  record$rows <- lapply(record$rows, listed)
  record$predictor[predictor_vectors] <- lapply(record$predictor[predictor_vectors], I)
  c(list(format = fit_format, format_version = fit_format_version), record)
}

parse_record <- function(saved) {
  doubles <- function(values) if (!is.null(values)) json_vector(values, "double")
  codes <- function(values) {
    codes <- json_vector(values, "integer") + 1L
    replace(codes, codes == 0, NA)
  }
  parse_columns <- function(columns) {
    lapply(columns, function(column) {
      replace(column, "values", list(json_vector(column$values, column_modes[[column$type]])))
    })
  }
  record <- saved[setdiff(names(saved), c("format", "format_version"))]
  record$index <- lapply(saved$index[c("unit", "time", "group")], parse_labels)
  names(record$index) <- c("unit", "time", "group")
  record$calendar$values <- unlist(saved$calendar$values)
  record$calendar$positions <- doubles(saved$calendar$positions)
  record$tables <- lapply(saved$tables, parse_columns)
  record$glance <- parse_columns(saved$glance)
  record[c("vcov", "df")] <- lapply(saved[c("vcov", "df")], doubles)
  record$rows[c("unit", "time")] <- lapply(saved$rows[c("unit", "time")], codes)
  record$rows[row_vectors] <- lapply(saved$rows[row_vectors], doubles)
  record$predictor[predictor_vectors] <- lapply(saved$predictor[predictor_vectors], doubles)
  check_record(record)
}

# R pads and recycles without complaint, so parts of the wrong size must be caught here.
check_record <- function(record) {
  units <- length(record$index$unit$values)
  periods <- length(record$index$time$values)
  estimates <- nrow(as_table(record$tables$estimates))
  predictor <- record$predictor
  codes_fit <- function(column) {
    labels <- record$index[[column$type]]
    !column$type %in% names(record$index) ||
      all(column$values %in% c(NA, seq_along(labels$values) - 1L))
  }
  stopifnot(
    is_string(record$estimator), is_string(record$formula), length(record$summary) > 0,
    length(record$glance) > 0, is.list(record$model$regressors), periods > 0,
    units > 0 || predictor$classes == 0,
    length(record$vcov) == estimates^2, length(record$df) == estimates,
    length(record$calendar$positions) == periods,
    lengths(record$rows[c("time", "fitted", "residuals")]) == length(record$rows$unit),
    lengths(record$rows[row_vectors]) %in% c(0, length(record$rows$unit)),
    record$rows$unit %in% c(NA, seq_len(units)), record$rows$time %in% c(NA, seq_len(periods)),
    vapply(unlist(record$tables, recursive = FALSE), codes_fit, NA),
    identical(
      as.double(lengths(predictor[c("unit_class", "cells", "loadings", "factors")])),
      c(1, predictor$classes, predictor$rank, predictor$rank) * c(units, periods, units, periods)
    ),
    length(predictor$slopes) >= (max(-1, predictor$cells) + 1) * length(record$model$regressors)
  )
  record
}
