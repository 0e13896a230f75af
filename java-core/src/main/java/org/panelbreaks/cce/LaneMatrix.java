package org.panelbreaks.cce;

import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rank;

/**
 * Many small symmetric matrices, one in each lane, so that a step on all of them is a vector loop.
 * They come from columns of length one, which is what lets the test for dependence be absolute.
 */
final class LaneMatrix {
  /** Enough to pay for a vector loop. */
  private static final int MOST_LANES = 256;

  /** The doubles in the widest vector register. */
  private static final int FEWEST_LANES = 8;

  /** Two megabytes, which stay in the cache. */
  private static final int MOST_VALUES = 1 << 18;

  private final int size;
  private final double[][][] lower;
  private final double[][] inverses;
  private final double[] factors;

  LaneMatrix(int size, int width) {
    this.size = size;
    lower = new double[size][][];
    for (int row = 0; row < size; row++) {
      lower[row] = new double[row + 1][width];
    }
    inverses = new double[size][width];
    factors = new double[width];
  }

  /** The lanes to use for so many problems, each with matrices of about this size. */
  static int width(int size, long problems) {
    return (int)
        Math.min(
            problems, Math.max(FEWEST_LANES, Math.min(MOST_LANES, MOST_VALUES / (size * size))));
  }

  /** An entry's lanes, which are those of its mirror image too. */
  double[] at(int row, int column) {
    return row >= column ? lower[row][column] : lower[column][row];
  }

  /** One over a variable's pivot once it is partialled out; zero where it had nothing left. */
  double[] inversePivot(int variable) {
    return inverses[variable];
  }

  /**
   * Partials variables {@code from} to {@code to - 1} out of the later ones, in the first n lanes.
   *
   * @param ranks gains one for each variable that had something left
   */
  void partialOut(int from, int to, int[] ranks, int n) {
    for (int j = from; j < to; j++) {
      invert(lower[j][j], inverses[j], ranks, n);
      for (int row = j + 1; row < size; row++) {
        Lanes.product(factors, lower[row][j], inverses[j], n);
        for (int column = j + 1; column <= row; column++) {
          Lanes.subtractProduct(lower[row][column], factors, lower[column][j], n);
        }
      }
    }
  }

  private static void invert(double[] pivots, double[] inverse, int[] ranks, int n) {
    for (int lane = 0; lane < n; lane++) {
      boolean kept = pivots[lane] > Rank.TOLERANCE;
      inverse[lane] = kept ? 1 / pivots[lane] : 0;
      ranks[lane] += kept ? 1 : 0;
    }
  }
}
