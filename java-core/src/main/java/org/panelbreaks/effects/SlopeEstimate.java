package org.panelbreaks.effects;

/** Estimates of the slopes, with their row-major covariance. */
record SlopeEstimate(double[] values, double[] covariance) {
  double variance(int regressor) {
    return covariance[regressor * values.length + regressor];
  }
}
