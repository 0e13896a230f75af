# Calls the core inside Spark's driver. A sparklyr table proves that sparklyr is installed, so the
# package need not name it.
door_class <- "org.panelbreaks.spark.SparkDoor"

is_spark <- function(data) {
  inherits(data, "tbl_spark")
}

sparklyr_call <- function(name, ...) {
  getExportedValue("sparklyr", name)(...)
}

# An interrupt in mid-call would leave its reply in sparklyr's socket.
on_driver <- function(object, method, ...) {
  suspendInterrupts(sparklyr_call("invoke", object, method, ...))
}

# One fit's requests on one table, and then its tables of results.
open_door <- function(data) {
  if (inherits(data, "tbl_pyspark")) {
    stop_input(
      "`data` is a Spark Connect table, through which no code can reach the executors. Connect ",
      "without that `method`, or collect() the data."
    )
  }
  connection <- running_spark(data)
  door <- on_driver(load_door_class(connection), "newInstance")
  on_driver(door, "open", sparklyr_call("spark_dataframe", data))
  door
}

running_spark <- function(object) {
  connection <- sparklyr_call("spark_connection", object)
  if (!isTRUE(tryCatch(sparklyr_call("connection_is_open", connection), error = identity))) {
    stop_input("The Spark session has stopped. Start one, and read the data anew.")
  }
  connection
}

# Hands the jars to the driver and the executors, unless the session has them.
load_door_class <- function(connection) {
  version <- sparklyr_call(
    "invoke_static", connection, "java.lang.System", "getProperty", "java.specification.version"
  )
  if (as.numeric(version) < 17) {
    stop_input(
      "Spark runs on Java ", version, ", and panelbreaks needs 17 or later. Set JAVA_HOME to a ",
      "newer Java, on the executors too."
    )
  }
  state <- on_driver(sparklyr_call("spark_session", connection), "sharedState")
  loader <- on_driver(state, "jarClassLoader")
  if (is.null(on_driver(loader, "getResource", paste0(chartr(".", "/", door_class), ".class")))) {
    jars <- c(find_jar(), file.path(dirname(find_jar()), "panelbreaks-spark.jar"))
    if (!file.exists(jars[2])) {
      stop_input(jars[2], " is missing. Install the package that scripts/package builds.")
    }
    tryCatch(add_jars(connection, loader, jars), error = function(error) {
      stop_input(
        "This Spark session takes no further jars. Start it with `spark.jars` set to ",
        paste(jars, collapse = ","), "."
      )
    })
  }
  on_driver(loader, "loadClass", door_class)
}

add_jars <- function(connection, loader, jars) {
  for (jar in jars) {
    address <- on_driver(sparklyr_call("invoke_new", connection, "java.io.File", jar), "toURI")
    on_driver(sparklyr_call("java_context", connection), "addJar", on_driver(address, "toString"))
    on_driver(loader, "addURL", on_driver(address, "toURL"))
  }
  on_driver(loader, "loadClass", door_class)
}

# As `run_job`, for a request on the door's table.
run_on_spark <- function(door, request, progress = NULL) {
  bar <- progress_bar(progress)
  on.exit(bar$close())
  on_driver(door, "start", to_json(request))
  state <- final_state(function() on_driver(door, "poll", poll_millis), bar)
  if (identical(state$kind, "memory")) {
    stop_input(state$message, " Raise `spark.driver.memory`.")
  }
  fetch <- function(name) {
    bytes <- on_driver(door, "bytes", name)
    readBin(bytes, "double", length(bytes) / 8, endian = "big")
  }
  outputs <- lapply(stats::setNames(nm = names(finished(state)$arrays)), fetch)
  list(result = state$result, arrays = outputs)
}
