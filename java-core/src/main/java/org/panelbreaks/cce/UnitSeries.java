package org.panelbreaks.cce;

import java.util.Arrays;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.Partition;

/**
 * One unit's complete rows, by column. The arrays may be shared and must not be changed.
 *
 * @param time each row's period in the sample, rising
 * @param z the instruments; none for least squares
 * @param controls the constant and the cross-section averages
 */
record UnitSeries(
    int unit,
    int cluster,
    int[] time,
    double[] y,
    double[][] x,
    double[][] z,
    double[][] controls) {

  int rows() {
    return time.length;
  }

  /** The first row in or after this period. */
  int firstRow(int period) {
    return placeOf(time, period);
  }

  /** The same, where it exists and is known not to come before a row. Quick without gaps. */
  int firstRow(int period, int from) {
    int guess = Math.min(from + Math.max(0, period - time[from]), time.length - 1);
    return time[guess] == period ? guess : firstRow(period);
  }

  /** The first place in a rising list that holds this period or a later one. */
  static int placeOf(int[] periods, int period) {
    int found = Arrays.binarySearch(periods, period);
    return found >= 0 ? found : -found - 1;
  }

  int rowsIn(Partition regimes, int regime) {
    return firstRow(regimes.end(regime)) - firstRow(regimes.start(regime));
  }

  /** A copy of one of its columns that is zero outside a regime. */
  WorkColumn during(double[] values, Partition regimes, int regime) {
    return WorkColumn.copyOf(
        values, firstRow(regimes.start(regime)), firstRow(regimes.end(regime)));
  }

  /** These rows alone. */
  UnitSeries select(int[] rows) {
    int[] periods = Indices.map(rows, row -> time[row]);
    return new UnitSeries(
        unit, cluster, periods, pick(y, rows), pick(x, rows), pick(z, rows), pick(controls, rows));
  }

  /** The same rows with each regressor replaced by its fit on the controls and instruments. */
  UnitSeries instrumented() {
    Basis basis = Basis.of(controls);
    Arrays.stream(z).forEach(basis::add);
    double[][] fits = new double[x.length][];
    Arrays.setAll(fits, j -> basis.projection(WorkColumn.copyOf(x[j])).values());
    return new UnitSeries(unit, cluster, time, y, fits, z, controls);
  }

  static double[][] pick(double[][] columns, int[] places) {
    double[][] picked = new double[columns.length][];
    Arrays.setAll(picked, j -> pick(columns[j], places));
    return picked;
  }

  private static double[] pick(double[] values, int[] places) {
    double[] picked = new double[places.length];
    for (int k = 0; k < places.length; k++) {
      picked[k] = values[places[k]];
    }
    return picked;
  }
}
