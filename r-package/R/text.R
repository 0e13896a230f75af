# Says why a column of text is not numbers, and how to read it so that it is.

# More words than this are a column of labels, not marks of missing values.
most_markers <- 5

spellings <- c(
  decimal_comma = "^[-+]?(\\d*|[1-9]\\d{0,2}(\\.\\d{3})+),\\d+([eE][-+]?\\d+)?$",
  thousands_comma = "^[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?$",
  thousands_point = "^[-+]?[1-9]\\d{0,2}(\\.\\d{3})+(,\\d+)?$",
  with_signs = "^[^A-Za-z]*$",
  date = "^\\d+[-/:]\\d",
  usual_marker = "(?i)^([[:punct:] ]*|\\.[a-z]|#.*|n\\.?/?a\\.?|null|none|missing)$"
)

all_spelled <- function(text, ...) {
  all(grepl(paste(spellings[c(...)], collapse = "|"), text, perl = TRUE, useBytes = TRUE))
}

# The error's message. `remedy` serves where the text is not numbers that were misread.
text_complaint <- function(values, name, remedy) {
  opening <- paste0("`", name, "` is ", if (is.factor(values)) "a factor" else "text")
  conversion <- if (is.factor(values)) "as.numeric(as.character(...))" else "as.numeric()"
  values <- as.character(values)
  distinct <- unique(values[!is.na(values)])
  # as.numeric() stops at bytes that the locale cannot read, and no number has any.
  bad <- distinct[is.na(suppressWarnings(as.numeric(iconv(distinct, "latin1", "ASCII", "?"))))]
  if (length(bad) == 0) {
    return(paste0(
      opening, ", not numbers, though every value reads as one. ", remedy, " ", conversion,
      " converts it."
    ))
  }
  rows <- which(values %in% bad)
  remedies <- text_remedies(bad, name, some_read = length(bad) < length(distinct))
  paste0(
    opening, ", not numbers (first value: ", encodeString(values[rows[1]], quote = "\""),
    ", in row ", rows[1], "; unreadable: ", length(rows), " of ", length(values), " rows). ",
    paste(remedies %||% remedy, collapse = " ")
  )
}

text_remedies <- function(bad, name, some_read) {
  # Digits of any script make a figure, except in a spreadsheet's #DIV/0!.
  has_digit <- grepl("(?s)^(?!#).*\\p{Nd}", iconv(bad, "UTF-8", "UTF-8", "?"), perl = TRUE)
  words <- bad[bad != name & !has_digit]
  figures <- gsub("^\\s+|\\s+$", "", bad[bad != name & has_digit], useBytes = TRUE)
  spelling <- if (length(figures) > 0) spelling_remedy(figures)
  numeric <- some_read || !is.null(spelling)
  marks <- length(words) %in% seq_len(most_markers) &&
    (numeric || all_spelled(words, "usual_marker"))
  c(
    spelling,
    if (numeric && name %in% bad) "Drop the rows that repeat the header.",
    if (marks) {
      markers <- toString(encodeString(union("NA", words), quote = "\""))
      paste0("To take marks as missing, read the file with na.strings = c(", markers, ").")
    }
  ) %||% if (some_read) "Correct those values, or make them missing."
}

# The reader's option, or the step, that fits every one of these would-be numbers.
spelling_remedy <- function(figures) {
  commas <- "remove the commas with as.numeric(gsub(\",\", \"\", ...))"
  if (all_spelled(figures, "thousands_comma")) {
    if (all_spelled(figures, "decimal_comma")) {
      paste0(
        "Read the file with dec = \",\" if the comma is a decimal mark, or ", commas,
        " if it separates thousands."
      )
    } else {
      paste0("If they separate thousands, ", commas, ".")
    }
  } else if (all_spelled(figures, "decimal_comma", "thousands_point")) {
    if (any(grepl(".", figures, fixed = TRUE, useBytes = TRUE))) {
      "Remove the points between thousands, then convert it with type.convert(..., dec = \",\")."
    } else {
      "Convert it by reading the file with dec = \",\"."
    }
  } else if (all_spelled(figures, "with_signs") && !all_spelled(figures, "date")) {
    "Write them as plain numbers, such as 1234.5 and -0.2, and convert with as.numeric()."
  }
}
