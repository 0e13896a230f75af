package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/** Loops over a tile's values by slot and lane. */
public final class Grids {
  private Grids() {}

  /** Each lane's sum of products over the slots. */
  public static double[] dots(double[][] u, double[][] v, int lanes) {
    double[] sums = new double[lanes];
    for (int s = 0; s < u.length; s++) {
      Lanes.addProduct(sums, u[s], v[s], lanes);
    }
    return sums;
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

  /** The sum of the columns times their weights. */
  static double[][] combination(double[][][] columns, double[] weights, int lanes) {
    double[][] sum = new double[columns[0].length][lanes];
    for (int c = 0; c < weights.length; c++) {
      for (int s = 0; weights[c] != 0 && s < sum.length; s++) {
        Lanes.add(sum[s], weights[c], columns[c][s], lanes);
      }
    }
    return sum;
  }

  public static double[][] copy(double[][] values) {
    double[][] copy = new double[values.length][];
    Arrays.setAll(copy, s -> values[s].clone());
    return copy;
  }

  public static double total(double[] lanes) {
    return Lanes.sum(lanes, 0, lanes.length);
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
