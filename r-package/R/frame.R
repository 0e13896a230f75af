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
    index_names = names(index),
    read = new.env(parent = emptyenv())
  )
}

# Blames a failure of `code` on a column that was read and holds nothing, if there is one. Such a
# column is no error in itself, since the formula may fill it in.
naming_empty_columns <- function(frame, code) {
  withCallingHandlers(code, panelbreaks_error = function(error) {
    empty <- Filter(function(name) is_empty_column(frame$columns[[name]]), frame$read$names)
    if (length(empty) > 0) {
      several <- length(empty) > 1
      stop_input(
        quoted(empty, "`"), if (several) " are" else " is", " missing in every row, so no row is ",
        "complete. Leave ", if (several) "them" else "it", " out, or check how the data were ",
        "read or merged."
      )
    }
  })
}

is_empty_column <- function(column) {
  column <- plain_column(column)
  all(is.na(column)) || is.character(column) && !any(grepl("\\S", column, useBytes = TRUE))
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
  if (inherits(column, "haven_labelled")) with_labels_for_tables(column) else column
}

# The unit column of one series, which has none. Every frame has it, with one value.
series_column <- "(series)"

# The arguments with that unit, where neither they nor the frame name another.
as_one_series <- function(arguments, frame) {
  if (is.null(arguments$unit) && is.null(frame$index_names) && !is.null(arguments$time)) {
    arguments$unit <- series_column
  }
  arguments
}

frame_column <- function(frame, name) {
  if (name == series_column) {
    return(rep(1L, frame$rows))
  }
  found <- which(names(frame$columns) == name)
  if (length(found) == 0) {
    stop_unknown_column(frame, name)
  }
  if (length(found) > 1) {
    stop_input("The data have ", length(found), " columns named `", name, "`. Keep one.")
  }
  column <- plain_column(frame$columns[[found]])
  frame$read$names <- union(frame$read$names, name)
  column
}

plain_column <- function(column) {
  wrappers <- c("pseries", "AsIs", "ts")
  if (inherits(column, wrappers)) {
    oldClass(column) <- setdiff(oldClass(column), c(wrappers, "numeric", typeof(column)))
    attr(column, "index") <- NULL
    attr(column, "tsp") <- NULL
  }
  if (inherits(column, c("haven_labelled", "haven_labelled_spss"))) {
    column <- plain_labelled(column)
  }
  # Without its methods, an integer64 would pass for a tiny double.
  if (inherits(column, "integer64") && !requireNamespace("bit64", quietly = TRUE)) {
    stop_input("The data have a column of class integer64. Install the bit64 package to read it.")
  }
  if (inherits(column, "POSIXlt")) as.POSIXct(column) else column
}

# A column from Stata, SPSS or SAS, with NA for the values that it declares missing. It leaves
# vctrs, which refuses arithmetic unless haven is loaded, but keeps what as_factor() reads.
plain_labelled <- function(column) {
  values <- as.vector(unclass(column))
  range <- attr(column, "na_range", exact = TRUE)
  values[values %in% attr(column, "na_values", exact = TRUE)] <- NA
  if (!is.null(range)) {
    values[which(values >= range[1] & values <= range[2])] <- NA
  }
  structure(values,
    labels = attr(column, "labels", exact = TRUE), label = attr(column, "label", exact = TRUE),
    class = c("panelbreaks_labelled", "haven_labelled", class(values))
  )
}

# Some of its rows keep the labels, as they would with haven.
#' @export
`[.panelbreaks_labelled` <- function(x, ...) {
  structure(NextMethod(), labels = attr(x, "labels", exact = TRUE), class = oldClass(x))
}

# Units and dates come back in the tables, where labels need haven's methods.
with_labels_for_tables <- function(column) {
  if (isNamespaceLoaded("haven")) {
    structure(column, class = c("haven_labelled", "vctrs_vctr", typeof(column)))
  } else {
    as.vector(unclass(column))
  }
}

stop_unknown_column <- function(frame, name) {
  known <- names(frame$columns)
  distance <- utils::adist(name, known, ignore.case = TRUE)
  # read.csv() puts dots for the separators that it did not split on.
  unsplit <- length(known) == 1 && name %in% strsplit(known, "[.;\t|,]")[[1]]
  hint <- if (unsplit) {
    paste0("Their one column is `", known, "`: read the file with its own `sep`, such as \";\".")
  } else if (length(known) > 0 && min(distance) <= min(2, nchar(name) / 3)) {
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
  if (is.character(values) || is.factor(values)) {
    stop_input(text_complaint(values, name, remedy))
  }
  stop_input("`", name, "` is of class ", class(values)[1], ", not numbers. ", remedy)
}
