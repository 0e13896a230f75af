# Classes that hold periods as numbers, and print their names.
period_classes <- c("yearqtr", "yearmon", "yearquarter", "yearmonth", "yearweek")

# The time column's distinct values, as the core's calendar takes them.
describe_time <- function(name, values, step) {
  if (is.logical(values) && length(values) > 0) {
    stop_input("`", name, "` is logical, so it cannot be the time. Use numbers, dates or text.")
  }
  keys <- label_keys(values)
  labels <- if (inherits(values, "POSIXct")) {
    timestamp_labels(keys)
  } else if (inherits(values, c(period_classes, "difftime"))) {
    trimws(format(values))
  }
  list(
    name = name, values = I(keys), labels = if (!is.null(labels)) I(labels), step = step,
    levels = if (is.ordered(values)) I(level_keys(levels(values))[!is_blank(levels(values))])
  )
}

timestamp_labels <- function(iso) {
  if (all(grepl("T00:00:00[+-]", iso))) {
    return(substr(iso, 1, 10))
  }
  sub("T", " ", if (all(endsWith(iso, "+00:00"))) sub("[+]00:00$", "", iso) else iso)
}

# Asks the core for the periods. Gives the `time` column with one value for each, its `calendar`,
# and its entry in a request. `ask` gets the answer from a core that has the rows already.
read_calendar <- function(time, unit, step, ask = NULL) {
  described <- describe_time(time$name, time$values, step)
  size <- list(rows = length(time$codes), units = length(unit$values))
  request <- list(op = "calendar", time = described)
  reply <- if (is.null(ask)) call_core(c(request, size)) else ask(request)
  if (isTRUE(reply$needs_rows)) {
    reply <- calendar_within_units(described, time$codes, unit)
  }
  positions <- json_vector(reply$positions, "double")
  others <- list()
  if (!is.null(reply$label_codes)) {
    label_codes <- json_vector(reply$label_codes, "integer") + 1L
    kept <- sort(unique(label_codes))
    others <- as.list(unclass(described$values)[-kept])
    positions <- positions[kept]
    time$values <- time$values[kept]
    time$codes <- match(label_codes, kept)[time$codes]
    described <- describe_time(time$name, time$values, reply$step)
  }
  list(
    time = time,
    calendar = list(
      values = unclass(described$values), positions = positions, step = reply$step, others = others
    ),
    described_time = c(described, list(others = others, doubts = reply$doubts))
  )
}

calendar_within_units <- function(described, codes, unit) {
  keys <- label_keys(unit$values)
  arrays <- list(unit = unit$codes, time = codes)
  arrays$names <- if (!is.character(keys)) keys
  names <- if (is.character(keys)) list(text = I(keys)) else list(numbers = "names")
  request <- list(
    op = "calendar",
    unit = c(list(name = unit$name, codes = "unit"), names),
    time = c(described, list(codes = "time"))
  )
  run_job(request, arrays, progress = FALSE)$result
}

# Puts new times on the fit's calendar. One in a known period gets its code, and the codes of other
# periods go on from the fit's own.
place_times <- function(time, record) {
  known <- record$index$time$values
  values <- as_time_like(time$values, known)
  places <- match_labels(values, known)
  positions <- record$calendar$positions
  if (anyNA(places)) {
    added <- label_keys(values[is.na(places)])
    if (is.character(added) != is.character(label_keys(known))) {
      stop_input(
        "`", time$name, "` has values such as ", added[1], ", where the fit has values such as ",
        label_keys(known)[1], ". Convert it to the type that was fitted."
      )
    }
    described <- describe_time(time$name, known, record$calendar$step)
    # Python's periods are names here, and dates in the calendar.
    same_form <- all(described$values == record$calendar$values)
    described$others <- if (same_form) record$calendar$others
    reply <- call_core(list(op = "calendar", time = c(described, list(new = I(added)))))
    placed <- json_vector(reply$new_positions, "double")
    positions <- union(json_vector(reply$positions, "double"), placed)
    places[is.na(places)] <- match(placed, positions)
  }
  list(name = time$name, codes = places[time$codes], positions = positions)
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

# An argument such as `dates`, in the form of the time column's values.
date_keys <- function(dates, known, argument) {
  if (is.list(dates) && !is.object(dates)) {
    dates <- do.call(c, unname(dates)) %||% numeric()
  }
  if (!is.atomic(dates) && !inherits(dates, "POSIXlt")) {
    stop_input("`", argument, "` must be values of the time column, not ", class(dates)[1], ".")
  }
  if (inherits(dates, c("yearqtr", "yearmon"))) {
    parts <- if (inherits(dates, "yearqtr")) 4 else 12
    count <- round(parts * unclass(dates))
    form <- if (parts == 4) "%.0fQ%.0f" else "%.0f-%02.0f"
    return(I(sprintf(form, count %/% parts, count %% parts + 1)))
  }
  I(label_keys(if (is.character(dates)) dates else as_time_like(dates, known)))
}
