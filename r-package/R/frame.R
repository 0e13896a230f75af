# The user's data as a plain list of columns, with the names of the index that it carries, if any.
# No column is copied.
read_frame <- function(data, argument = "data") {
  if (!is.data.frame(data)) {
    stop_input(
      "`", argument, "` must be a data frame, not ", class(data)[1],
      ". Convert it with as.data.frame()."
    )
  }
  columns <- stats::setNames(.subset(data, seq_along(data)), as_utf8(names(data)))
  index <- if (inherits(data, "pdata.frame")) as.list(unclass(attr(data, "index")))
  names(index) <- if (!is.null(index)) as_utf8(names(index))
  list(
    columns = c(columns, index[setdiff(names(index), names(columns))]),
    rows = nrow(data),
    index_names = names(index)
  )
}

# The column that an argument such as `unit` names.
named_column <- function(frame, name, argument) {
  if (!is_string(name)) {
    stop_input(
      "`", argument, "` must be the name of a column, in quotes, as in ", argument, " = \"",
      names(frame$columns)[1], "\"."
    )
  }
  column <- frame_column(frame, as_utf8(name))
  if (!is.atomic(column) || !is.null(dim(column))) {
    stop_input("`", name, "` must have one plain value per row to serve as `", argument, "`.")
  }
  column
}

frame_column <- function(frame, name) {
  found <- which(names(frame$columns) == name)
  if (length(found) == 0) {
    stop_unknown_column(frame, name)
  }
  if (length(found) > 1) {
    stop_input("The data have ", length(found), " columns named `", name, "`. Keep one.")
  }
  plain_column(frame$columns[[found]])
}

plain_column <- function(column) {
  wrappers <- c("pseries", "AsIs", "ts")
  if (inherits(column, wrappers)) {
    oldClass(column) <- setdiff(oldClass(column), c(wrappers, "numeric", typeof(column)))
    attr(column, "index") <- NULL
    attr(column, "tsp") <- NULL
  }
  # Without its methods, an integer64 would pass for a tiny double.
  if (inherits(column, "integer64")) {
    loadNamespace("bit64")
  }
  if (inherits(column, "POSIXlt")) as.POSIXct(column) else column
}

stop_unknown_column <- function(frame, name) {
  known <- names(frame$columns)
  distance <- utils::adist(name, known, ignore.case = TRUE)
  hint <- if (length(known) > 0 && min(distance) <= min(2, nchar(name) / 3)) {
    paste0("Did you mean `", known[which.min(distance)], "`?")
  } else {
    paste0("Use one of ", quoted(utils::head(known, 20), "`"), if (length(known) > 20) ", ...", ".")
  }
  stop_input("`", name, "` is not a column of the data. ", hint)
}

# A column as bare doubles. `remedy` says what to do about one that does not hold numbers.
as_numbers <- function(values, name, remedy = "Convert it.") {
  if (is.numeric(values) || is.logical(values)) {
    return(as.double(values))
  }
  what <- if (is.character(values)) "text" else paste("of class", class(values)[1])
  example <- if (is.character(values) || is.factor(values)) telling_value(as.character(values))
  stop_input("`", name, "` is ", what, ", not numbers", example, ". ", remedy)
}

# The first value that does not read as a number is the one that the user has to mend.
telling_value <- function(text) {
  text <- text[!is.na(text)]
  shown <- c(text[is.na(suppressWarnings(as.numeric(text)))], text)
  if (length(shown) > 0) paste0(" (first value: \"", shown[1], "\")")
}
