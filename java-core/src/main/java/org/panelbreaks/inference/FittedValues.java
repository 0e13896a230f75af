package org.panelbreaks.inference;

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
  private final byte[][] use;
  private final double[][] fitted;

  private FittedValues(Variable outcome, byte[][] use, double[][] fitted) {
    this.outcome = outcome;
    this.use = use;
    this.fitted = fitted;
  }

  /** Evaluates the predictor on the panel that was fitted. */
  public static FittedValues of(Panel panel, Predictor predictor, Run run) {
    double[][] fitted = new double[panel.periodCount()][];
    run.forEach(fitted.length, t -> fitted[t] = inPeriod(panel, predictor, t));
    return new FittedValues(panel.outcome(), predictor.use(), fitted);
  }

  public double fitted(int period, int unit) {
    return fitted[period][unit];
  }

  public double residual(int period, int unit) {
    return outcome.get(period, unit) - fitted[period][unit];
  }

  /** Whether the fit's equations are differences. */
  public boolean isDifferenced() {
    for (byte[] period : use) {
      for (byte cell : period) {
        if (cell == Predictor.DIFFERENCE) {
          return true;
        }
      }
    }
    return false;
  }

  /** The fitted change since the period before, where that is one of the fit's equations. */
  public double differencedFitted(int period, int unit) {
    return use[period][unit] == Predictor.DIFFERENCE
        ? fitted(period, unit) - fitted(period - 1, unit)
        : Double.NaN;
  }

  /** The residual of the differenced equation. */
  public double differencedResidual(int period, int unit) {
    return use[period][unit] == Predictor.DIFFERENCE
        ? residual(period, unit) - residual(period - 1, unit)
        : Double.NaN;
  }

  private static double[] inPeriod(Panel panel, Predictor predictor, int t) {
    double[] sum = new double[panel.unitCount()];
    int classes = predictor.cells().length;
    int[] unitClass = predictor.unitClass();
    double[] slopeOfClass = new double[classes];
    for (int j = 0; j < panel.regressors().size(); j++) {
      for (int c = 0; c < classes; c++) {
        int cell = predictor.cells()[c][t];
        slopeOfClass[c] = cell < 0 ? Double.NaN : predictor.slopes()[cell][j];
      }
      double[] x = panel.regressors().get(j).at(t);
      if (classes == 1) {
        addMultiple(slopeOfClass[0], x, sum);
      } else {
        for (int i = 0; i < sum.length; i++) {
          sum[i] += unitClass[i] < 0 ? 0 : slopeOfClass[unitClass[i]] * x[i];
        }
      }
    }
    for (int k = 0; k < predictor.factors().length; k++) {
      addMultiple(predictor.factors()[k][t], predictor.loadings()[k], sum);
    }
    byte[] use = predictor.use()[t];
    for (int i = 0; i < sum.length; i++) {
      if (use[i] == Predictor.UNUSED
          || unitClass[i] < 0
          || predictor.cells()[unitClass[i]][t] < 0) {
        sum[i] = Double.NaN;
      }
    }
    return sum;
  }

  private static void addMultiple(double factor, double[] values, double[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * values[i];
    }
  }
}
