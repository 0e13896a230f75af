# Puts the core's jar in inst/java: the one that PANELBREAKS_JAR names, or else one built from the
# sources under java/. A jar that was made from these very sources is kept, so a built source
# package installs without Maven. The Spark module's jar goes along, if it lies beside the core's.
# Runs from the package's folder.

sources_checksum <- function() {
  files <- c("java/pom.xml", list.files("java/src/main", recursive = TRUE, full.names = TRUE))
  unname(tools::md5sum(sort(files, method = "radix")))
}

build_jar <- function() {
  if (!dir.exists("java/src/main")) {
    stop("The Java sources are not under java/. Run `Rscript bootstrap.R` in r-package of a ",
      "whole checkout, then install again.", call. = FALSE)
  }
  maven <- Sys.which("mvn")
  if (!nzchar(maven)) {
    stop("Installing panelbreaks from git builds its Java core, but Maven (mvn) is not on the ",
      "PATH. Install Maven and a JDK 17 or later, or install a built source package.",
      call. = FALSE)
  }
  folder <- tempfile("core")
  dir.create(folder)
  file.copy(c("java/pom.xml", "java/src"), folder, recursive = TRUE)
  message("Building the Java core with Maven")
  pom <- shQuote(file.path(folder, "pom.xml"))
  if (system2(maven, c("-B", "-q", "-Dmaven.test.skip=true", "-f", pom, "package")) != 0) {
    stop("Maven could not build the Java core. It needs a JDK 17 or later.", call. = FALSE)
  }
  file.path(folder, "target", "panelbreaks.jar")
}

bundle_jar <- function(jar = "inst/java/panelbreaks.jar", stamp = "inst/java/sources.md5") {
  given <- Sys.getenv("PANELBREAKS_JAR")
  current <- all(file.exists(jar, stamp)) && identical(readLines(stamp), sources_checksum())
  if (current && !nzchar(given)) {
    return(invisible())
  }
  from <- if (nzchar(given)) given else build_jar()
  dir.create(dirname(jar), recursive = TRUE, showWarnings = FALSE)
  if (!file.copy(from, jar, overwrite = TRUE)) {
    stop("Cannot copy the jar ", from, " into the package.", call. = FALSE)
  }
  file.copy(file.path(dirname(from), "panelbreaks-spark.jar"), dirname(jar), overwrite = TRUE)
  # The bundled libraries' terms go where they can be read without opening the jar.
  terms <- paste0("META-INF/", c("THIRD-PARTY.txt", "LICENSE", "NOTICE"))
  utils::unzip(jar, terms, junkpaths = TRUE, exdir = "inst/licences")
  writeLines(sources_checksum(), stamp)
}

bundle_jar()
