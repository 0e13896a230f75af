for (case in all_cases()) {
  test_that(case$id, {
    if (is.null(case[["error"]])) {
      result <- run_case(case)
      other <- if (!is.null(case[["other"]])) run_case(other_case(case))
      for (check in case$expect) expect_check(check, result, other)
    } else {
      case_data(case)
      error <- expect_error(run_case(case), class = "panelbreaks_error")
      for (piece in case$error) expect_match(conditionMessage(error), piece, fixed = TRUE)
    }
  })
}
