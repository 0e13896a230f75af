# Points R at an empty repository, so that checks and installs use only what is on the machine.
local({
  folder <- file.path(tempdir(), "repository")
  dir.create(file.path(folder, "src", "contrib"), recursive = TRUE)
  file.create(file.path(folder, "src", "contrib", "PACKAGES"))
  url <- paste0("file://", folder)
  options(repos = c(CRAN = url, BioCsoft = url, BioCann = url, BioCexp = url))
  Sys.setenv(R_CRAN_WEB = url)
})
