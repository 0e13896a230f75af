package org.panelbreaks.cce;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;

/**
 * Takes first-order serial correlation out of the units' regressions, regime by regime, with one
 * coefficient for the panel. A row is lost at the start of each regime and after each gap.
 */
record SerialFilter(Sample sample, Regimes regimes, double rho) {
  private static final int ROUNDS = 4;
  private static final double LARGEST = 0.95;

  /**
   * Starts from zero, and adds in each round what is left in the filtered residuals. Fitting Q
   * lowers their first autocorrelation by about sum Q(t)'Q(t - 1) / df, which is added back.
   */
  static SerialFilter estimate(Sample sample, Regimes regimes, Run run) {
    SerialFilter filter = new SerialFilter(sample, regimes, 0);
    for (int round = 0; round < ROUNDS; round++) {
      double[] sums = UnitBlocks.sum(run, sample.unitCount(), 2, filter::addCorrelation);
      double rho = filter.rho + (sums[1] > 0 ? sums[0] / sums[1] : 0);
      filter = new SerialFilter(sample, regimes, Math.max(-LARGEST, Math.min(LARGEST, rho)));
    }
    return filter;
  }

  /** The unit's filtered rows in one regime. */
  Series apply(Series series, int regime) {
    int from = series.firstRow(regimes.start(regime));
    int to = series.firstRow(regimes.end(regime));
    return series.filter(rowsThatFollow(series, from, to), rho);
  }

  private void addCorrelation(int unit, double[] sums) {
    Series whole = sample.series(unit);
    for (int regime = 0; regime < regimes.count(); regime++) {
      Series series = apply(whole, regime);
      Basis basis = Basis.of(series.controls());
      Arrays.stream(series.x()).forEach(basis::add);
      double[] residual = basis.unitResidual(series.y());
      int df = series.rows() - basis.rank();
      if (residual == null || df < 1) {
        continue;
      }
      int[] rows = rowsThatFollow(series, 0, series.rows());
      sums[0] += df * laggedProduct(residual, rows);
      for (int v = 0; v < basis.rank(); v++) {
        sums[0] += laggedProduct(basis.vector(v), rows);
      }
      // Gaps leave fewer neighbouring pairs to sum over.
      sums[1] += df * (rows.length + 1.0) / series.rows();
    }
  }

  /** The rows of this run that come straight after another of it. */
  private int[] rowsThatFollow(Series series, int from, int to) {
    int[] rows = new int[to - from];
    int count = 0;
    for (int row = from + 1; row < to; row++) {
      if (sample.adjacent(series.time()[row - 1], series.time()[row])) {
        rows[count++] = row;
      }
    }
    return Arrays.copyOf(rows, count);
  }

  private static double laggedProduct(double[] values, int[] rows) {
    double sum = 0;
    for (int row : rows) {
      sum += values[row] * values[row - 1];
    }
    return sum;
  }
}
