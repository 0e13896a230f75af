# Units, times and known groups as the typed lists of docs/saved-fits.md.

# Classes that the format has no type for. They are saved as numbers, with the class in a key that
# only R reads.
restored_classes <- c("yearqtr", "yearmon", "integer64")

write_labels <- function(labels) {
  values <- labels$values
  if (is.null(values)) {
    return(NULL)
  }
  typed <- if (is.factor(values)) write_factor(values) else typed_values(values)
  typed$r_class <- Find(function(class) inherits(values, class), restored_classes)
  c(list(name = labels$name), typed)
}

write_factor <- function(values) {
  levels <- levels(values)
  whole <- suppressWarnings(as.integer(levels))
  if (identical(as.character(whole), levels)) {
    levels <- whole
  }
  c(
    typed_values(levels[as.integer(values)]),
    list(levels = I(levels[!is.na(levels)]), ordered = is.ordered(values))
  )
}

typed_values <- function(values) {
  if (is.logical(values)) {
    return(list(type = "boolean", values = I(values)))
  }
  keys <- label_keys(values)
  type <- if (inherits(values, "POSIXct")) {
    "datetime"
  } else if (inherits(values, "Date")) {
    "date"
  } else if (is.integer(values) || inherits(values, "integer64")) {
    "integer"
  } else if (is.double(keys)) {
    "number"
  } else {
    "text"
  }
  typed <- list(type = type, values = I(keys))
  if (type == "datetime") {
    zone <- c(attr(values, "tzone"), "")[1]
    typed["zone"] <- list(if (nzchar(zone)) zone else local_zone())
  }
  typed
}

local_zone <- function() {
  zone <- suppressWarnings(Sys.timezone())
  if (is.na(zone) || !nzchar(zone)) "UTC" else zone
}

parse_labels <- function(saved) {
  if (is.null(saved)) {
    return(NULL)
  }
  values <- parse_typed(saved$values, saved)
  class <- saved[["r_class"]]
  if (!is.null(saved[["levels"]])) {
    levels <- parse_typed(saved[["levels"]], saved)
    values <- factor(match(values, levels), seq_along(levels), as.character(levels),
      ordered = isTRUE(saved[["ordered"]])
    )
  } else if (identical(class, "integer64")) {
    if (requireNamespace("bit64", quietly = TRUE)) values <- bit64::as.integer64(values)
  } else if (isTRUE(class %in% restored_classes) && requireNamespace("zoo", quietly = TRUE)) {
    class(values) <- class
  }
  stopifnot(is_string(saved$name), !anyNA(values))
  list(name = saved$name, values = values)
}

parse_typed <- function(values, saved) {
  text <- function() json_vector(values, "character")
  switch(saved$type,
    integer = narrowest_integers(unlist(values)),
    number = json_vector(values, "double"),
    boolean = json_vector(values, "logical"),
    date = as.Date(text(), format = "%Y-%m-%d"),
    datetime = saved_moments(text(), saved[["zone"]]),
    text()
  )
}

narrowest_integers <- function(values) {
  fits <- is.numeric(values) && all(abs(values) <= .Machine$integer.max)
  if (fits) as.integer(values) else values
}

saved_moments <- function(text, zone) {
  clock <- sub("(T[0-9:.]+).*", "\\1", text)
  offset <- vapply(strsplit(substring(text, nchar(clock) + 2), ":"), function(parts) {
    sum(as.double(parts) * c(3600, 60, 1)[seq_along(parts)])
  }, 0) * ifelse(substr(text, nchar(clock) + 1, nchar(clock) + 1) == "-", -1, 1)
  read_clock <- function(zone) as.POSIXct(clock, zone, format = "%Y-%m-%dT%H:%M:%OS")
  moments <- read_clock("UTC") - offset
  # Python also has zones that are a bare offset. The instants are the same in UTC.
  if (!isTRUE(zone %in% OlsonNames())) {
    return(moments)
  }
  moments <- .POSIXct(moments, zone)
  # Old offsets lose their seconds or differ between tables, and a period is known by its clock.
  shifted <- format(moments, "%Y-%m-%dT%H:%M:%S") != substr(clock, 1, 19)
  by_clock <- read_clock(zone)
  replace(moments, shifted & !is.na(by_clock), by_clock[shifted & !is.na(by_clock)])
}
