package org.panelbreaks.summary;

import java.util.List;
import org.panelbreaks.inference.CoefficientRange;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Tables.Comparison;
import org.panelbreaks.inference.Tables.Estimate;

/** The coefficients by regime, and those of other estimators beside them. */
final class CoefficientSection {

  /** Two printed pages. */
  private static final int MOST_ROWS = 120;

  /** A screenful. A longer table is condensed if it also has many regimes. */
  private static final int LONG_TABLE = 40;

  /** A round figure for the most regimes that a reader compares one by one. */
  private static final int MANY_REGIMES = 6;

  private CoefficientSection() {}

  static void write(Fit fit, Page page) {
    List<Estimate> all = fit.estimates();
    if (all.isEmpty()) {
      return;
    }
    page.heading("Coefficients");
    if (all.size() > LONG_TABLE && all.stream().anyMatch(row -> row.regime() > MANY_REGIMES)) {
      writeRanges(all.stream().filter(row -> row.regime() != Tables.NONE).toList(), page);
      List<Estimate> constant = all.stream().filter(row -> row.regime() == Tables.NONE).toList();
      if (!constant.isEmpty()) {
        page.text("These do not break:");
        writeEach(constant, page);
      }
    } else {
      writeEach(all, page);
    }
    writeComparison(fit.table(Comparison.class), page);
  }

  private static void writeEach(List<Estimate> rows, Page page) {
    int decimals = Words.decimals(rows.stream().mapToDouble(row -> scale(row.value())));
    boolean regimes = rows.stream().anyMatch(row -> row.regime() > 1);
    page.table(
        new Grid<>(rows, MOST_ROWS)
            .key("Group", row -> page.group(row.group()))
            .key("Regime", row -> regimes ? regime(row) : "")
            .key("Periods", row -> regimes ? page.span(row.start(), row.end()) : "")
            .text("Variable", Estimate::variable)
            .number("Estimate", row -> estimate(row.value(), decimals))
            .number("Std. error", row -> Words.fixed(row.value().stdError(), 0, decimals))
            .number("p-value", row -> Words.pValue(row.value().pValue()))
            .number(page.confidence() + " interval", row -> interval(row.value(), decimals)),
        "estimates");
  }

  private static void writeRanges(List<Estimate> rows, Page page) {
    page.text(
        "There are too many regimes to list, so this shows how each coefficient ranges over them."
            + " The table `estimates` has every regime.");
    page.table(
        new Grid<>(CoefficientRange.of(rows), MOST_ROWS)
            .key("Group", range -> page.group(range.group()))
            .text("Variable", CoefficientRange::variable)
            .number("Regimes", range -> Words.whole(range.path().size()))
            .number("First", range -> Words.brief(range.path().get(0).estimate()))
            .number(
                "Last", range -> Words.brief(range.path().get(range.path().size() - 1).estimate()))
            .number("Lowest", range -> Words.brief(range.quantile(Interval::estimate, 0)))
            .number("Median", range -> Words.brief(range.quantile(Interval::estimate, 0.5)))
            .number("Highest", range -> Words.brief(range.quantile(Interval::estimate, 1)))
            .number(
                "Median std. error", range -> Words.brief(range.quantile(Interval::stdError, 0.5))),
        "estimates");
  }

  private static void writeComparison(List<Comparison> rows, Page page) {
    if (rows.isEmpty()) {
      return;
    }
    int decimals = Words.decimals(rows.stream().mapToDouble(Comparison::stdError));
    page.heading("Other estimators");
    page.table(
        new Grid<>(rows, MOST_ROWS)
            .key("Estimator", Comparison::estimator)
            .text("Variable", Comparison::variable)
            .number("Estimate", row -> Words.fixed(row.estimate(), row.stdError(), decimals))
            .number("Std. error", row -> Words.fixed(row.stdError(), 0, decimals))
            .text("Valid if", row -> condition(row.estimator())),
        "comparison");
  }

  private static String condition(String estimator) {
    return switch (estimator) {
      case "within" -> "effects are constant, regressors strictly exogenous";
      case "no_break" -> "effects are constant";
      case "simple_iv", "break_proof" -> "breaks are as `ma` and `lag` allow";
      case "factor" -> "common factors explain the breaks";
      case "combined" -> "other breaks than the factors' are as `ma` allows";
      default -> "";
    };
  }

  private static String regime(Estimate row) {
    return row.regime() == Tables.NONE ? "all" : String.valueOf(row.regime());
  }

  private static double scale(Interval value) {
    return Double.isNaN(value.stdError()) ? value.estimate() : value.stdError();
  }

  private static String estimate(Interval value, int decimals) {
    return Double.isNaN(value.estimate())
        ? "none"
        : Words.fixed(value.estimate(), value.stdError(), decimals);
  }

  private static String interval(Interval value, int decimals) {
    if (Double.isNaN(value.confLow())) {
      return "";
    }
    return "[%s, %s]"
        .formatted(
            Words.fixed(value.confLow(), value.stdError(), decimals),
            Words.fixed(value.confHigh(), value.stdError(), decimals));
  }
}
