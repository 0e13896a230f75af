package org.panelbreaks.effects;

/**
 * The model in one period, in levels or in differences, less its mean over units.
 *
 * @param columns the regressors and then the outcome, by unit; zero for a unit that lacks it
 * @param present which units have it
 * @param count how many do
 */
record Equation(int period, boolean differenced, double[][] columns, boolean[] present, int count) {

  /** Writes the residuals of so many units, starting at {@code from}. */
  void residuals(double[] slopes, int from, int length, double[] into) {
    System.arraycopy(columns[slopes.length], from, into, 0, length);
    for (int k = 0; k < slopes.length; k++) {
      double[] regressor = columns[k];
      double slope = slopes[k];
      for (int i = 0; i < length; i++) {
        into[i] -= slope * regressor[from + i];
      }
    }
  }

  /** Every unit's residual. */
  double[] residuals(double[] slopes) {
    double[] residuals = new double[present.length];
    residuals(slopes, 0, residuals.length, residuals);
    return residuals;
  }
}
