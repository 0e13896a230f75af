# Java spells paths in the locale that it starts in, which is ASCII if any part of the locale is not
# installed.

is_ascii <- function(text) {
  !grepl("[^\001-\177]", text, useBytes = TRUE)
}

# Evaluates `start` in a locale in which Java can spell these paths.
with_utf8_locale <- function(paths, start) {
  if (all(is_ascii(paths)) || Sys.info()[["sysname"]] %in% c("Windows", "Darwin")) {
    return(start)
  }
  own <- Sys.getlocale("LC_CTYPE")
  with_setting("LC_ALL", if (own %in% c("C", "POSIX")) "C.UTF-8" else own, start)
}

# The jar's path, or that of a copy where the running JVM cannot spell it.
jar_for_java <- function(jar) {
  is_seen <- function(path) {
    rJava::.jcall(rJava::.jnew("java/io/File", as_utf8(path)), "Z", "isFile")
  }
  if (is_ascii(jar) || is_seen(jar)) {
    return(as_utf8(jar))
  }
  copy <- tempfile("panelbreaks", fileext = ".jar")
  if (!file.copy(jar, copy) || !is_seen(copy)) {
    stop_input(
      "Java cannot read the path ", jar, ", since its locale lacks some of those characters. ",
      "Restart R in a UTF-8 locale, or set PANELBREAKS_JAR to a copy with a plain ASCII path."
    )
  }
  as_utf8(copy)
}
