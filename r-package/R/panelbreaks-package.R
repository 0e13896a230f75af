#' Structural breaks in panel data
#'
#' @description
#' | function | the question that it answers |
#' | --- | --- |
#' | [find_breaks()] | Did anything change, when, and in what way? Start here. |
#' | [break_tests()] | What do Bai and Perron's supF, UDmax and sequential tests say? |
#' | [common_breaks()] | When did the slopes change, in one given model or at known dates? |
#' | [grouped_breaks()] | Which units belong together, and when did each group's slopes change? |
#' | [regrouped_breaks()] | When did the slopes change, and who changed group then? |
#' | [cce_breaks()] | When did slopes change, where they differ by unit and shocks are shared? |
#' | [effect_breaks()] | What is the slope, where the unit effects themselves shift? |
#' | [break_table()] | How do I put one fit or several in a paper? |
#' | [save_fit()], [load_fit()] | How do I keep a fit, or open it in Python? |
#' | [simulate_panel()], [monte_carlo()] | How well does a method do at my N and T? |
#'
#' `vignette("panelbreaks")` goes from a real panel to a paper's table. See [panelbreaks_formulas]
#' for formulas and data, and [panelbreaks_fit] for results.
#'
#' @section Java:
#' The computations run in Java 17 or later, which starts at the first fit. Java's heap is fixed
#' from then on. It may grow to half of the machine's memory, unless the environment variable
#' `PANELBREAKS_HEAP` (such as `8g`) or an `-Xmx` in `options(java.parameters)` says otherwise.
#' Where another package starts Java first, only that option counts, and it must be set before
#' that package is loaded. `PANELBREAKS_JAR` names a jar to use in place of the package's own.
#'
#' Java is first tried in a process of its own, so options or a memory limit that it cannot start
#' under give an error with its reason. Under `R CMD check --as-cran` it uses two cores.
#'
#' Java does not survive a fork. Once it has started, a call in [parallel::mclapply()] and the like
#' is refused: use separate processes, as with [parallel::makeCluster()].
#'
#' @section Conditions:
#' Bad input raises an error of class `panelbreaks_error`. A note that puts a result in doubt is
#' also a warning of class `panelbreaks_warning`.
#'
#' @example man/examples/panel.R
#' @examples
#' fit <- find_breaks(y ~ x, panel, unit = "firm", time = "year")
#' summary(fit)
#' break_table(fit)
#' @importFrom stats coef confint df.residual fitted formula nobs predict residuals update vcov
#' @keywords internal
"_PACKAGE"

#' Formulas and data
#'
#' @description
#' A formula reads `y ~ regressors` or `y ~ regressors | instruments`, and may be given as text.
#' The part after the bar is the whole list, exogenous regressors included. Transformations,
#' factors and interactions work as in [lm()]. A dot stands for the columns that no other argument
#' names, and after the bar for the regressors.
#'
#' Text is a factor where it is plainly categories: every value opens with a letter, values recur,
#' and no two differ only by case or surrounding space. A blank is missing. Other text is often
#' numbers that were misread, and is refused unless wrapped in `factor()`. Offsets are refused.
#'
#' Logical values count as 0 and 1, and integers do not overflow. As in [lm()], `x:I(z > 0)` without
#' `x` gives a slope for each value. Where `lm` would give a column too many, as for two factors in
#' `x + a:b`, each cell but one gets a column. Where it would give too few, as in `x:z + x:g`, the
#' error names the term to add.
#'
#' A missing value stays missing under `&`, `|`, `%in%` and `grepl()`, unless the code asks about
#' it, as `!is.na(x) & x > 0` does. `scale()`, `poly()`, `bs()` and `ns()` are fitted to the rows
#' that have a value. Your own functions get copies of the columns.
#'
#' A labelled column from Stata, SPSS or SAS counts as its values, and those that SPSS declares
#' missing are missing.
#'
#' @section Lags, leads and differences:
#' `l(x, k = 1)`, `f(x, k = 1)` and `d(x, k = 1)` are a lag, a lead and `x - l(x, k)`. They work
#' within the unit and by period, never by row, and they nest. A value is missing where the period
#' that it reads is. A range, as in `l(x, 1:3)`, stands for a term at each lag.
#'
#' A term must not depend on the order of the rows. `lag()`, `lead()`, `shift()` and `diff()` are
#' refused, and so is any term whose values change when the rows are scrambled.
#'
#' In first differences, an instrument written plainly enters at t and at t - 1. One written with
#' `l`, `f` or `d` enters as written, so `l(z, 0)` is z at t alone. A lagged outcome needs an
#' instrument there: `y ~ l(y) + x | l(y, 2) + x`.
#'
#' @section Units and time:
#' The data may be a data frame, a tibble, a data.table or plm's pdata.frame, in any row order and
#' with gaps. Units may be labels of any type. Time may be numbers, `Date`, `POSIXct`, zoo's
#' `yearqtr` or `yearmon`, or a factor or text such as `1998`, `2020-03`, `2020-03-01`, `2020Q1`
#' and `31/01/2020`. It is ordered by value, and an ordered factor of other text by its levels. A
#' column that can be read in two ways is an error. An empty label counts as missing.
#'
#' A period is the spacing of the times within units. Where units have different dates, such as
#' fiscal year ends, each row falls in the calendar period that holds it, which its most common
#' value labels. `time_step` sets the period instead, and may say where periods start, as in
#' `"1 year from 2000-06-01"`.
#'
#' @name panelbreaks_formulas
NULL

#' The result of an estimator
#'
#' @description
#' A fit is plain data: it outlives Java, and [saveRDS()] or [save_fit()] keeps it. Its tables are
#' data frames, which hold units and dates in the types that were passed. **A break's date is the
#' first period of the new regime.** Groups count from 1, largest first; known groups keep their
#' labels. A fit has those of these tables that its method can fill.
#'
#' | element | content |
#' | --- | --- |
#' | `estimates` | Each group's and regime's coefficients, with errors, tests and intervals |
#' | `breaks` | Each break's `date`, its test, and the date's set from `date_low` to `date_high` |
#' | `changes` | Each coefficient's jump at each break |
#' | `by_period` | The fit with a break in every period |
#' | `views`, `scan` | Each view's own first break; its evidence at each date |
#' | `detectable` | The smallest jumps that the scan would find 80% of the time |
#' | `sup_f`, `double_max`, `sequential` | The tests of [break_tests()] |
#' | `profile` | The loss with each break moved between its neighbours |
#' | `candidates` | The sets of dates that were considered |
#' | `groups` | Each unit's group and its probability |
#' | `group_choice` | The criterion by number of groups |
#' | `moves` | The number of units that change group at each break |
#' | `tests` | Tests such as `no_break`, `hansen_j`, `first_stage_f` and `pesaran_cd` |
#' | `units` | Each unit's own slopes |
#' | `factors`, `pi` | The factors, and the matrix that removes them |
#' | `comparison` | Other estimators' slopes, or other views' jumps, beside those reported |
#' | `date_tests`, `order_choice` | A test of the effects at each date; the choice of order |
#' | `verdict` | `"none"`, `"common"`, `"individual"` or `"weak_instruments"` |
#' | `notes` | Sentences on rows left out, weak instruments and the like |
#' | `instruments`, `settings` | The instruments used, and the arguments in force |
#' | `estimator`, `version`, `formula`, `call` | What made the fit |
#'
#' The element `record` is for the package's own use.
#'
#' @seealso [summary()][summary.panelbreaks_fit], [plot()][plot.panelbreaks_fit],
#'   [predict()][predict.panelbreaks_fit], [tidy()][panelbreaks_tidiers], and
#'   [coef() and its kin][panelbreaks_methods].
#' @name panelbreaks_fit
NULL

# ggplot2's pronoun. Importing it would load ggplot2 with this package, which takes half a second.
utils::globalVariables(".data")
