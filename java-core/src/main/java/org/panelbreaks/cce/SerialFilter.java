package org.panelbreaks.cce;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;

/**
 * Takes first-order serial correlation out of the units' regressions, regime by regime, with one
 * coefficient for the panel. A row is lost at the start of each regime and after each gap.
 */
record SerialFilter(Sample sample, Slopes slopes, Regimes regimes, double rho) {
  private static final int ROUNDS = 4;
  private static final double SETTLED = 0.01;
  private static final double LARGEST = 0.95;

  /**
   * Starts from zero, and adds in each round what is left in the filtered residuals. Fitting Q
   * lowers their first autocorrelation by about sum Q(t)'Q(t - 1) / df, which is added back.
   */
  static SerialFilter estimate(Sample sample, Slopes slopes, Regimes regimes, Run run) {
    SerialFilter filter = new SerialFilter(sample, slopes, regimes, 0);
    double step = 1;
    for (int round = 0; round < ROUNDS && Math.abs(step) > SETTLED; round++) {
      double[] sums = UnitBlocks.sum(run, sample.unitCount(), 2, filter::addCorrelation);
      step = sums[1] > 0 ? sums[0] / sums[1] : 0;
      double rho = Math.max(-LARGEST, Math.min(LARGEST, filter.rho + step));
      filter = new SerialFilter(sample, slopes, regimes, rho);
    }
    return filter;
  }

  /**
   * One unit's filtered regression in one regime.
   *
   * @param time each row's period
   * @param nuisance the basis's first vectors, which span all but the breaking regressors
   * @param residual of length one, or null where the fit is exact
   */
  record Regression(int[] time, Basis basis, int nuisance, double[] residual) {}

  Regression regress(Series series, int regime) {
    int[] rows =
        rowsThatFollow(
            series.time(),
            series.firstRow(regimes.start(regime)),
            series.firstRow(regimes.end(regime)));
    Basis basis = new Basis();
    for (double[] control : series.controls()) {
      basis.add(filter(control, rows));
    }
    for (int j : slopes.fixed()) {
      basis.add(filter(series.x()[j], rows));
    }
    int nuisance = basis.rank();
    for (int j : slopes.breaking()) {
      basis.add(filter(series.x()[j], rows));
    }
    int[] time = new int[rows.length];
    Arrays.setAll(time, r -> series.time()[rows[r]]);
    return new Regression(time, basis, nuisance, basis.unitResidual(filter(series.y(), rows)));
  }

  private Column filter(double[] values, int[] rows) {
    double[] filtered = new double[rows.length];
    for (int r = 0; r < rows.length; r++) {
      filtered[r] = values[rows[r]] - rho * values[rows[r] - 1];
    }
    return Column.of(filtered);
  }

  private void addCorrelation(int unit, double[] sums) {
    Series series = sample.series(unit);
    for (int regime = 0; regime < regimes.count(); regime++) {
      Regression fit = regress(series, regime);
      int count = fit.time().length;
      int df = count - fit.basis().rank();
      if (fit.residual() == null || df < 1) {
        continue;
      }
      int[] rows = rowsThatFollow(fit.time(), 0, count);
      sums[0] += df * laggedProduct(fit.residual(), rows);
      for (int v = 0; v < fit.basis().rank(); v++) {
        sums[0] += laggedProduct(fit.basis().vector(v), rows);
      }
      // Gaps leave fewer neighbouring pairs to sum over.
      sums[1] += df * (rows.length + 1.0) / count;
    }
  }

  /** The rows of this run that come straight after another of it. */
  private int[] rowsThatFollow(int[] time, int from, int to) {
    int[] rows = new int[to - from];
    int count = 0;
    for (int row = from + 1; row < to; row++) {
      if (sample.adjacent(time[row - 1], time[row])) {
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
