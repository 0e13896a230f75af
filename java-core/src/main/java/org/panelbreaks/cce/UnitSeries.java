package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * One unit's complete rows, by column. The arrays may be shared and must not be changed.
 *
 * @param time each row's period in the sample, rising
 * @param z the instruments; none for least squares
 * @param controls the constant and the cross-section averages
 */
record UnitSeries(int[] time, double[] y, double[][] x, double[][] z, double[][] controls) {

  int rows() {
    return time.length;
  }

  /** The first row in or after this period. */
  int firstRow(int period) {
    int found = Arrays.binarySearch(time, period);
    return found >= 0 ? found : -found - 1;
  }

  /** A copy of one of its columns that is zero outside periods {@code start} to {@code end - 1}. */
  WorkColumn during(double[] values, int start, int end) {
    return WorkColumn.copyOf(values, firstRow(start), firstRow(end));
  }

  /** These rows alone. */
  UnitSeries select(int[] rows) {
    UnaryOperator<double[]> pick = values -> pick(values, rows);
    int[] periods = Arrays.stream(rows).map(row -> time[row]).toArray();
    return new UnitSeries(
        periods, pick(y, rows), each(x, pick), each(z, pick), each(controls, pick));
  }

  /** The same rows with each regressor replaced by its fit on the controls and instruments. */
  UnitSeries instrumented() {
    Basis basis = Basis.of(controls);
    Arrays.stream(z).forEach(basis::add);
    UnaryOperator<double[]> fit = values -> basis.projection(WorkColumn.copyOf(values)).values();
    return new UnitSeries(time, y, each(x, fit), z, controls);
  }

  static double[] pick(double[] values, int[] places) {
    double[] picked = new double[places.length];
    for (int k = 0; k < places.length; k++) {
      picked[k] = values[places[k]];
    }
    return picked;
  }

  private static double[][] each(double[][] columns, UnaryOperator<double[]> change) {
    double[][] changed = new double[columns.length][];
    Arrays.setAll(changed, j -> change.apply(columns[j]));
    return changed;
  }
}
