package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * Least squares without each cluster, with a cluster in each lane. It skips the same columns as
 * {@link Cholesky#above}.
 */
final class LaneCholesky {
  private final int[] columns;
  private final int outcome;
  private final int lanes;

  /**
   * By row, earlier column and lane, the factor; on the diagonal its inverse, or zero if skipped.
   */
  private final double[][][] lower;

  LaneCholesky(ClusterProducts own, double[] total, Roles roles, double[] floors) {
    columns = roles.explanatory();
    outcome = roles.outcome();
    lanes = own.between(0, 0).length;
    lower = new double[columns.length][][];
    for (int a = 0; a < columns.length; a++) {
      lower[a] = new double[a + 1][];
      for (int b = 0; b <= a; b++) {
        double whole = total[columns[a] * roles.size() + columns[b]];
        double[] lost = own.between(columns[a], columns[b]);
        double[] entry = lost.clone();
        Lanes.shift(entry, -whole, lanes);
        Lanes.addAllProducts(entry, lower[a], lower[b], 0, b, lanes);
        Lanes.scale(entry, -1, lanes);
        if (b < a) {
          Lanes.multiply(entry, lower[b][b], lanes);
        } else {
          invertRoots(entry, whole, lost, floors[columns[a]]);
        }
        lower[a][b] = entry;
      }
    }
  }

  private static void invertRoots(double[] pivots, double whole, double[] lost, double floor) {
    for (int lane = 0; lane < pivots.length; lane++) {
      double pivot = pivots[lane];
      boolean kept = pivot > Cholesky.TOLERANCE * (whole - lost[lane]) && pivot > floor;
      pivots[lane] = kept ? 1 / Math.sqrt(pivot) : 0;
    }
  }

  /** Replaces moments, by column and lane, with coefficients. */
  void solve(double[][] byColumn) {
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b < a; b++) {
        Lanes.subtractProduct(byColumn[columns[a]], lower[a][b], byColumn[columns[b]], lanes);
      }
      Lanes.multiply(byColumn[columns[a]], lower[a][a], lanes);
    }
    for (int a = columns.length - 1; a >= 0; a--) {
      Lanes.multiply(byColumn[columns[a]], lower[a][a], lanes);
      for (int b = 0; b < a; b++) {
        Lanes.subtractProduct(byColumn[columns[b]], lower[a][b], byColumn[columns[a]], lanes);
      }
    }
    Arrays.fill(byColumn[outcome], 0);
  }

  /** The lanes that skip one of the columns from this one on. */
  int[] deficientFrom(int first) {
    return Indices.where(
        lanes,
        lane -> Indices.count(columns.length, a -> a >= first && lower[a][a][lane] == 0) > 0);
  }
}
