package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/** Loops over a tile's values by slot and lane. */
public final class Grids {
  /** So many slots of a few dozen columns stay in a core's cache while all pairs are summed. */
  private static final int CACHED_SLOTS = 9;

  private Grids() {}

  /** Each lane's sum of products over the slots. */
  public static double[] dots(double[][] u, double[][] v, int lanes) {
    double[] sums = new double[lanes];
    Lanes.addAllProducts(sums, u, v, 0, u.length, lanes);
    return sums;
  }

  /** Adds those sums over a run of slots, for each column and each column up to it. */
  static void addProducts(double[][][] lower, double[][][] columns, int first, int end) {
    for (int from = first; from < end; from += CACHED_SLOTS) {
      int to = Math.min(end, from + CACHED_SLOTS);
      for (int a = 0; a < columns.length; a++) {
        for (int b = 0; b <= a; b++) {
          Lanes.addAllProducts(lower[a][b], columns[a], columns[b], from, to, lower[a][b].length);
        }
      }
    }
  }

  /** Each column's values in one slot. */
  static double[][] atStep(double[][][] columns, int s) {
    double[][] rows = new double[columns.length][];
    for (int c = 0; c < rows.length; c++) {
      rows[c] = columns[c][s];
    }
    return rows;
  }

  /** Takes from each lane of the target its own multiple of the source. */
  static void subtract(double[][] target, double[] byLane, double[][] source) {
    for (int s = 0; s < target.length; s++) {
      Lanes.subtractProduct(target[s], byLane, source[s], byLane.length);
    }
  }

  /** Takes out of some values, in place, a basis that is orthonormal in each lane. */
  public static double[][] projected(double[][] values, List<double[][]> basis, int lanes) {
    for (double[][] vector : basis) {
      subtract(values, dots(values, vector, lanes), vector);
    }
    return values;
  }

  public static double[][] copy(double[][] values) {
    double[][] copy = new double[values.length][];
    Arrays.setAll(copy, s -> values[s].clone());
    return copy;
  }

  public static double total(double[] lanes) {
    return Lanes.sum(lanes, 0, lanes.length);
  }

  /** A row-major square plus its transpose. */
  static double[] plusTranspose(double[] square, int size) {
    double[] sum = new double[size * size];
    Arrays.setAll(sum, e -> square[e] + square[e % size * size + e / size]);
    return sum;
  }

  /** Copies the lower triangle of a row-major square into the upper. */
  static double[] mirrored(double[] square, int size) {
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        square[b * size + a] = square[a * size + b];
      }
    }
    return square;
  }
}
