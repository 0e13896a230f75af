package org.panelbreaks.benchmarks;

import java.util.List;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Rows;

/** Times a million rows as 200,000 units on 5 of 3,004 days, beside a balanced panel of as many. */
public final class SparseTime {
  private static final int ROWS = 1_000_000;

  private final double[] units = new double[ROWS];
  private final double[] days = new double[ROWS];
  private final double[] y;
  private final double[][] x;
  private List<Integer> dates;

  /** Each unit is seen for so many periods in a row. The slopes rise in the middle third. */
  private SparseTime(int periods, int seen, int regressors) {
    Rng rng = Rng.of(1);
    x = Panels.normals(rng, regressors, ROWS);
    y = Panels.normals(rng, 1, ROWS)[0];
    for (int row = 0; row < ROWS; row++) {
      units[row] = row / seen;
      days[row] = row % seen == 0 ? rng.below(periods - seen + 1) : days[row - 1] + 1;
      double slope = days[row] >= periods / 3 && days[row] < 2 * periods / 3 ? 1.5 : 1;
      for (double[] regressor : x) {
        y[row] += slope * regressor[row];
      }
    }
  }

  /** Takes the number of regressors. */
  public static void main(String[] args) {
    int regressors = Integer.parseInt(args[0]);
    SparseTime sparse = new SparseTime(3004, 5, regressors);
    SparseTime balanced = new SparseTime(20, 20, regressors);
    double[] seconds = Stopwatch.medians(5, 5, List.of(sparse::fit, balanced::fit));
    System.out.printf(
        "{%s, %s}%n",
        Stopwatch.entry("sparse", seconds[0], sparse.dates),
        Stopwatch.entry("balanced", seconds[1], balanced.dates));
  }

  /** From the columns to the whole default fit. */
  private void fit() {
    Rows.Builder rows = Rows.of(Key.of("unit", units), "day", days).outcome("y", y);
    for (int j = 0; j < x.length; j++) {
      rows.regressor("x" + (j + 1), x[j]);
    }
    dates =
        CommonBreaks.withDefaults().fit(rows.layOut().panel()).breaks().stream()
            .map(Tables.Break::date)
            .toList();
  }
}
