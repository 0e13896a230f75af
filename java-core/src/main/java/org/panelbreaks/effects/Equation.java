package org.panelbreaks.effects;

import org.panelbreaks.numerics.Lanes;

/**
 * The model in one period, in levels or in differences, less its mean over units.
 *
 * @param columns the regressors and then the outcome, by unit; zero for a unit that lacks it
 * @param present which units have it
 * @param count how many do
 */
record Equation(int period, boolean differenced, Centred[] columns, boolean[] present, int count) {
  /** Writes the residuals of a chunk's units. */
  void residuals(double[] slopes, Chunk chunk, double[] into) {
    Lanes.copy(into, chunk.of(columns[slopes.length]), chunk.length());
    for (int k = 0; k < slopes.length; k++) {
      Lanes.add(into, -slopes[k], chunk.of(columns[k]), chunk.length());
    }
  }
}
