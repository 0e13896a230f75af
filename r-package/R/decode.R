# The values that a slice of the reply points to, with NaN where they are missing.
read_slice <- function(slice, arrays) {
  if (is.null(slice)) {
    return(NULL)
  }
  values <- arrays[[slice$array]]
  if (slice$length == length(values)) values else values[slice$from + seq_len(slice$length)]
}

# The R type that holds each type of column. Units, times and known groups are codes from 0.
column_modes <- c(
  number = "double", integer = "integer", boolean = "logical", text = "character",
  unit = "integer", time = "integer", group = "integer"
)

# Gives a table's columns their values, as R vectors.
read_columns <- function(columns, arrays) {
  lapply(columns, function(column) {
    column$values <- if (column$type == "text") {
      json_vector(column$values, "character")
    } else {
      as.vector(nan_to_na(read_slice(column$values, arrays)), column_modes[[column$type]])
    }
    column
  })
}

# Makes a data frame of columns that have been read. `index` holds the distinct units, times and
# known groups that codes stand for.
as_table <- function(columns, index = list()) {
  values <- lapply(columns, function(column) {
    labels <- index[[column$type]]$values
    if (is.null(labels)) column$values else labels[column$values + 1L]
  })
  names(values) <- vapply(columns, `[[`, "", "name")
  list2DF(values)
}

decode_table <- function(columns, arrays) {
  as_table(read_columns(columns, arrays))
}

nan_to_na <- function(values) {
  if (anyNA(values)) values[is.na(values)] <- NA
  values
}
