saved_json <- function(fit, edit = identity, env = parent.frame()) {
  path <- save_fit(fit, withr::local_tempfile(.local_envir = env))
  writeLines(edit(read_utf8(path)), path, useBytes = TRUE)
  path
}

test_that("a loaded fit is the same to the last bit, and saves to the same file", {
  for (fit in fit_of_each_kind()) {
    path <- saved_json(fit)
    loaded <- load_fit(path)
    kept <- setdiff(names(fit), c("formula", "call", "record"))
    expect_identical(unclass(loaded)[kept], unclass(fit)[kept])
    for (method in list(vcov, residuals, fitted, glance, augment, summary)) {
      expect_identical(method(loaded), method(fit))
    }
    expect_identical(readLines(saved_json(loaded)), readLines(path))
  }
})

test_that("a file of format 1 still opens and predicts", {
  # The file stands for those that users hold: never write it anew.
  fit <- load_fit(test_path("saved-format-1.json"))
  data <- one_break_panel(16, 4)
  data$time <- as.Date(paste0("2020-0", data$time, "-01"))
  expect_identical(fit$breaks$date, as.Date("2020-03-01"))
  expect_equal(coef(fit)[["x.r2"]], 2, tolerance = 0.1)
  expect_equal(predict(fit, data) + residuals(fit), data$y)
  expect_output(print(summary(fit)), "first period of the new regime")
})

test_that("doubles survive JSON exactly, finite or not", {
  values <- c(0.1 + 0.2, 1 / 3, 5e-324, .Machine$double.xmax, 2^31, -2^53, 1, NA, Inf, -Inf)
  expect_identical(json_vector(from_json(to_json(values)), "double"), values)
})

test_that("loading evaluates nothing", {
  marker <- withr::local_tempfile()
  code <- paste0("file.create('", gsub("\\", "/", marker, fixed = TRUE), "')")
  with_code <- function(text) gsub("log(w)", code, text, fixed = TRUE)
  fit <- load_fit(saved_json(fit_common(y ~ log(w)), with_code))
  expect_output(print(summary(fit)), "file.create")
  expect_s3_class(formula(fit), "formula")
  expect_false(file.exists(marker))
  expect_refusal(update(fit, n_breaks = 0), "does not keep its call")
})

test_that("a file that is cut off, damaged, foreign or newer gets its own error", {
  fit <- fit_common()
  load_edited <- function(from, to) load_fit(saved_json(fit, function(text) sub(from, to, text)))
  expect_refusal(load_edited(".{100}$", ""), "cut off")
  expect_refusal(load_edited(".*", ""), "cut off")
  expect_refusal(load_edited("\"vcov\":\\[", "\"vcov\":[1,"), "damaged")
  expect_refusal(load_edited("\"predictor\"", "\"other\""), "damaged")
  expect_refusal(load_edited(".*", "[1]"), "is not a saved fit")
  expect_refusal(load_edited("\"format_version\":1", "\"format_version\":2"), "Upgrade")
  expect_refusal(load_fit(tempfile()), "Cannot read")
  expect_identical(coef(load_edited("^[{]", "{\"later\":1,")), coef(fit))
})

test_that("a failed save leaves nothing behind", {
  folder <- withr::local_tempdir()
  dir.create(file.path(folder, "taken"))
  expect_refusal(save_fit(fit_common(), file.path(folder, "taken")), "Cannot write")
  expect_refusal(save_fit(fit_common(), file.path(folder, "absent", "fit.json")), "Cannot write")
  expect_refusal(save_fit(list(), file.path(folder, "fit.json")), "`fit` must be")
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), "taken")
})

test_that("saving keeps a file's mode and follows links, also to a file yet to be written", {
  skip_on_os("windows")
  withr::local_dir(withr::local_tempdir())
  dir.create("links")
  links <- file.path("links", c("first", "next", "circle"))
  file.symlink(c("../fit.json", "first", "circle"), links)
  save_fit(fit_common(), "links/next")
  for (mode in c("600", "666")) {
    Sys.chmod("fit.json", mode, use_umask = FALSE)
    fit <- fit_common(n_breaks = if (mode == "600") 0 else 2)
    save_fit(fit, "links/next")
    expect_equal(format(file.mode("fit.json")), mode)
    expect_identical(coef(load_fit("fit.json")), coef(fit))
  }
  expect_equal(Sys.readlink(c("links/next", "links/first")), c("first", "../fit.json"))
  expect_refusal(save_fit(fit, "links/circle"), "circle")
})

test_that("local mean time keeps its clock, with or without its seconds", {
  years <- as.POSIXct(paste0(1850:1859, "-01-01"), tz = "America/New_York")
  fit <- fit_common(data = transform(one_break_panel(), time = years[time]))
  for (offset in c("-04:56", "-04:56:02")) {
    loaded <- load_fit(saved_json(fit, function(text) gsub("-04:56(:02)?", offset, text)))
    expect_identical(loaded$breaks$date, years[6])
  }
  twice <- saved_moments(paste0("2020-10-25T02:30:00", c("+02:00", "+01:00")), "Europe/Paris")
  expect_equal(diff(as.double(twice)), 3600)
})
