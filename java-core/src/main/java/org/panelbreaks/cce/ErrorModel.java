package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * The two ways in which the errors may depart from white noise without misleading the units' tests,
 * each with one parameter for the panel. The parameters are pooled since a unit's own, from a few
 * dozen periods, would carry a bias that the sum over units magnifies.
 */
final class ErrorModel implements Serializable {
  private static final long serialVersionUID = 1;

  /** Each round removes most of what is left of the correlation; the fourth hardly moves it. */
  private static final int ROUNDS = 4;

  /** A round figure: a correlation this small does not move the test's level. */
  private static final double SETTLED = 0.01;

  /** A round figure short of 1, at which the filter would remove the constant. */
  private static final double LARGEST = 0.95;

  // The places of the sums over units.
  private static final int CORRELATION = 0;
  private static final int CORRELATION_WEIGHT = 1;
  private static final int ROBUST = 2;
  private static final int CLASSICAL = 3;
  private static final int ROBUST_VARIANCE = 4;
  private static final int SUMS = 5;

  private final UnitReader reader;
  private final SlopeLayout slopes;
  private final Partition regimes;
  private final double rho;
  private final double inflation;

  /**
   * By regime, what the regressions of all the units with every period and no weights start from.
   */
  private final Start[] shared;

  /** A regime's rows that the filter leaves, their periods, and the basis of the controls. */
  private record Start(int[] rows, int[] time, Basis controls) implements Serializable {}

  /**
   * Takes the two parameters.
   *
   * @param rho the first-order serial correlation, which is filtered out regime by regime; that
   *     costs a row at the start of each regime and after each gap
   * @param inflation the robust variance of the breaking slopes over the classical one, which
   *     exceeds 1 where errors are larger in the periods when the regressors are extreme. It is
   *     taken as 1 unless it is two standard errors above: less hardly moves the test's level, yet
   *     costs power.
   */
  ErrorModel(
      UnitReader reader, SlopeLayout slopes, Partition regimes, double rho, double inflation) {
    this.reader = reader;
    this.slopes = slopes;
    this.regimes = regimes;
    this.rho = rho;
    this.inflation = inflation;
    int[] everyPeriod = IntStream.range(0, regimes.periods()).toArray();
    UnitSeries whole =
        new UnitSeries(null, 0, everyPeriod, null, null, null, null, reader.controls());
    shared = new Start[regimes.regimes()];
    Arrays.setAll(shared, regime -> start(whole, regime));
  }

  SlopeLayout slopes() {
    return slopes;
  }

  Partition regimes() {
    return regimes;
  }

  double rho() {
    return rho;
  }

  double inflation() {
    return inflation;
  }

  /** The most columns that are not breaking regressors. */
  int nuisanceColumns() {
    return reader.controls().length + slopes.fixed().length;
  }

  /**
   * Starts from zero, and adds in each round what is left in the filtered residuals. Fitting Q
   * lowers their first autocorrelation by about sum Q(t)'Q(t - 1) / df, which is added back.
   */
  static ErrorModel estimate(CceSample sample, SlopeLayout slopes, Partition regimes) {
    ErrorModel model = new ErrorModel(sample.reader(), slopes, regimes, 0, 1);
    double step = 1;
    for (int round = 0; round < ROUNDS && Math.abs(step) > SETTLED; round++) {
      double[] sums = sample.sum(SUMS, model::addUnit);
      step = sums[CORRELATION_WEIGHT] > 0 ? sums[CORRELATION] / sums[CORRELATION_WEIGHT] : 0;
      double rho = Math.max(-LARGEST, Math.min(LARGEST, model.rho + step));
      double excess = sums[ROBUST] - sums[CLASSICAL];
      boolean inflated =
          excess > 2 * Math.sqrt(sums[ROBUST_VARIANCE]) + Basis.TOLERANCE * sums[CLASSICAL];
      double inflation = inflated ? sums[ROBUST] / sums[CLASSICAL] : 1;
      model = new ErrorModel(sample.reader(), slopes, regimes, rho, inflation);
    }
    return model;
  }

  /**
   * One unit's filtered regression in one regime.
   *
   * @param time each row's period
   * @param nuisance the basis's first vectors, which span all but the breaking regressors
   * @param residual of length one, or null where the fit is exact
   */
  record Regression(int[] time, Basis basis, int nuisance, double[] residual) {}

  Regression regress(UnitSeries series, int regime) {
    Start start = series.controls() == reader.controls() ? shared[regime] : start(series, regime);
    int[] rows = start.rows();
    Basis basis = start.controls().copy();
    for (int j : slopes.fixed()) {
      basis.add(filter(series.x()[j], rows));
    }
    int nuisance = basis.rank();
    for (int j : slopes.breaking()) {
      basis.add(filter(series.x()[j], rows));
    }
    return new Regression(
        start.time(), basis, nuisance, basis.unitResidual(filter(series.y(), rows)));
  }

  private Start start(UnitSeries series, int regime) {
    int[] rows =
        rowsThatFollow(
            series.time(),
            series.firstRow(regimes.start(regime)),
            series.firstRow(regimes.end(regime)));
    Basis basis = new Basis();
    for (double[] control : series.controls()) {
      basis.add(filter(control, rows));
    }
    return new Start(rows, Indices.map(rows, row -> series.time()[row]), basis);
  }

  private WorkColumn filter(double[] values, int[] rows) {
    double[] filtered = new double[rows.length];
    for (int r = 0; r < rows.length; r++) {
      filtered[r] = values[rows[r]] - rho * values[rows[r] - 1];
    }
    return WorkColumn.of(filtered);
  }

  private void addUnit(UnitSeries series, double[] sums) {
    for (int regime = 0; regime < regimes.regimes(); regime++) {
      Regression fit = regress(series, regime);
      int df = fit.time().length - fit.basis().rank();
      if (fit.residual() != null && df > 0) {
        addCorrelation(fit, df, sums);
        addInflation(fit, df, sums);
      }
    }
  }

  private void addCorrelation(Regression fit, int df, double[] sums) {
    int[] rows = rowsThatFollow(fit.time(), 0, fit.time().length);
    sums[CORRELATION] += df * laggedProduct(fit.residual(), rows);
    for (int v = 0; v < fit.basis().rank(); v++) {
      sums[CORRELATION] += laggedProduct(fit.basis().vector(v), rows);
    }
    // Gaps leave fewer neighbouring pairs to sum over.
    sums[CORRELATION_WEIGHT] += df * (rows.length + 1.0) / fit.time().length;
  }

  /**
   * Weights each row's squared residual, over its mean under equal variances, by the row's leverage
   * on the breaking slopes.
   */
  private static void addInflation(Regression fit, int df, double[] sums) {
    int rows = fit.time().length;
    double[] onOthers = new double[rows];
    double[] onSlopes = new double[rows];
    for (int v = 0; v < fit.basis().rank(); v++) {
      double[] vector = fit.basis().vector(v);
      Lanes.addProduct(v < fit.nuisance() ? onOthers : onSlopes, vector, vector, rows);
    }
    double meanLeverage = (double) (fit.basis().rank() - fit.nuisance()) / rows;
    for (int row = 0; row < rows; row++) {
      double free = 1 - onOthers[row] - onSlopes[row];
      if (free > Basis.TOLERANCE) {
        double residual = fit.residual()[row];
        sums[ROBUST] += df * onSlopes[row] * df * residual * residual / free;
        sums[CLASSICAL] += df * onSlopes[row];
        double weight = df * (onSlopes[row] - meanLeverage);
        sums[ROBUST_VARIANCE] += 2 * weight * weight;
      }
    }
  }

  /** The rows of this run that come straight after another of it. */
  private int[] rowsThatFollow(int[] time, int from, int to) {
    int[] rows = new int[to - from];
    int count = 0;
    for (int row = from + 1; row < to; row++) {
      if (reader.adjacent(time[row - 1], time[row])) {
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
