# Tables for a paper, against the programs that read them.
python <- Sys.getenv("PANELBREAKS_PYTHON", file.path(checkout, ".venv", "bin", "python"))
estimators <- c("common", "grouped", "regrouped", "cce", "effect")
saved <- file.path("..", "saved", paste0("format-1-", estimators, "_breaks.json"))
fits <- stats::setNames(lapply(saved, load_fit), estimators)

panel <- withr::with_seed(1, {
  panel <- expand.grid(year = 2001:2012, firm = 1:50)
  panel$x <- rnorm(nrow(panel))
  shocks <- ifelse(panel$year < 2007, 1, 2) * panel$x + rnorm(nrow(panel))
  panel$y <- ave(shocks, panel$firm, FUN = function(e) stats::filter(e, 0.5, "recursive"))
  panel
})
fits$common <- quietly(
  common_breaks(y ~ l(y) + x, panel, "firm", "year", effects = "time", dates = 2007)
)
fit <- fits$common

test_that("Python writes the same tables and long-run effects", {
  folder <- withr::local_tempdir()
  paths <- c(file.path(folder, "fit.json"), saved[-1])
  save_fit(fit, paths[1])
  expect_equal(system2(python, shQuote(c("tables.py", file.path(folder, "out.json"), paths))), 0)
  theirs <- jsonlite::read_json(file.path(folder, "out.json"), simplifyVector = TRUE)
  ours <- c(
    lapply(c("latex", "markdown", "html"), break_table, fits = unname(fits)),
    lapply(fits, to_latex), lapply(fits, to_markdown, "candidates"),
    list(to_latex(fits$regrouped, "groups"))
  )
  expect_equal(theirs$texts, unname(unlist(ours)))
  expect_equal(theirs$long_run, long_run(fit)$std_error)
  expect_equal(theirs$regimes, unname(lapply(fits, regimes)))
})

hostile <- c(
  "<b>R&D_1 $5%</b>", "a|b *c* {d}\\", "[x] #1 ~y^2^ @z", "`q` --k \"w\" ''", "two\n\nlines"
)
hostile_table <- function(format) {
  labels <- stats::setNames(hostile, c("x", "l(y)", "x1", "x2", "y"))
  break_table(stats::setNames(fits, hostile), format, labels = labels)
}

test_that("the LaTeX compiles with no package, whatever the labels hold", {
  skip_if_not(nzchar(Sys.which("pdflatex")), "pdflatex is not installed")
  withr::local_dir(withr::local_tempdir())
  tables <- c(
    hostile_table("latex"), unlist(lapply(fits, break_table)), to_latex(fit, "estimates"),
    break_table(fit, labels = c(x = "\u0394 C\u00f4te \u2265 \u22121 \u20ac", y = "\u03b2\u00b2"))
  )
  lines <- c("\\documentclass{article}\\begin{document}", tables, "\\end{document}")
  writeLines(enc2utf8(lines), "tables.tex", useBytes = TRUE)
  log <- system2("pdflatex", "-interaction=nonstopmode tables.tex", stdout = TRUE, stderr = TRUE)
  expect_equal(grep("^!", log, value = TRUE), character())
  expect_true(file.exists("tables.pdf"))
})

test_that("Pandoc reads each label back as the same plain text", {
  skip_if_not(nzchar(Sys.which("pandoc")), "pandoc is not installed")
  for (format in c("markdown", "html")) {
    path <- withr::local_tempfile()
    writeLines(enc2utf8(hostile_table(format)), path, useBytes = TRUE)
    from <- sub("markdown", "markdown-smart", format)
    read <- system2("pandoc", c("-f", from, "-t plain --columns=9999", path), stdout = TRUE)
    for (label in c(hostile[1:4], "two lines")) {
      expect_match(read, label, fixed = TRUE, all = FALSE, useBytes = TRUE)
    }
  }
})

test_that("modelsummary, texreg and marginaleffects read fits, with regimes by their dates", {
  rscript <- file.path(checkout, ".cache", "r-tables", "bin", "Rscript")
  skip_if_not(file.exists(rscript), "`scripts/setup tables` installs these packages, by micromamba")
  folder <- withr::local_tempdir()
  paths <- file.path(folder, c("fits.rds", "results.rds"))
  # The formula's environment would bring this whole session along.
  saveRDS(lapply(fits, replace, "formula", list(NULL)), paths[1])
  file.symlink(find.package("panelbreaks"), folder)
  withr::local_envvar(R_HOME = NA, R_LIBS = folder, R_LIBS_SITE = folder, R_LIBS_USER = folder)
  withr::local_envvar(LD_LIBRARY_PATH = NA, R_PROFILE_USER = NA)
  expect_equal(system2(rscript, shQuote(c("table-packages.R", paths))), 0)
  got <- readRDS(paths[2])
  after <- fit$estimates[fit$estimates$term == "x.r2", ]
  cells <- function(table, term, column = 4) table[table$term == term, column]
  shown <- function(scale = 1) sprintf(c("%.3f", "(%.3f)"), c(1, scale) * unlist(after[7:8]))

  expect_equal(cells(got$all, "x (2007 to 2012)", "common"), shown())
  expect_contains <- function(values, wanted) expect_equal(setdiff(wanted, values), character())
  expect_contains(got$all$term, c("x (group 2, 2 to 4)", "x (group 3)", "x1"))
  expect_equal(
    got$all$term[got$all$part == "gof"],
    c("Num.Obs.", "Units", "Periods", "Breaks", "SSR", "Groups")
  )
  expect_equal(cells(got$all, "SSR", "cce"), "48.8")
  expect_equal(cells(got$renamed, "Price (2007 to 2012)"), shown())
  expect_equal(got$picked[[4]], c(shown(), "550"))
  expect_equal(unique(got$omitted$term), c("l(y).r2", "x.r2"))
  expect_equal(cells(got$by_matrix, "x (2007 to 2012)"), shown(2))
  expect_equal(cells(got$by_vector, "x.r2"), shown(2))

  row <- which(got$texreg[, 1] == "x (2007 to 2012)")
  expect_equal(unname(sub(" *[*]+$", "", trimws(got$texreg[row + 0:1, 2]))), shown())
  expect_equal(sum(trimws(got$texreg[, 2]) == "550"), 1)
  expect_contains(got$texreg_picked[, 1], "After")

  expect_equal(cells(got$terms, "x (2007 to 2012)", "std.error"), after$std_error, tolerance = 1e-6)
  same_as <- function(tested, own) {
    expect_equal(c(tested$estimate, tested$std.error), c(own$estimate, own$std_error),
      tolerance = 1e-5
    )
  }
  same_as(got$by_text, fit$changes[fit$changes$variable == "x", ])
  same_as(got$by_function, fit$changes[fit$changes$variable == "x", ])
  same_as(got$long_run, long_run(fit)[2, ])
  expect_equal(got$joint$df2, df.residual(fit))
  expect_equal(got$tidy$term, c("l(y).r1", "x.r1", "l(y).r2", "x.r2"))
})
