package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.search.Partition;

/** Each unit's least-squares or 2SLS regression at the chosen dates. */
final class UnitFits {
  private final CceSample sample;
  private final Plan plan;
  private final Partition regimes;

  /** The spans over which a unit's intercept and loadings are constant. */
  private final Partition controlSpans;

  private final int controlCount;

  /** By coefficient and unit; NaN where the unit's data do not identify it. */
  private final double[][] slopes;

  /** By unit: the controls' coefficients and then the slopes, with zero for a redundant one. */
  private final double[][] solutions;

  /** By the sample's period and unit; null unless the fit is a full one. */
  private final double[][] residuals;

  private final double[] unitSsr;
  private final long rows;
  private final int unitsUsed;

  UnitFits(CceSample sample, Plan plan, Partition regimes, Run run, Detail detail) {
    this.sample = sample;
    this.plan = plan;
    this.regimes = regimes;
    controlSpans = plan.byRegime() ? regimes : Partition.of(regimes.periods());
    controlCount = controlSpans.regimes() * sample.controls().length;
    int units = sample.unitCount();
    int coefficients = plan.slopes().coefficients(regimes);
    requireMemory(coefficients, run);
    slopes = new double[coefficients][units];
    solutions = new double[units][];
    unitSsr = new double[units];
    residuals = detail == Detail.FULL ? new double[regimes.periods()][units] : null;
    for (int t = 0; residuals != null && t < residuals.length; t++) {
      Arrays.fill(residuals[t], Double.NaN);
    }
    double[] counts =
        UnitBlocks.sum(
            run,
            units,
            2,
            (unit, sums) -> {
              int used = fit(unit);
              sums[0] += used;
              sums[1] += Math.min(used, 1);
            });
    rows = (long) counts[0];
    unitsUsed = (int) counts[1];
  }

  double[][] slopes() {
    return slopes;
  }

  double[][] residuals() {
    return residuals;
  }

  double[] unitSsr() {
    return unitSsr;
  }

  /** The rows that took part. */
  long rows() {
    return rows;
  }

  int unitsUsed() {
    return unitsUsed;
  }

  /** A class for each unit, whose factors are the controls in each of their spans. */
  Predictor predictor() {
    Panel panel = sample.panel();
    int[] unitClass = new int[panel.unitCount()];
    Arrays.fill(unitClass, -1);
    int[][] cells = new int[sample.unitCount()][panel.periodCount()];
    double[][] cellSlopes = new double[sample.unitCount() * regimes.regimes()][];
    double[][] loadings = new double[controlCount][panel.unitCount()];
    byte[][] use = new byte[panel.periodCount()][panel.unitCount()];
    for (int unit = 0; unit < sample.unitCount(); unit++) {
      int column = sample.panelUnit(unit);
      unitClass[column] = unit;
      for (int k = 0; k < controlCount; k++) {
        loadings[k][column] = solutions[unit][k];
      }
      Arrays.fill(cells[unit], -1);
      for (int r = 0; r < regimes.regimes(); r++) {
        int cell = unit * regimes.regimes() + r;
        cellSlopes[cell] = slopesInRegime(unit, r);
        boolean fitted = false;
        for (int t = regimes.start(r); t < regimes.end(r); t++) {
          if (!Double.isNaN(residuals[t][unit])) {
            use[sample.panelPeriod(t)][column] = Predictor.LEVEL;
            fitted = true;
          }
        }
        for (int t = regimes.start(r); fitted && t < regimes.end(r); t++) {
          cells[unit][sample.panelPeriod(t)] = cell;
        }
      }
    }
    return new Predictor(
        unitClass, cells, cellSlopes, loadings, factors(), false, !sample.averaged(), use);
  }

  private double[] slopesInRegime(int unit, int regime) {
    double[] values = new double[plan.slopes().regressors()];
    Arrays.setAll(
        values, j -> solutions[unit][controlCount + plan.slopes().coefficient(regimes, regime, j)]);
    return values;
  }

  private double[][] factors() {
    double[][] controls = sample.controls();
    double[][] factors = new double[controlCount][sample.panel().periodCount()];
    for (int k = 0; k < controlCount; k++) {
      int span = k / controls.length;
      for (int t = controlSpans.start(span); t < controlSpans.end(span); t++) {
        factors[k][sample.panelPeriod(t)] = controls[k % controls.length][t];
      }
    }
    return factors;
  }

  /** Fits one unit, and returns the number of rows that it used. */
  private int fit(int unit) {
    UnitSeries series = withoutShortRegimes(sample.series(unit));
    List<WorkColumn> columns = controls(series);
    for (int r = 0; r < regimes.regimes(); r++) {
      for (int j : plan.slopes().breaking()) {
        columns.add(series.during(series.x()[j], regimes.start(r), regimes.end(r)));
      }
    }
    for (int j : plan.slopes().fixed()) {
      columns.add(WorkColumn.copyOf(series.x()[j]));
    }
    Basis instruments = series.z().length > 0 ? instruments(series) : null;
    Basis basis = new Basis();
    for (int c = 0; c < columns.size(); c++) {
      WorkColumn column = columns.get(c);
      boolean projected = instruments != null && c >= controlCount;
      basis.add(
          projected ? instruments.projection(column) : column.copy(),
          Basis.TOLERANCE * column.length());
    }
    WorkColumn residual = WorkColumn.copyOf(series.y());
    double[] solution = basis.coefficients(basis.remove(residual.copy()));
    boolean[] ambiguous = basis.ambiguous();
    for (int c = 0; c < columns.size(); c++) {
      residual.addMultiple(-solution[c], columns.get(c));
      if (c >= controlCount) {
        slopes[c - controlCount][unit] = ambiguous[c] ? Double.NaN : solution[c];
      }
    }
    if (residual.length() <= Basis.TOLERANCE * WorkColumn.of(series.y()).length()) {
      // Rounding errors would read as correlation between units.
      residual.scale(0);
    }
    solutions[unit] = solution;
    unitSsr[unit] = residual.dot(residual);
    for (int row = 0; residuals != null && row < series.rows(); row++) {
      residuals[series.time()[row]][unit] = residual.values()[row];
    }
    return series.rows();
  }

  /**
   * Drops the regimes where gaps leave the unit no row to spare. An exact fit has a slope with no
   * mean, and one such unit can ruin the average.
   */
  private UnitSeries withoutShortRegimes(UnitSeries series) {
    if (!plan.byRegime() || series.rows() == regimes.periods()) {
      return series;
    }
    return series.select(
        IntStream.range(0, regimes.regimes())
            .flatMap(
                r -> {
                  int from = series.firstRow(regimes.start(r));
                  int to = series.firstRow(regimes.end(r));
                  boolean enough = to - from >= Math.min(plan.leastLength() + 1, regimes.length(r));
                  return enough ? IntStream.range(from, to) : IntStream.empty();
                })
            .toArray());
  }

  private List<WorkColumn> controls(UnitSeries series) {
    List<WorkColumn> columns = new ArrayList<>();
    for (int span = 0; span < controlSpans.regimes(); span++) {
      for (double[] control : series.controls()) {
        columns.add(series.during(control, controlSpans.start(span), controlSpans.end(span)));
      }
    }
    return columns;
  }

  private Basis instruments(UnitSeries series) {
    Basis basis = new Basis();
    controls(series).forEach(basis::add);
    boolean[] split = plan.splitInstruments();
    for (int r = 0; r < regimes.regimes(); r++) {
      for (int j = 0; j < split.length; j++) {
        if (split[j]) {
          basis.add(series.during(series.z()[j], regimes.start(r), regimes.end(r)));
        }
      }
    }
    for (int j = 0; j < split.length; j++) {
      if (!split[j]) {
        basis.add(series.z()[j]);
      }
    }
    return basis;
  }

  private void requireMemory(int coefficients, Run run) {
    double periods = regimes.periods();
    double columns = controlCount + (double) regimes.regimes() * sample.slopeColumns();
    double perUnit = (8.0 * sample.panel().modelVariables().size() + 14) * periods + 80 * columns;
    Limits.requireMemory(
        sample.unitCount() * perUnit
            + 24 * periods * columns * run.threads()
            + 16.0 * coefficients * coefficients,
        "Fitting " + sample.unitCount() + " units with " + coefficients + " slopes each",
        "Use fewer regressors or breaks, or a sample of the units.");
  }
}
