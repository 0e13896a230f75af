# The R blocks of a page, in order.
r_blocks <- function(path) {
  lines <- readLines(path, encoding = "UTF-8")
  fences <- matrix(grep("^ *```", lines), nrow = 2)
  of_r <- which(grepl("^ *```[rR] *$", lines[fences[1, ]]))
  lapply(of_r, function(block) parse(text = lines[(fences[1, block] + 1):(fences[2, block] - 1)]))
}

# Installation commands have a test of their own.
installs <- function(block) {
  any(c("install.packages", "install_git", "install_github", "install_local") %in% all.names(block))
}

pages <- c(
  list.files(checkout, "^README[.]md$"),
  file.path("docs", list.files(file.path(checkout, "docs"), "[.]md$", recursive = TRUE))
)
# Its examples need a session, so tests/spark runs them.
pages <- setdiff(pages, "docs/spark.md")
examples <- lapply(stats::setNames(nm = pages), function(page) {
  Filter(Negate(installs), r_blocks(file.path(checkout, page)))
})

test_that("the README has an example in R", {
  expect_gt(length(examples[["README.md"]]), 0)
})

for (page in names(Filter(length, examples))) {
  test_that(paste("the R examples of", page, "run"), {
    withr::local_dir(withr::local_tempdir())
    withr::local_pdf(NULL)
    withr::defer(future::plan("sequential"))
    session <- new.env(parent = globalenv())
    for (block in examples[[page]]) {
      run <- function() source(exprs = block, local = session, print.eval = TRUE)
      expect_no_error(utils::capture.output(quietly(run())))
    }
  })
}
