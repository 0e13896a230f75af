skip_if_not_installed("callr")

# Runs a function of the data in a new R process, which has its own JVM.
in_new_process <- function(code, data = one_break_panel(), ..., run = with_timeout) {
  environment(code) <- globalenv()
  run(code, list(data), env = c(callr::rcmd_safe_env(), ...))
}

with_timeout <- function(...) callr::r(..., timeout = 60)

java_heap <- function(data) {
  panelbreaks::common_breaks(y ~ x, data, "unit", "time")
  runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
  rJava::.jcall(runtime, "J", "maxMemory") / 2^20
}

test_that("loading the package and using a kept fit start no JVM", {
  data <- one_break_panel()
  fit <- fit_common(y ~ x + log(w), data)
  files <- c(withr::local_tempfile(), withr::local_tempfile())
  saveRDS(fit, files[1])
  save_fit(fit, files[2])
  result <- in_new_process(data = list(files = files, panel = data), function(data) {
    library(panelbreaks)
    fits <- list(readRDS(data$files[1]), load_fit(data$files[2]))
    list(
      predictions = lapply(fits, predict, data$panel), summaries = lapply(fits, summary),
      loaded = intersect(c("rJava", "ggplot2"), loadedNamespaces())
    )
  })
  expect_equal(result, list(
    predictions = rep(list(fitted(fit)), 2), summaries = rep(list(summary(fit)), 2),
    loaded = character()
  ))
})

test_that("the heap comes from the variable, then the option, then the machine", {
  heap_of <- function(...) grep("^-Xmx|MaxRAM", jvm_parameters(...), value = TRUE)
  expect_equal(heap_of("2g", c("-Xss1m", "-Xmx1g"), FALSE), "-Xmx2048m")
  expect_equal(heap_of("", "-Xmx512m", FALSE), "-Xmx512m")
  expect_equal(heap_of("", "-Xmx512m", TRUE), "-XX:MaxRAMPercentage=50")
  expect_equal(heap_of("", NULL, FALSE), "-XX:MaxRAMPercentage=50")
  expect_equal(heap_of("", "-Xmx8GB", TRUE), "-Xmx8192m")
  expect_refusal(jvm_parameters("", "-Xmx8"), "-Xmx in java.parameters must be")
  expect_true("-Xss1m" %in% jvm_parameters("2g", "-Xss1m", FALSE))
  for (heap in c("lots", "8", "1m", "1.5g")) {
    expect_refusal(jvm_parameters(heap), "PANELBREAKS_HEAP must be")
  }
  expect_equal(in_new_process(java_heap, PANELBREAKS_HEAP = "200m"), 200, tolerance = 0.1)
})

test_that("the collector is chosen only where the user has left Java's tuning alone", {
  serial <- "-XX:+UseSerialGC"
  expect_true(serial %in% tuning_flags(c("-Xss1m", "-XX:MaxRAMPercentage=50"), ""))
  expect_true(serial %in% tuning_flags("-Xmx2048m", "-Dfile.encoding=UTF-8"))
  for (given in c("-XX:+UseG1GC", "-Xms1g", "-Xmn200m", "-Xmx100m")) {
    expect_length(tuning_flags(given, ""), 0)
  }
  expect_length(tuning_flags("-Xmx2048m", c("", "-Da=b -XX:+UseParallelGC")), 0)
})

test_that("data beyond the heap get the remedy, and the next call works", {
  result <- in_new_process(PANELBREAKS_HEAP = "32m", function(data) {
    fit <- function(data) panelbreaks::common_breaks(y ~ x, data, "unit", "time")
    messages <- vapply(c(5e5, 1.2e5), function(units) {
      large <- data.frame(unit = rep(seq_len(units), each = 10), time = 1:10)
      large$y <- sin(seq_len(nrow(large)))
      large$x <- large$y^2
      tryCatch(fit(large), panelbreaks_error = conditionMessage)
    }, "")
    list(messages = messages, date = fit(data)$breaks$date)
  })
  expect_match(result$messages, "PANELBREAKS_HEAP")
  expect_match(result$messages, "restart")
  expect_equal(result$date, 6)
})

test_that("it works in a JVM that another package started, and says who set the heap", {
  result <- in_new_process(function(data) {
    rJava::.jinit(parameters = "-Xmx32m")
    large <- data.frame(unit = rep(1:5e5, each = 10), time = 1:10, x = 1, y = 2)
    fit <- function(data) panelbreaks::common_breaks(y ~ x, data, "unit", "time")
    list(tryCatch(fit(large), panelbreaks_error = conditionMessage), fit(data)$estimates)
  })
  expect_match(result[[1]], "options(java.parameters", fixed = TRUE)
  expect_identical(result[[2]], fit_common()$estimates)
})

first_error <- function(data) {
  tryCatch(class(panelbreaks::common_breaks(y ~ x, data, "unit", "time")),
    panelbreaks_error = conditionMessage
  )
}

test_that("a missing jar or an old Java gets the remedy", {
  expect_match(in_new_process(first_error, PANELBREAKS_JAR = tempfile()), "does not exist")
  expect_refusal(check_java_version("1.8"), "too old")
})

test_that("a machine without Java gets the remedy", {
  skip_on_os(c("windows", "mac"))
  nowhere <- tempfile()
  message <- in_new_process(first_error,
    JAVA_HOME = nowhere, R_JAVA_LD_LIBRARY_PATH = nowhere, LD_LIBRARY_PATH = nowhere
  )
  skip_if(message == "panelbreaks_fit", "rJava was linked to a fixed copy of Java")
  expect_match(message, "needs Java 17 or later")
})

test_that("a fork is answered before Java starts and refused after, whoever started it", {
  skip_on_os("windows")
  for (starter in c("panelbreaks", "other")) {
    data <- list(one_break_panel(), starter)
    result <- in_new_process(data = data, function(data) {
      date <- function(...) {
        tryCatch(panelbreaks::common_breaks(y ~ x, data[[1]], "unit", "time")$breaks$date,
          panelbreaks_error = conditionMessage
        )
      }
      forked <- function() unlist(parallel::mclapply(1:2, date, mc.cores = 2))
      before <- forked()
      if (data[[2]] == "other") rJava::.jinit() else date()
      list(before = before, after = forked(), parent = date())
    })
    expect_equal(c(result$before, result$parent), c(6, 6, 6))
    expect_match(result$after, "forked process")
  }
})

test_that("a long job shows progress, stops on an interrupt, and the next call works", {
  skip_on_os("windows")
  for (started_elsewhere in c(FALSE, TRUE)) {
    data <- list(one_break_panel(4000, 20), started_elsewhere)
    process <- in_new_process(data = data, run = callr::r_bg, function(data) {
      if (data[[2]]) rJava::.jinit()
      stopped <- tryCatch(
        panelbreaks::grouped_breaks(y ~ x, data[[1]], "unit", "time",
          groups = 6, starts = 1e5, threads = 1, progress = TRUE
        ),
        interrupt = function(interrupt) TRUE
      )
      # A job that ran on would use a whole second of processor time in each second.
      idle <- function() sum(system.time(Sys.sleep(0.5))[1:2]) < 0.1
      list(
        stopped = stopped, idle = idle() || idle() || idle(),
        date = panelbreaks::common_breaks(y ~ x, data[[1]], "unit", "time")$breaks$date
      )
    })
    withr::defer(process$kill())
    shown <- ""
    deadline <- Sys.time() + 30
    while (!grepl("[0-9]s", shown) && process$is_alive() && Sys.time() < deadline) {
      process$poll_io(1000)
      shown <- paste0(shown, process$read_error())
    }
    expect_match(shown, "\r.* [0-9]+s")
    process$interrupt()
    process$wait(30000)
    expect_equal(process$get_result(), list(stopped = TRUE, idle = TRUE, date = 11))
  }
})

test_that("a short job draws no bar", {
  bar <- progress_bar(TRUE)
  state <- list(stage = "Fitting", done = 1, total = 4)
  expect_equal(capture.output(bar$show(state), bar$close(), type = "message"), character())
  expect_equal(progress_line(state, 3, cells = 8), "Fitting [==      ]  25% 3s")
})

test_that("the core's notice is shown once, unless progress is off", {
  state <- list(stage = "Fitting", done = 0, total = 0, notice = "Set `max_lags`.")
  bar <- progress_bar(NULL)
  expect_message(bar$show(state), "Note: Set `max_lags`.", fixed = TRUE)
  expect_silent(bar$show(state))
  expect_silent(progress_bar(FALSE)$show(state))
})

test_that("labels and names in any script survive the C locale", {
  skip_on_os("windows")
  data <- transform(one_break_panel(), unit = paste0("S\u00e3o \u56fd\U0001F600", unit))
  names(data)[names(data) == "x"] <- "a\u00f1o"
  folder <- withr::local_tempdir()
  lines <- c(paste(names(data), collapse = ","), do.call(paste, c(unname(data), sep = ",")))
  writeLines(lines, file.path(folder, "data.csv"), useBytes = TRUE)
  units <- in_new_process(data = folder, LC_ALL = "C", function(folder) {
    data <- utils::read.csv(file.path(folder, "data.csv"), check.names = FALSE)
    formula <- stats::as.formula(call("~", quote(y), as.name(names(data)[3])))
    fit <- suppressWarnings(panelbreaks::cce_breaks(formula, data, "unit", "time", n_breaks = 0))
    stopifnot(!anyNA(stats::predict(fit, data)), fit$units$unit %in% data$unit)
    utils::capture.output(summary(fit))
    panelbreaks::save_fit(fit, file.path(folder, "fit.json"))
    panelbreaks::load_fit(file.path(folder, "fit.json"))$units
  })
  expect_setequal(units$unit, data$unit)
  expect_equal(unique(units$variable), "a\u00f1o")
})

test_that("options that Java refuses give its reason, and the call works once they are mended", {
  result <- in_new_process(function(data) {
    lapply(list(c("-Xms2g", "-Xmx1g"), "-Xfoo", "-XX:+Foo", "-Dsaid=\"a b\""), function(given) {
      options(java.parameters = given)
      tryCatch(panelbreaks::common_breaks(y ~ x, data, "unit", "time")$breaks$date,
        panelbreaks_error = conditionMessage
      )
    })
  })
  expect_match(result[[1]], "Initial heap size.*java.parameters")
  expect_match(result[[2]], "Unrecognized option: -Xfoo")
  expect_match(result[[3]], "Unrecognized VM option 'Foo'")
  expect_equal(result[[4]], 6)
})

test_that("a limit on address space that Java would exceed gives its reason", {
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  code <- paste(
    "tryCatch(panelbreaks::simulate_panel('qian-su-1', 20, 6),",
    "panelbreaks_error = function(error) cat(conditionMessage(error)))"
  )
  shell <- c("-c", "ulimit -v 4000000; exec \"$@\"", "sh", file.path(R.home("bin"), "Rscript"))
  settings <- c("PANELBREAKS_HEAP=2g", "OPENBLAS_NUM_THREADS=1", "R_TESTS=")
  said <- system2("sh", shQuote(c(shell, "-e", code)), stdout = TRUE, env = settings, timeout = 60)
  expect_match(paste(said, collapse = " "), "Java cannot start. It said: .*PANELBREAKS_HEAP")
})

test_that("a check by CRAN gets two cores", {
  flags <- withr::with_envvar(c(`_R_CHECK_LIMIT_CORES_` = "TRUE"), jvm_parameters())
  expect_true("-XX:ActiveProcessorCount=2" %in% flags)
  expect_null(c(core_limit(""), core_limit("false")))
})

test_that("a jar and a temporary folder in any script serve without a locale", {
  skip_on_os("windows")
  skip_if_not(l10n_info()[["UTF-8"]])
  folder <- file.path(withr::local_tempdir(), "\u00e9 \u56fd")
  dir.create(folder)
  jar <- file.path(folder, "core.jar")
  file.copy(find_jar(), jar)
  withr::local_envvar(LC_ALL = "C", PANELBREAKS_JAR = jar)
  rows <- function(start, ...) {
    code <- paste(start, "cat(nrow(panelbreaks::simulate_panel('qian-su-1', 20, 6)))")
    rscript <- file.path(R.home("bin"), "Rscript")
    system2(rscript, c("-e", shQuote(code)), stdout = TRUE, env = c("R_TESTS=", ...))
  }
  expect_equal(rows("", paste0("TMPDIR=", shQuote(folder))), "120")
  expect_equal(rows("rJava::.jinit();"), "120")
})
