package org.panelbreaks.inference;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * A fit's fitted values and residuals, by period and unit; NaN where a cell was not used. Those in
 * levels include the estimated effects. {@code rows.column(values::residual)} lines any of them up
 * with the rows of a table.
 */
public final class FittedValues {
  private final Variable outcome;
  private final Predictor predictor;
  private final byte[][] use;

  /** By period, regressor and unit. */
  private final double[][][] regressors;

  private final boolean differenced;

  private FittedValues(Panel panel, Predictor predictor, Run run) {
    this.predictor = predictor;
    outcome = panel.outcome();
    use = predictor.use();
    regressors = new double[use.length][][];
    Arrays.setAll(
        regressors, t -> panel.regressors().stream().map(x -> x.at(t)).toArray(double[][]::new));
    differenced = run.map(use.length, t -> anyDifference(use[t])).contains(true);
  }

  /** Evaluates the predictor on the panel that was fitted, as each value is asked for. */
  public static FittedValues of(Panel panel, Predictor predictor, Run run) {
    return new FittedValues(panel, predictor, run);
  }

  public double fitted(int period, int unit) {
    double sum = use[period][unit] == Predictor.UNUSED ? Double.NaN : bySlopes(period, unit);
    double[][] factors = predictor.factors();
    double[][] loadings = predictor.loadings();
    for (int k = 0; k < factors.length; k++) {
      sum += factors[k][period] * loadings[k][unit];
    }
    return sum;
  }

  private double bySlopes(int period, int unit) {
    int unitClass = predictor.unitClass()[unit];
    int cell = unitClass < 0 ? -1 : predictor.cells()[unitClass][period];
    if (cell < 0) {
      return Double.NaN;
    }
    double[] slopes = predictor.slopes()[cell];
    double[][] x = regressors[period];
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      sum += slopes[j] * x[j][unit];
    }
    return sum;
  }

  public double residual(int period, int unit) {
    return outcome.get(period, unit) - fitted(period, unit);
  }

  /** Whether the fit's equations are differences. */
  public boolean isDifferenced() {
    return differenced;
  }

  /** The fitted change since the period before, where that is one of the fit's equations. */
  public double differencedFitted(int period, int unit) {
    return hasDifference(period, unit)
        ? fitted(period, unit) - fitted(period - 1, unit)
        : Double.NaN;
  }

  /** The residual of the differenced equation. */
  public double differencedResidual(int period, int unit) {
    return hasDifference(period, unit)
        ? residual(period, unit) - residual(period - 1, unit)
        : Double.NaN;
  }

  /** Writes one period's fitted values for a run of units, from place {@code at} on. */
  void fitted(int period, int from, int count, double[] into, int at) {
    int[][] cells = predictor.cells();
    int[] unitClass = predictor.unitClass();
    if (cells.length == 1 && cells[0][period] >= 0) {
      Arrays.fill(into, at, at + count, 0);
      double[] slopes = predictor.slopes()[cells[0][period]];
      for (int j = 0; j < regressors[period].length; j++) {
        addMultiple(slopes[j], regressors[period][j], from, count, into, at);
      }
    } else {
      for (int i = 0; i < count; i++) {
        into[at + i] = bySlopes(period, from + i);
      }
    }
    for (int k = 0; k < predictor.factors().length; k++) {
      addMultiple(predictor.factors()[k][period], predictor.loadings()[k], from, count, into, at);
    }
    byte[] used = use[period];
    for (int i = 0; i < count; i++) {
      if (unitClass[from + i] < 0 || used[from + i] == Predictor.UNUSED) {
        into[at + i] = Double.NaN;
      }
    }
  }

  /** The residuals in levels. */
  public Residuals inLevels() {
    return new Residuals(use.length, predictor.unitClass().length, this::residuals);
  }

  /** The residuals of the fit's own equations, be they levels or differences. */
  public Residuals ofEquations() {
    return differenced
        ? new Residuals(use.length, predictor.unitClass().length, this::differences)
        : inLevels();
  }

  private void differences(int period, int from, int count, double[] into) {
    double[] before = new double[count];
    residuals(period, from, count, into);
    residuals(Math.max(0, period - 1), from, count, before);
    for (int i = 0; i < count; i++) {
      into[i] = hasDifference(period, from + i) ? into[i] - before[i] : Double.NaN;
    }
  }

  private void residuals(int period, int from, int count, double[] into) {
    fitted(period, from, count, into, 0);
    double[] observed = outcome.at(period);
    for (int i = 0; i < count; i++) {
      into[i] = observed[from + i] - into[i];
    }
  }

  Variable outcome() {
    return outcome;
  }

  /** Whether a cell's difference from the period before is one of the fit's equations. */
  boolean hasDifference(int period, int unit) {
    return use[period][unit] == Predictor.DIFFERENCE;
  }

  private static void addMultiple(
      double factor, double[] values, int from, int count, double[] into, int at) {
    for (int i = 0; i < count; i++) {
      into[at + i] += factor * values[from + i];
    }
  }

  private static boolean anyDifference(byte[] period) {
    for (byte cell : period) {
      if (cell == Predictor.DIFFERENCE) {
        return true;
      }
    }
    return false;
  }
}
