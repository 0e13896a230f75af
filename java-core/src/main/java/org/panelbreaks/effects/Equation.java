package org.panelbreaks.effects;

import java.util.Arrays;

/**
 * The model in one period, in levels or in differences, less its mean over units.
 *
 * @param columns the regressors and then the outcome
 */
record Equation(Centred[] columns) {
  PeriodUnits units() {
    return columns[0].units();
  }

  int period() {
    return units().period();
  }

  boolean differenced() {
    return units().differenced();
  }

  /** The number of units that have it. */
  int count() {
    return columns[0].count();
  }

  UnitValues[] regressors() {
    return Arrays.copyOf(columns, columns.length - 1);
  }

  UnitValues residual(double[] slopes) {
    return residual(columns, slopes);
  }

  /** The last column less the others times their slopes. */
  static UnitValues residual(UnitValues[] columns, double[] slopes) {
    double[] weights = new double[columns.length];
    Arrays.setAll(weights, v -> v < slopes.length ? -slopes[v] : 1);
    return new UnitValues.Mix(columns, weights);
  }
}
