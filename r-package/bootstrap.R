# Prepares a checkout for R CMD build, so that the source package holds the jar and its sources.

# The files under java/ are links to the core. Where git cannot make links, copy in their place.
if (!dir.exists("java/src/main")) {
  unlink(c("java/pom.xml", "java/src/main"))
  stopifnot(
    file.copy("../java-core/pom.xml", "java"),
    file.copy("../java-core/src/main", "java/src", recursive = TRUE)
  )
}
source("tools/bundle-jar.R")
