package org.panelbreaks.cce;

import org.panelbreaks.numerics.Rank;

/**
 * Partials variables out of a small cross-product matrix, in place and with no allocation, since it
 * runs once per unit and date. The matrices come from columns of length one, which is what lets the
 * test for dependence be absolute.
 */
final class Elimination {
  private Elimination() {}

  /**
   * Partials variables {@code from} to {@code to - 1} out of the later ones, in the lower triangle
   * of a row-major matrix. A variable with nothing left is skipped, and its pivot set to zero.
   *
   * @return the number that were not skipped
   */
  static int partialOut(double[] matrix, int size, int from, int to) {
    int rank = 0;
    for (int j = from; j < to; j++) {
      double pivot = matrix[j * size + j];
      if (!(pivot > Rank.TOLERANCE)) {
        matrix[j * size + j] = 0;
        continue;
      }
      rank++;
      double inverse = 1 / pivot;
      for (int row = j + 1; row < size; row++) {
        double factor = matrix[row * size + j] * inverse;
        for (int column = j + 1; column <= row; column++) {
          matrix[row * size + column] -= factor * matrix[column * size + j];
        }
      }
    }
    return rank;
  }
}
