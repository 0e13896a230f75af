package org.panelbreaks.fused;

import org.panelbreaks.numerics.Lanes;

/**
 * Symmetric elimination for a model with many regressors. The JIT vectorises a loop over two rows
 * only if each is an array of its own, so the callers copy their flat matrices to rows and back.
 */
final class WideElimination {
  /** From about this side, the vector loops repay the copies. */
  static final int LEAST_SIDE = 48;

  /** So many rows of the widest model, or of a tile's lanes, stay in a first-level cache. */
  static final int CACHED_ROWS = 9;

  private WideElimination() {}

  /** Gives one over a variable's pivot, or zero to skip it. */
  interface Pivots {
    double invert(int variable, double pivot);
  }

  /**
   * Solves out the first variables from the upper triangle of some rows, in place.
   *
   * @param inverse takes one value for each of those variables
   */
  static void eliminate(double[][] rows, int free, Pivots pivots, double[] inverse) {
    double[] factors = new double[free];
    for (int from = 0; from < free; from += CACHED_ROWS) {
      int to = Math.min(free, from + CACHED_ROWS);
      for (int r = from; r < rows.length; r++) {
        int end = Math.min(r, to);
        for (int j = from; j < end; j++) {
          factors[j] = -rows[j][r] * inverse[j];
        }
        Lanes.addAll(rows[r], factors, rows, from, end, r, rows[r].length);
        if (r < to) {
          inverse[r] = pivots.invert(r, rows[r][r]);
        }
      }
    }
  }
}
