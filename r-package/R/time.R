# The time column's distinct values, as the core's calendar takes them.
describe_time <- function(name, values, step) {
  if (is.logical(values) && length(values) > 0) {
    stop_input("`", name, "` is logical, so it cannot be the time. Use numbers, dates or text.")
  }
  keys <- label_keys(values)
  labels <- if (inherits(values, "POSIXct")) {
    timestamp_labels(keys)
  } else if (inherits(values, c("yearqtr", "yearmon", "difftime"))) {
    trimws(format(values))
  }
  list(name = name, values = I(keys), labels = if (!is.null(labels)) I(labels), step = step)
}

timestamp_labels <- function(iso) {
  if (all(grepl("T00:00:00[+-]", iso))) {
    return(substr(iso, 1, 10))
  }
  sub("T", " ", if (all(endsWith(iso, "+00:00"))) sub("[+]00:00$", "", iso) else iso)
}

# Asks the core for each time's position, in whole periods from the first.
read_calendar <- function(time) {
  reply <- call_core(list(op = "calendar", time = time))
  list(
    values = unclass(time$values),
    positions = json_vector(reply$positions, "double"),
    step = reply$step
  )
}

microseconds <- function(times) {
  round(as.double(times) * 1e6)
}

iso_timestamps <- function(times) {
  micros <- microseconds(times)
  whole <- .POSIXct(micros %/% 1e6, attr(times, "tzone"))
  fraction <- sub("[.]?0+$", "", sprintf(".%06.0f", micros %% 1e6))
  offset <- sub("(..)$", ":\\1", format(whole, "%z"))
  text <- paste0(format(whole, "%Y-%m-%dT%H:%M:%S"), fraction, offset)
  replace(text, is.na(times), NA)
}

# Reads ISO 8601 text. Text without an offset is the clock time in `zone`.
parse_timestamps <- function(text, zone) {
  text <- sub("Z$", "+00:00", sub("T", " ", text, fixed = TRUE))
  text <- sub("^([0-9-]{10})$", "\\1 00:00", text)
  text <- sub("^([0-9-]{10} ..:..)($|[+-])", "\\1:00\\2", text)
  times <- as.POSIXct(text, tz = zone, format = "%Y-%m-%d %H:%M:%OS")
  has_offset <- grepl("[+-]..:..$", text)
  times[has_offset] <- as.POSIXct(
    sub(":(..)$", "\\1", text[has_offset]), tz = "UTC", format = "%Y-%m-%d %H:%M:%OS%z"
  )
  times
}

# Brings times that the user gave apart from the data to the type of the time column. What cannot
# be read in that type is left as it is, for the core to name in its error.
as_time_like <- function(values, known) {
  if (is.factor(values) || inherits(values, "POSIXlt")) {
    values <- if (is.factor(values)) as.character(values) else as.POSIXct(values)
  }
  converted <- if (inherits(known, "POSIXct")) {
    zone <- c(attr(known, "tzone"), "")[1]
    if (inherits(values, "POSIXct")) {
      .POSIXct(values, zone)
    } else {
      parse_timestamps(as.character(values), zone)
    }
  } else if (!is.character(values)) {
    values
  } else if (inherits(known, c("yearqtr", "yearmon"))) {
    known[match(values, format(known))]
  } else if (is.double(label_keys(known))) {
    suppressWarnings(as.numeric(values))
  }
  if (is.null(converted) || anyNA(converted[!is.na(values)])) values else converted
}

# The `dates` argument, in the form of the time column's values.
date_keys <- function(dates, known) {
  if (is.list(dates) && !is.object(dates)) {
    dates <- do.call(c, unname(dates)) %||% numeric()
  }
  if (!is.atomic(dates) && !inherits(dates, "POSIXlt")) {
    stop_input("`dates` must be values of the time column, not ", class(dates)[1], ".")
  }
  I(label_keys(if (is.character(dates)) dates else as_time_like(dates, known)))
}
