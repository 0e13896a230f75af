package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * The bias of order 1 / T in one unit's regression on its lagged outcome, as Kiviet and Phillips
 * derived it for errors with no serial correlation.
 *
 * <p>Let Q be an orthonormal basis of the exogenous columns, S the errors' variances, and C the
 * response of a lag's column to each error. With w that column's dual vector, the fit is biased as
 * if C S w + trace(Q' C S Q) w had been taken off the outcome, for each lag.
 */
final class LagBias {
  /** C depends on the slopes, so they are corrected first. A fourth round moves them by little. */
  private static final int ROUNDS = 3;

  /** A round figure: a longer gap is walked as if it had this many periods. */
  private static final int LONGEST_GAP = 50;

  /** An explosive unit's roots are drawn in by steps of this factor, until they are stable. */
  private static final double DAMPING = 0.99;

  private final UnitSeries unit;
  private final Basis basis;
  private final List<LagColumn> columns;
  private final Partition regimes;

  /** Whether responses are those of the outcome's level. */
  private final boolean cumulated;

  /** Each row's place in time, after room for the longest lag. */
  private final int[] places;

  private final int longest;

  /** A lag in rows {@code from} to {@code to - 1}, and its place among the basis's columns. */
  record LagColumn(OutcomeLags.Lag lag, int offer, int from, int to) {}

  LagBias(
      UnitSeries unit, UsableRows rows, Partition regimes, Basis basis, List<LagColumn> columns) {
    this.unit = unit;
    this.regimes = regimes;
    this.basis = basis;
    this.columns = columns;
    cumulated = columns.stream().anyMatch(column -> column.lag().ofLevel());
    longest = columns.stream().mapToInt(column -> column.lag().periods()).max().orElseThrow() + 1;
    places = new int[unit.rows()];
    for (int row = 0; row < places.length; row++) {
      long gap =
          row == 0 ? 0 : rows.position(unit.time()[row]) - rows.position(unit.time()[row - 1]);
      places[row] = row == 0 ? longest : places[row - 1] + (int) Math.min(gap, LONGEST_GAP);
    }
  }

  /** What to add to the outcome, given the model's residual. */
  WorkColumn adjustment(WorkColumn residual) {
    // With instruments, the errors that move the outcome are those of its reduced form.
    WorkColumn shocks = WorkColumn.copyOf(unit.y());
    double[] slopes = basis.coefficients(basis.remove(shocks));
    double[] corrected = slopes;
    double[] variances = covariances(shocks, shocks);
    for (int round = 1; round < ROUNDS; round++) {
      corrected = basis.coefficients(basis.remove(adjustment(corrected, variances)));
      Lanes.add(corrected, 1, slopes, slopes.length);
    }
    return adjustment(corrected, covariances(shocks, residual));
  }

  /** By row, its regime's covariance of two residuals. */
  private double[] covariances(WorkColumn first, WorkColumn second) {
    double[] freedom = basis.freedom(unit.rows());
    double[] covariances = new double[unit.rows()];
    for (int r = 0; r < regimes.regimes(); r++) {
      int from = unit.firstRow(regimes.start(r));
      int to = unit.firstRow(regimes.end(r));
      double product = unit.during(first.values(), regimes, r).dot(second);
      Arrays.fill(
          covariances, from, to, product / Math.max(1, Arrays.stream(freedom, from, to).sum()));
    }
    return covariances;
  }

  private WorkColumn adjustment(double[] slopes, double[] variances) {
    double[][] dynamics = dynamics(slopes);
    double[] traces = new double[columns.size()];
    for (int v = 0; v < basis.rank(); v++) {
      double[] response = response(basis.vector(v), variances, dynamics);
      for (int c = 0; c < traces.length; c++) {
        traces[c] += lagged(response, columns.get(c)).dot(WorkColumn.of(basis.vector(v)));
      }
    }
    WorkColumn sum = WorkColumn.of(new double[unit.rows()]);
    for (int c = 0; c < traces.length; c++) {
      WorkColumn dual = basis.dual(columns.get(c).offer());
      sum.addMultiple(traces[c], dual);
      sum.addMultiple(1, lagged(response(dual.values(), variances, dynamics), columns.get(c)));
    }
    return sum;
  }

  /** By row, the autoregression of its regime: a coefficient for each lag from 1 on. */
  private double[][] dynamics(double[] slopes) {
    double[][] byRow = new double[unit.rows()][];
    for (int r = 0; r < regimes.regimes(); r++) {
      int from = unit.firstRow(regimes.start(r));
      double[] own = new double[longest];
      own[0] = cumulated ? 1 : 0;
      for (LagColumn column : columns) {
        double slope = from >= column.from() && from < column.to() ? slopes[column.offer()] : 0;
        own[column.lag().periods() - 1] += slope;
        own[column.lag().periods()] -= isDifference(column) ? slope : 0;
      }
      while (isExplosive(own)) {
        Arrays.setAll(own, k -> own[k] * StrictMath.pow(DAMPING, k + 1));
      }
      Arrays.fill(byRow, from, unit.firstRow(regimes.end(r)), own);
    }
    return byRow;
  }

  /** Levinson's recursion run backward: the process is stable if each partial correlation is. */
  private static boolean isExplosive(double[] coefficients) {
    double[] current = coefficients;
    for (int order = current.length; order > 0; order--) {
      double[] higher = current;
      double partial = higher[order - 1];
      if (Math.abs(partial) >= 1) {
        return true;
      }
      current = new double[order - 1];
      for (int k = 0; k < order - 1; k++) {
        current[k] = (higher[k] + partial * higher[order - 2 - k]) / (1 - partial * partial);
      }
    }
    return false;
  }

  /** By place in time, the response to errors of these sizes times their variances. */
  private double[] response(double[] sizes, double[] variances, double[][] dynamics) {
    double[] response = new double[places[places.length - 1] + 1];
    for (int row = 0, place = longest; row < places.length; row++) {
      response[places[row]] = sizes[row] * variances[row] / unit.root(row);
      for (; place <= places[row]; place++) {
        for (int k = 0; k < longest; k++) {
          response[place] += dynamics[row][k] * response[place - 1 - k];
        }
      }
    }
    return response;
  }

  private WorkColumn lagged(double[] response, LagColumn column) {
    double[] values = new double[places.length];
    for (int row = column.from(); row < column.to(); row++) {
      int place = places[row] - column.lag().periods();
      values[row] =
          unit.root(row) * (response[place] - (isDifference(column) ? response[place - 1] : 0));
    }
    return WorkColumn.of(values);
  }

  private boolean isDifference(LagColumn column) {
    return cumulated && !column.lag().ofLevel();
  }
}
