# rJava and the JVM are loaded on first use, never with the package: the heap is fixed when the JVM
# starts, and a process that has started it can no longer fork.
jvm <- new.env(parent = emptyenv())

gateway_class <- "org/panelbreaks/gateway/Gateway"

# Calls a static method of the gateway. `returns` is its JNI signature.
gateway <- function(method, returns, ...) {
  rJava::.jcall(gateway_class, returns, method, ...)
}

start_jvm <- function() {
  if (identical(jvm$pid, Sys.getpid())) {
    return(invisible())
  }
  running <- isNamespaceLoaded("rJava") && rJava::.jniInitialized
  if (running && (!is.null(jvm$pid) || is_forked_worker())) {
    stop_input(
      "panelbreaks cannot run in this forked process, because Java was started before the fork ",
      "and does not survive it. Use separate processes, as with future::plan(\"multisession\") ",
      "or parallel::makeCluster()."
    )
  }
  jar <- find_jar()
  parameters <- if (!running) jvm_parameters()
  tryCatch(loadNamespace("rJava"), error = stop_on_rjava)
  if (!running) {
    with_utf8_locale(c(jar, find.package("rJava")), launch_jvm(parameters))
  }
  rJava::.jpackage("panelbreaks", jars = NULL, morePaths = jar_for_java(jar))
  check_java_version(rJava::.jproperty("java.specification.version"))
  jvm$started_elsewhere <- running && !isTRUE(jvm$launched)
  # Read now, since Java cannot answer when its heap is full.
  runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
  jvm$heap_bytes <- rJava::.jcall(runtime, "J", "maxMemory")
  jvm$jobs <- 0
  jvm$pid <- Sys.getpid()
  invisible()
}

launch_jvm <- function(parameters) {
  rehearse_jvm(parameters)
  tryCatch(rJava::.jinit(parameters = parameters), error = stop_on_rjava)
  jvm$launched <- TRUE
}

stop_on_rjava <- function(error) {
  stop_without_java(paste("Java did not start:", conditionMessage(error)))
}

is_forked_worker <- function() {
  isNamespaceLoaded("parallel") && utils::getFromNamespace("isChild", "parallel")()
}

find_jar <- function() {
  given <- Sys.getenv("PANELBREAKS_JAR")
  if (nzchar(given)) {
    if (!file.exists(given)) {
      stop_input("PANELBREAKS_JAR names ", given, ", which does not exist. Correct it or unset it.")
    }
    return(normalizePath(given))
  }
  bundled <- system.file("java", "panelbreaks.jar", package = "panelbreaks")
  if (!nzchar(bundled)) {
    stop_input(
      "This copy of panelbreaks has no Java core. Install the package again, or set ",
      "PANELBREAKS_JAR to the path of panelbreaks.jar."
    )
  }
  bundled
}

jvm_parameters <- function(heap = Sys.getenv("PANELBREAKS_HEAP"),
                           given = getOption("java.parameters"),
                           rjava_loaded = isNamespaceLoaded("rJava")) {
  # Loading rJava fills the option with a heap that suits no large panel.
  if (rjava_loaded && identical(given, "-Xmx512m")) {
    given <- NULL
  }
  sets_heap <- grepl("^-Xmx|^-XX:Max(HeapSize|RAM)", given)
  sizes <- startsWith(as.character(given), "-Xmx")
  if (nzchar(heap)) {
    given <- c(given[!sets_heap], heap_flag(heap, "PANELBREAKS_HEAP"))
  } else if (any(sizes)) {
    given[sizes] <- vapply(substring(given[sizes], 5), heap_flag, "", "-Xmx in java.parameters")
  } else if (!any(sets_heap)) {
    given <- c(given, "-XX:MaxRAMPercentage=50")
  }
  # -Xrs leaves Ctrl-C to R.
  c("-Xrs", "-XX:-UsePerfData", core_limit(), tuning_flags(given), given)
}

# CRAN allows a check two cores. Java sizes the core's threads and its own by this count.
core_limit <- function(limit = Sys.getenv("_R_CHECK_LIMIT_CORES_")) {
  if (nzchar(limit) && tolower(limit) != "false") "-XX:ActiveProcessorCount=2"
}

# The flags that keep memory low and first calls short, as in Python. They would clash with a
# user's own choice of collector or sizes, and Java would then end the process.
tuning_flags <- function(given, inherited = Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"))) {
  tuned <- any(grepl("^-Xm[sn]|^-XX:(?!MaxRAMPercentage)", given, perl = TRUE)) ||
    any(grepl("-Xm|-XX:", inherited))
  megabytes <- as.numeric(gsub("\\D", "", grep("^-Xmx", given, value = TRUE)))
  if (tuned || any(megabytes < 512)) {
    return(character())
  }
  # Not every JVM has the last ones, but the flag that excuses them would hide a user's typo too.
  plain <- all(grepl("^(-Xmx|-XX:MaxRAMPercentage=|-D|$)", c(given, inherited)))
  c(
    "-XX:+UseSerialGC", "-Xmn64m", "-XX:PretenureSizeThreshold=1m", "-XX:InitialRAMPercentage=0",
    "-XX:MinHeapFreeRatio=20",
    if (plain) c("-XX:+IgnoreUnrecognizedVMOptions", compiler_flags, large_pages())
  )
}

compiler_flags <- c(
  "-XX:InlineSmallCode=1000", "-XX:MaxRecursiveInlineLevel=0", "-XX:MaxInlineLevel=6",
  "-XX:FreqInlineSize=100", "-XX:CompileCommand=quiet",
  "-XX:CompileCommand=dontinline,org.panelbreaks.numerics.Lanes::*"
)

# Java warns where Linux has no such pages.
large_pages <- function(setting = "/sys/kernel/mm/transparent_hugepage/enabled") {
  modes <- if (file.access(setting, 4) == 0) readLines(setting)
  if (any(grepl("[madvise]", modes, fixed = TRUE))) "-XX:+UseTransparentHugePages"
}

heap_flag <- function(size, setting) {
  parts <- regmatches(tolower(size), regexec("^ *([0-9]+) ?([kmgt]?)b? *$", tolower(size)))[[1]]
  megabytes <- as.numeric(parts[2]) * 1024^(match(parts[3], c("", "k", "m", "g", "t")) - 3)
  if (!isTRUE(megabytes >= 16 && megabytes <= 2^24)) {
    stop_input(setting, " must be a size from 16m to 16t, such as 8g, not \"", size, "\".")
  }
  sprintf("-Xmx%.0fm", megabytes)
}

check_java_version <- function(version) {
  if (numeric_version(version) < "17") {
    stop_without_java(paste0("R uses Java ", version, ", which is too old."))
  }
}

stop_without_java <- function(cause) {
  stop_input(
    cause, "\npanelbreaks needs Java 17 or later. Install it, point JAVA_HOME at it, run ",
    "`R CMD javareconf` (not needed on Windows), and restart R."
  )
}

heap_remedy <- function() {
  heap <- jvm$heap_bytes / 2^30
  larger <- ceiling(2 * heap)
  how <- if (jvm$started_elsewhere) {
    paste0(
      "Another package started Java, so restart R and run options(java.parameters = \"-Xmx",
      larger, "g\") before loading any package."
    )
  } else {
    paste0(
      "To raise it, restart R and run Sys.setenv(PANELBREAKS_HEAP = \"", larger,
      "g\") before the first call."
    )
  }
  paste0("Java's heap is ", signif(heap, 2), " GB. ", how)
}
