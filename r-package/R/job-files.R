# rJava copies an array three times on its way, and Java's heap then holds it. So large arrays go
# through files in R's private temporary folder, or through rJava where that has no room.

# About 8 MB. Below that, either way takes a few milliseconds.
fewest_filed_values <- 1e6

# What serialize() puts before a vector's values: its format, three versions, a type and a length.
serial_header_bytes <- 22

suits_files <- function(arrays) {
  sum(as.double(lengths(arrays))) >= fewest_filed_values && .Platform$endian == "little" &&
    is_ascii(tempdir())
}

# Gives the request's `files`, or NULL if the arrays could not be written. The output overwrites the
# doubles, which is twice as quick as filling a new file.
write_arrays <- function(arrays, paths) {
  codes <- vapply(arrays, is.integer, NA)
  places <- c(
    write_file(arrays[!codes], paths[1], "double", 8),
    write_file(arrays[codes], paths[2], "code", 4)
  )
  if (length(places) == length(arrays)) list(output = paths[1], arrays = places)
}

write_file <- function(arrays, path, type, width) {
  bytes <- width * lengths(arrays)
  write_all <- function() {
    connection <- file(path, "wb")
    on.exit(close(connection))
    # Unlike writeBin(), this makes no copy.
    for (values in arrays) serialize(values, connection, xdr = FALSE, version = 2)
  }
  try(suppressWarnings(write_all()), silent = TRUE)
  if (isTRUE(file.size(path) == sum(serial_header_bytes + bytes))) {
    Map(
      function(values, offset) {
        list(file = path, type = type, offset = offset, length = length(values))
      },
      arrays, cumsum(serial_header_bytes + bytes) - bytes
    )
  }
}

# The core writes its arrays end to end, in the order of the layout.
read_arrays <- function(path, layout) {
  connection <- file(path, "rb")
  on.exit(close(connection))
  lapply(layout, function(place) readBin(connection, "double", place$length))
}
