package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.Partition;

/**
 * The least-squares or 2SLS regression that each unit gets at the chosen dates, with or without its
 * short-sample bias. Its columns are the controls in each of their spans, and then one for each
 * slope.
 */
record UnitRegression(Plan plan, Partition regimes, UsableRows rows) implements Serializable {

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
    columns.subList(0, first).forEach(control -> basis.add(control.copy()));
    Basis controls = basis.copy();
    for (WorkColumn column : columns.subList(first, columns.size())) {
      basis.add(
          instruments == null ? column.copy() : instruments.projection(column),
          Basis.TOLERANCE * column.length());
    }
    WorkColumn outcome = WorkColumn.copyOf(series.y());
    boolean lagged = !plan.lags().lags().isEmpty();
    if (plan.debias() && basis.rank() > 0 && (lagged || instruments != null)) {
      WorkColumn plain =
          residual(series, columns, basis.coefficients(basis.remove(outcome.copy())));
      if (instruments != null) {
        removeInstrumentBias(outcome, series, columns, plain, basis, instruments);
      }
      if (lagged) {
        WorkColumn more =
            lagBias(series, instruments == null ? basis : instruments, first).adjustment(plain);
        // The loadings then stay the best ones for the corrected slopes.
        controls.remove(more);
        outcome.addMultiple(1, more);
      }
    }
    double[] solution = basis.coefficients(basis.remove(outcome));
    boolean[] ambiguous = basis.ambiguous();
    double[] slopes = new double[columns.size() - first];
    Arrays.setAll(slopes, c -> ambiguous[first + c] ? Double.NaN : solution[first + c]);
    int[] counts = new int[regimes.regimes()];
    Arrays.setAll(counts, r -> series.rowsIn(regimes, r));
    WorkColumn residual = residual(series, columns, solution);
    return new UnitFit(
        whole.unit(),
        whole.cluster(),
        whole.meanWeight(),
        solution,
        slopes,
        counts,
        residual.dot(residual));
  }

  /** Regimes that share no coefficient are regressions apart, each with its own k. */
  private void removeInstrumentBias(
      WorkColumn outcome,
      UnitSeries series,
      List<WorkColumn> columns,
      WorkColumn residual,
      Basis basis,
      Basis instruments) {
    boolean apart = plan.byRegime() && plan.slopes().fixed().length == 0;
    Partition spans = apart ? regimes : Partition.of(regimes.periods());
    int first = controlSpans().regimes() * series.controls().length;
    boolean[] ambiguous = basis.ambiguous();
    double[] freedom = instruments.freedom(series.rows());
    for (int span = 0; span < spans.regimes(); span++) {
      List<Fuller.Endogenous> endogenous = new ArrayList<>();
      for (int c = first; c < columns.size(); c++) {
        if (!ambiguous[c] && (!apart || plan.slopes().regime(regimes, c - first) == span)) {
          WorkColumn column = columns.get(c);
          WorkColumn error = instruments.residual(column.copy());
          if (error.length() > 0) {
            double df = Math.max(1, Arrays.stream(freedom, column.from(), column.to()).sum());
            endogenous.add(new Fuller.Endogenous(basis.dual(c), error, df));
          }
        }
      }
      if (!endogenous.isEmpty()) {
        Fuller.adjust(
            outcome, endogenous, series.during(residual.values(), spans, span), instruments);
      }
    }
  }

  /** The basis is that of the exogenous columns, of which so many are controls. */
  private LagBias lagBias(UnitSeries series, Basis exogenous, int controls) {
    SlopeLayout layout = series.z().length > 0 ? plan.instruments() : plan.slopes();
    List<LagBias.LagColumn> columns = new ArrayList<>();
    for (OutcomeLags.Lag lag : plan.lags().lags()) {
      Partition spans = layout.breaks(lag.column()) ? regimes : Partition.of(regimes.periods());
      for (int r = 0; r < spans.regimes(); r++) {
        columns.add(
            new LagBias.LagColumn(
                lag,
                controls + layout.coefficient(regimes, r, lag.column()),
                series.firstRow(spans.start(r)),
                series.firstRow(spans.end(r))));
      }
    }
    return new LagBias(series, rows, regimes, exogenous, columns);
  }

  /** The residuals of the rows that took part. */
  private static WorkColumn residual(
      UnitSeries series, List<WorkColumn> columns, double[] solution) {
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

  private List<WorkColumn> columns(UnitSeries series) {
    return split(series, series.x(), plan.slopes());
  }

  Basis instruments(UnitSeries series) {
    Basis basis = new Basis();
    split(series, series.z(), plan.instruments()).forEach(basis::add);
    return basis;
  }

  List<WorkColumn> controls(UnitSeries series) {
    List<WorkColumn> columns = new ArrayList<>();
    Partition spans = controlSpans();
    for (int span = 0; span < spans.regimes(); span++) {
      for (double[] control : series.controls()) {
        columns.add(series.during(control, spans, span));
      }
    }
    return columns;
  }

  /** The controls by span, the breaking variables by regime, and the other variables. */
  private List<WorkColumn> split(UnitSeries series, double[][] variables, SlopeLayout layout) {
    List<WorkColumn> columns = controls(series);
    for (int r = 0; r < regimes.regimes(); r++) {
      for (int j : layout.breaking()) {
        columns.add(series.during(variables[j], regimes, r));
      }
    }
    IntStream.of(layout.fixed()).forEach(j -> columns.add(WorkColumn.copyOf(variables[j])));
    return columns;
  }
}
