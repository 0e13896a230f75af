# The files stand for those that users hold: never write them anew.
for (estimator in paste0(c("common", "grouped", "regrouped", "cce", "effect"), "_breaks")) {
  test_that(paste("a released fit of", estimator, "opens whole"), {
    path <- file.path("..", "saved", paste0("format-1-", estimator, ".json"))
    saved <- jsonlite::read_json(path)
    fit <- load_fit(path)
    expect_same_numbers <- function(found, values) {
      expect_equal(as.numeric(found), vapply(values, as.numeric, 0), tolerance = 1e-14)
    }
    for (name in names(saved$tables)) {
      for (column in saved$tables[[name]]) {
        found <- fit[[name]][[column$name]]
        expect_length(found, length(column$values))
        if (column$type == "number") expect_same_numbers(found, column$values)
      }
    }
    expect_same_numbers(t(vcov(fit)), saved$vcov)
    expect_same_numbers(fitted(fit), saved$rows$fitted)
    expect_same_numbers(residuals(fit), saved$rows$residuals)
    expect_equal(unname(confint(fit)[, 1]), fit$estimates$conf_low)
    expect_output(print(summary(fit)), saved$summary[[1]]$text, fixed = TRUE)
  })
}
