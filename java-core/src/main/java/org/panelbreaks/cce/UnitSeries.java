package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * One unit's complete rows, by column, each times the root of its row's weight. The arrays may be
 * shared and must not be changed.
 *
 * @param time each row's period in the sample, rising
 * @param roots those of the weights; null without any
 * @param z the instruments; none for least squares
 * @param controls the columns that are the same for all units
 */
record UnitSeries(
    Tile tile,
    int lane,
    int[] time,
    double[] roots,
    double[] y,
    double[][] x,
    double[][] z,
    double[][] controls) {

  int unit() {
    return tile.unit(lane);
  }

  int cluster() {
    return tile.cluster(lane);
  }

  double root(int row) {
    return roots == null ? 1 : roots[row];
  }

  double meanWeight() {
    return roots == null ? 1 : Lanes.dot(roots, roots, roots.length) / roots.length;
  }

  /** The instruments, or the regressors where there are none. */
  double[][] exogenous() {
    return z.length > 0 ? z : x;
  }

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
    int last = periods.length - 1;
    if (last >= 0 && periods[last] - periods[0] == last) {
      return Math.max(0, Math.min(last + 1, period - periods[0]));
    }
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
        tile,
        lane,
        periods,
        roots == null ? null : pick(roots, rows),
        pick(y, rows),
        pick(x, rows),
        pick(z, rows),
        pick(controls, rows));
  }

  /** The same rows without the control in this place, if there is one. */
  UnitSeries withoutControl(int place) {
    double[][] others =
        IntStream.range(0, controls.length)
            .filter(k -> k != place)
            .mapToObj(k -> controls[k])
            .toArray(double[][]::new);
    return new UnitSeries(tile, lane, time, roots, y, x, z, others);
  }

  /** The same rows with each regressor replaced by its fit on the controls and instruments. */
  UnitSeries instrumented() {
    Basis basis = Basis.of(controls);
    Arrays.stream(z).forEach(basis::add);
    double[][] fits = new double[x.length][];
    Arrays.setAll(fits, j -> basis.projection(WorkColumn.copyOf(x[j])).values());
    return new UnitSeries(tile, lane, time, roots, y, fits, z, controls);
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
