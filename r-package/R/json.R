# Writes JSON. A vector of length one is a scalar unless it is in I(), and NULL entries of named
# lists are dropped unless `keep_null`.
to_json <- function(value, keep_null = FALSE) {
  text <- jsonlite::toJSON(
    prepare_json(value, keep_null),
    auto_unbox = TRUE, json_verbatim = TRUE, null = "null", na = "null"
  )
  unclass(text)
}

from_json <- function(text) {
  jsonlite::parse_json(text)
}

prepare_json <- function(value, keep_null) {
  if (is.list(value)) {
    if (!keep_null && !is.null(names(value))) {
      value <- value[!vapply(value, is.null, NA)]
    }
    lapply(value, prepare_json, keep_null)
  } else if (is.double(value)) {
    json_doubles(value)
  } else if (is.character(value)) {
    as_utf8(value)
  } else {
    value
  }
}

# jsonlite writes 15 digits at most, and a double needs 17 to be read back exactly.
json_doubles <- function(values) {
  text <- sprintf("%.17g", values)
  text[is.na(values)] <- "\"NaN\""
  infinite <- is.infinite(values)
  text[infinite] <- paste0("\"", text[infinite], "\"")
  if (length(values) != 1 || inherits(values, "AsIs")) {
    text <- paste0("[", paste(text, collapse = ","), "]")
  }
  structure(text, class = "json")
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
