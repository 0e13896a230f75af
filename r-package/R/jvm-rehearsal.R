# A JVM that cannot start ends or hangs the process that it is in. So it is tried in one of its own
# first, where its reason can be read.

rehearsal_seconds <- 60

# Address space that Java takes after it has started: the C library reserves 64 MB for each of
# about 16 threads, and Java crashes if that leaves it none.
later_kilobytes <- 16 * 64 * 1024

want_of_memory <- "Could not (reserve|allocate)|insufficient memory|OutOfMemory|Failed to start"

rehearse_jvm <- function(parameters) {
  java <- java_launcher()
  if (is.null(java)) {
    return(invisible())
  }
  run <- run_launcher(java, c("-XX:+PrintCommandLineFlags", parameters))
  room <- spare_address_space()
  if (!run$failed && !is.null(room)) {
    # Java sizes its heap by the limit, unaware of what R has taken. Try that heap in what is left.
    heap <- regmatches(run$said, regexpr("-XX:MaxHeapSize=[0-9]+", run$said, useBytes = TRUE))
    run <- run_launcher(java, c(parameters, heap), room)
  }
  if (run$failed) {
    stop_on_rehearsal(run$said)
  }
}

stop_on_rehearsal <- function(said) {
  noise <- "^#? *$|PrintCommandLineFlags|An error report file|/crash$|A fatal exception has"
  said <- sub("^# *", "", said[!grepl(noise, said, useBytes = TRUE)], useBytes = TRUE)
  said <- if (length(said) > 0) utils::head(said, 10) else "(nothing)"
  remedy <- if (any(grepl(want_of_memory, said, useBytes = TRUE))) {
    paste(
      "Ask for a smaller heap, as with Sys.setenv(PANELBREAKS_HEAP = \"512m\"), or raise any",
      "limit on R's memory (ulimit -v)."
    )
  } else {
    "Correct options(java.parameters), JAVA_TOOL_OPTIONS or _JAVA_OPTIONS, and call again."
  }
  stop_input("Java cannot start. It said:\n", paste(said, collapse = "\n"), "\n", remedy)
}

# Starts Java and lets it end, in at most `room` kilobytes of address space.
run_launcher <- function(java, parameters, room = NULL) {
  folder <- tempfile("java")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  # In a file the options reach the JVM as rJava passes them, unread by the launcher.
  options <- file.path(folder, "options")
  crash <- c(paste0("-XX:ErrorFile=", file.path(folder, "crash")), "-XX:-CreateCoredumpOnCrash")
  writeLines(paste0("\"", gsub("\"", "\"'\"'\"", c(crash, parameters)), "\""), options)
  command <- c(java, paste0("-XX:VMOptionsFile=", options), "-version")
  if (!is.null(room)) {
    command <- c("/bin/sh", "-c", sprintf("ulimit -v %.0f; exec \"$@\"", room), "sh", command)
  }
  # With a timeout, R cannot run a command that its locale cannot spell.
  timeout <- if (all(is_ascii(command))) rehearsal_seconds else 0
  # The launcher alone reads this variable, so it has no bearing on rJava.
  said <- with_setting("JDK_JAVA_OPTIONS", NA, suppressWarnings(
    system2(command[1], shQuote(command[-1]), stdout = TRUE, stderr = TRUE, timeout = timeout)
  ))
  list(said = said, failed = !is.null(attr(said, "status")))
}

# The `java` of the JVM that rJava has loaded, or NULL.
java_launcher <- function() {
  loaded <- grep("/lib/[^/]+/libjvm[.]so$", own_process("maps"), value = TRUE, useBytes = TRUE)
  home <- if (length(loaded) > 0) {
    sub("^[^/]*(.*)/lib/[^/]+/libjvm[.]so$", "\\1", loaded[1], useBytes = TRUE)
  } else {
    Sys.getenv("JAVA_HOME")
  }
  found <- if (nzchar(home)) file.path(home, "bin", c("java", "java.exe")) else Sys.which("java")
  Find(file.exists, unname(found))
}

# The kilobytes that `ulimit -v` leaves to a JVM inside this process, or NULL without a limit.
spare_address_space <- function() {
  figure <- function(file, name) {
    line <- grep(paste0("^", name, "\\s+[0-9]"), own_process(file), value = TRUE, useBytes = TRUE)
    as.double(sub("^\\D+([0-9]+).*", "\\1", line))
  }
  room <- figure("limits", "Max address space") / 1024 - figure("status", "VmSize:")
  if (length(room) == 1) max(room - later_kilobytes, later_kilobytes)
}

# What Linux says of this process. Other systems say nothing.
own_process <- function(file) {
  path <- file.path("/proc/self", file)
  if (file.exists(path)) readLines(path) else character()
}

# Evaluates `code` with an environment variable set, or unset for NA.
with_setting <- function(name, value, code) {
  set <- function(value) {
    setting <- stats::setNames(list(value), name)
    if (is.na(value)) Sys.unsetenv(name) else do.call(Sys.setenv, setting)
  }
  before <- Sys.getenv(name, NA)
  on.exit(set(before))
  set(value)
  code
}
