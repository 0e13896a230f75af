# Splits a column of labels into its distinct `values`, in the user's type, and a code per row.
# Codes count from 1 here, with NA where the label is missing or empty.
factorise <- function(column, name) {
  if (inherits(column, "integer64")) {
    coded <- code_keys(label_keys(column))
    values <- column[match(seq_along(coded$distinct), coded$codes)]
  } else {
    keys <- as.vector(unclass(column))
    if (is.factor(column) && any(is_blank(levels(column)))) {
      keys[is_blank(levels(column))[keys]] <- NA
    }
    coded <- code_keys(keys)
    values <- coded$distinct
    if (is.object(column)) {
      attributes(values) <- attributes(column)[names(attributes(column)) != "names"]
    }
  }
  if (is.double(coded$distinct) && any(is.infinite(coded$distinct))) {
    stop_input("`", name, "` has an infinite value. Correct it, or drop those rows.")
  }
  list(name = as_utf8(name), values = values, codes = coded$codes)
}

code_keys <- function(keys) {
  least <- if (is.integer(keys)) suppressWarnings(min(keys, na.rm = TRUE))
  span <- if (is.integer(least)) max(keys, na.rm = TRUE) - as.double(least)
  if (isTRUE(span <= length(keys))) {
    # Counting is several times faster than hashing. The places are a copy even where they equal the
    # keys, since data.table would sort the caller's column in place.
    places <- keys - least + 1L
    present <- tabulate(places, span + 1) > 0
    codes <- if (all(present)) places else cumsum(present)[places]
    return(list(distinct = which(present) - 1L + least, codes = codes))
  }
  # unique() makes a table as large as its input, and a sample of a panel holds most of its labels.
  distinct <- distinct_labels(keys[seq.int(1L, by = 11L, length.out = length(keys) %/% 11L)])
  codes <- match(keys, distinct)
  if (anyNA(codes)) {
    rest <- which(is.na(codes))
    distinct <- c(distinct, distinct_labels(keys[rest]))
    codes[rest] <- match(keys[rest], distinct)
  }
  list(distinct = distinct, codes = codes)
}

distinct_labels <- function(keys) {
  keys <- unique(keys)
  keys[!is_blank(keys)]
}

is_blank <- function(labels) {
  if (is.character(labels)) is.na(labels) | labels == "" else is.na(labels)
}

# Codes as the core and saved fits have them: from 0, with -1 for missing.
core_codes <- function(codes) {
  codes <- codes - 1L
  if (anyNA(codes)) codes[is.na(codes)] <- -1L
  codes
}

# Labels as the core takes them: doubles where they are numbers, and otherwise UTF-8 text.
label_keys <- function(values) {
  if (inherits(values, "POSIXct")) {
    iso_timestamps(values)
  } else if (inherits(values, "Date")) {
    format(values, "%Y-%m-%d")
  } else if (inherits(values, "integer64")) {
    exact <- all(abs(values) <= 2^53, na.rm = TRUE)
    if (exact) as.double(values) else as.character(values)
  } else if (is.factor(values)) {
    level_keys(levels(values))[as.integer(values)]
  } else if (is.numeric(unclass(values))) {
    as.double(unclass(values))
  } else {
    as_utf8(as.character(values))
  }
}

# A factor made from numbers, as a pdata.frame's index is, must order as those numbers do.
level_keys <- function(levels) {
  numbers <- suppressWarnings(as.numeric(levels))
  spelled <- levels == as.character(numbers) | levels == sprintf("%.0f", numbers)
  if (all(is.finite(numbers) & spelled)) numbers else as_utf8(levels)
}

# Finds labels among the known ones, also where one side has numbers as text.
match_labels <- function(values, known) {
  if (inherits(values, "POSIXct") && inherits(known, "POSIXct")) {
    return(match(microseconds(values), microseconds(known)))
  }
  values <- label_keys(values)
  known <- label_keys(known)
  if (is.character(values) != is.character(known)) {
    values <- suppressWarnings(as.numeric(values))
    known <- suppressWarnings(as.numeric(known))
  }
  match(values, known, incomparables = NA)
}
