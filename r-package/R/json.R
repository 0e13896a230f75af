# Writes JSON. A vector of length one is a scalar unless it is in I(), and NULL entries of named
# lists are dropped unless `keep_null`. jsonlite's writer will not do: it keeps 15 digits where a
# double needs 17, and it would take a fifth of a small fit's time.
to_json <- function(value, keep_null = FALSE) {
  if (is.null(value)) {
    return("null")
  }
  if (!is.list(value)) {
    items <- json_scalars(value)
    return(if (length(value) == 1 && !inherits(value, "AsIs")) items else enclosed("[", items, "]"))
  }
  items <- vapply(value, to_json, "", keep_null, USE.NAMES = FALSE)
  if (is.null(names(value))) {
    return(enclosed("[", items, "]"))
  }
  entries <- paste0(json_strings(names(value)), ":", items, recycle0 = TRUE)
  enclosed("{", entries[keep_null | items != "null"], "}")
}

enclosed <- function(open, items, close) {
  paste0(open, paste(items, collapse = ","), close)
}

json_scalars <- function(values) {
  if (is.double(values)) {
    text <- sprintf("%.17g", values)
    tagged <- !is.finite(values)
    text[tagged] <- paste0("\"", sub("NA", "NaN", text[tagged], fixed = TRUE), "\"")
    return(text)
  }
  text <- if (is.integer(values)) {
    sprintf("%d", values)
  } else if (is.logical(values)) {
    c("false", "true")[values + 1]
  } else {
    json_strings(as.character(values))
  }
  text[is.na(values)] <- "null"
  text
}

json_strings <- function(text) {
  text <- as_utf8(text)
  special <- grepl("[\001-\037\"\\\\]", text, perl = TRUE, useBytes = TRUE)
  strings <- paste0("\"", text, "\"", recycle0 = TRUE)
  if (any(special)) {
    strings[special] <- vapply(text[special], jsonlite::toJSON, "", auto_unbox = TRUE)
  }
  strings
}

from_json <- function(text) {
  jsonlite::parse_json(text)
}

# A parsed JSON array as a vector, with NA for null.
json_vector <- function(values, mode) {
  values[lengths(values) == 0] <- list(NA)
  if (mode == "double") {
    tagged <- vapply(values, is.character, NA)
    values[tagged] <- c("NaN" = NA, "Inf" = Inf, "-Inf" = -Inf)[unlist(values[tagged])]
  }
  as.vector(unlist(values, use.names = FALSE), mode)
}

# In the C locale R cannot convert text that it read from a UTF-8 file, so mark that as it stands.
as_utf8 <- function(text) {
  if (!l10n_info()[["UTF-8"]] && length(text) > 0) {
    unreadable <- Encoding(text) == "unknown" & is.na(iconv(text, "", "UTF-8")) & validUTF8(text)
    if (any(unreadable)) {
      Encoding(text[unreadable]) <- "UTF-8"
    }
  }
  enc2utf8(text)
}
