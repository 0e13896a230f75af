package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.Partition;

/**
 * The least-squares or 2SLS regression that each unit gets at the chosen dates. Its columns are the
 * controls in each of their spans, and then one for each slope.
 */
record UnitRegression(Plan plan, Partition regimes) implements Serializable {

  /** The spans over which a unit's intercept and loadings are constant. */
  Partition controlSpans() {
    return plan.byRegime() ? regimes : Partition.of(regimes.periods());
  }

  UnitFit fit(UnitSeries whole) {
    UnitSeries series = withoutShortRegimes(whole);
    List<WorkColumn> columns = columns(series);
    int first = controlSpans().regimes() * series.controls().length;
    Basis instruments = series.z().length > 0 ? instruments(series) : null;
    Basis basis = new Basis();
    for (int c = 0; c < columns.size(); c++) {
      WorkColumn column = columns.get(c);
      basis.add(
          instruments != null && c >= first ? instruments.projection(column) : column.copy(),
          Basis.TOLERANCE * column.length());
    }
    double[] solution = basis.coefficients(basis.remove(WorkColumn.copyOf(series.y())));
    boolean[] ambiguous = basis.ambiguous();
    double[] slopes = new double[columns.size() - first];
    Arrays.setAll(slopes, c -> ambiguous[first + c] ? Double.NaN : solution[first + c]);
    int[] rows = new int[regimes.regimes()];
    Arrays.setAll(rows, r -> series.rowsIn(regimes, r));
    WorkColumn residual = residual(series, columns, solution);
    return new UnitFit(
        series.unit(), series.cluster(), solution, slopes, rows, residual.dot(residual));
  }

  /** The residuals of the rows that took part. */
  static WorkColumn residual(UnitSeries series, List<WorkColumn> columns, double[] solution) {
    WorkColumn residual = WorkColumn.copyOf(series.y());
    double length = residual.length();
    for (int c = 0; c < solution.length; c++) {
      residual.addMultiple(-solution[c], columns.get(c));
    }
    // Rounding errors would read as correlation between units.
    residual.scale(residual.length() <= Basis.TOLERANCE * length ? 0 : 1);
    return residual;
  }

  /**
   * Drops the regimes where gaps leave the unit no row to spare. An exact fit has a slope with no
   * mean, and one such unit can ruin the average.
   */
  UnitSeries withoutShortRegimes(UnitSeries series) {
    if (!plan.byRegime() || series.rows() == regimes.periods()) {
      return series;
    }
    boolean[] enough = new boolean[regimes.regimes()];
    for (int r = 0; r < enough.length; r++) {
      enough[r] = series.rowsIn(regimes, r) >= Math.min(plan.leastLength() + 1, regimes.length(r));
    }
    return series.select(
        Indices.where(series.rows(), row -> enough[regimes.regimeOf(series.time()[row])]));
  }

  List<WorkColumn> columns(UnitSeries series) {
    return split(series, series.x(), plan.slopes());
  }

  private Basis instruments(UnitSeries series) {
    Basis basis = new Basis();
    split(series, series.z(), plan.instruments()).forEach(basis::add);
    return basis;
  }

  /** The controls by span, the breaking variables by regime, and the other variables. */
  private List<WorkColumn> split(UnitSeries series, double[][] variables, SlopeLayout layout) {
    List<WorkColumn> columns = new ArrayList<>();
    Partition spans = controlSpans();
    for (int span = 0; span < spans.regimes(); span++) {
      for (double[] control : series.controls()) {
        columns.add(series.during(control, spans, span));
      }
    }
    for (int r = 0; r < regimes.regimes(); r++) {
      for (int j : layout.breaking()) {
        columns.add(series.during(variables[j], regimes, r));
      }
    }
    IntStream.of(layout.fixed()).forEach(j -> columns.add(WorkColumn.copyOf(variables[j])));
    return columns;
  }
}
