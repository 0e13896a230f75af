package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/**
 * Columns by step and lane, of which several may have the very same array at a step. A break's
 * columns are zero before it and copies of the regressors after it, so a sum over the distinct
 * arrays alone costs about the same however many breaks there are.
 */
final class SharedColumns {
  private final TileView tile;
  private final double[][][] columns;
  private final List<Stretch> stretches = new ArrayList<>();

  /**
   * A run of steps in which the same columns are alike.
   *
   * @param distinct the first column of each kind
   * @param kinds each column's place among those, or -1 where it is zero
   */
  private record Stretch(int from, int to, double[][][] distinct, int[] kinds) {}

  SharedColumns(TileView tile, double[][][] columns) {
    this.tile = tile;
    this.columns = columns;
    int[] kinds = tile.steps() == 0 ? null : kindsAt(0);
    for (int from = 0, to = 1; to <= tile.steps(); to++) {
      int[] next = to < tile.steps() ? kindsAt(to) : null;
      if (!Arrays.equals(kinds, next)) {
        stretches.add(new Stretch(from, to, distinct(kinds), kinds));
        from = to;
        kinds = next;
      }
    }
  }

  private int[] kindsAt(int s) {
    int[] kinds = new int[columns.length];
    double[][] seen = new double[columns.length + 1][];
    seen[0] = tile.zeros();
    for (int c = 0, count = 1; c < columns.length; c++) {
      seen[count] = columns[c][s];
      int place = 0;
      while (seen[place] != columns[c][s]) {
        place++;
      }
      kinds[c] = place - 1;
      count = Math.max(count, place + 1);
    }
    return kinds;
  }

  private double[][][] distinct(int[] kinds) {
    List<double[][]> distinct = new ArrayList<>();
    for (int c = 0; c < kinds.length; c++) {
      if (kinds[c] == distinct.size()) {
        distinct.add(columns[c]);
      }
    }
    return distinct.toArray(double[][][]::new);
  }

  /** By column, each column up to it, and lane: their products. */
  double[][][] products() {
    double[][][] products = tile.blankTriangle(columns.length);
    int most = stretches.stream().mapToInt(own -> own.distinct().length).max().orElse(0);
    double[][][] ofKinds = null;
    for (Stretch stretch : stretches) {
      int[] kinds = stretch.kinds();
      if (stretch.distinct().length == columns.length) {
        Grids.addProducts(products, columns, stretch.from(), stretch.to());
        continue;
      }
      ofKinds = ofKinds == null ? tile.blankTriangle(most) : ofKinds;
      Grids.addProducts(ofKinds, stretch.distinct(), stretch.from(), stretch.to());
      for (int a = 0; a < kinds.length; a++) {
        for (int b = 0; kinds[a] >= 0 && b <= a; b++) {
          if (kinds[b] >= 0) {
            double[] own = ofKinds[Math.max(kinds[a], kinds[b])][Math.min(kinds[a], kinds[b])];
            Lanes.add(products[a][b], 1, own, own.length);
          }
        }
      }
      for (int a = 0; a < stretch.distinct().length; a++) {
        for (double[] own : ofKinds[a]) {
          Lanes.clear(own, own.length);
        }
      }
    }
    return products;
  }

  /** By column and lane, its product with a series. */
  double[][] dots(double[][] series) {
    double[][] dots = tile.blankRows(columns.length);
    double[] own = tile.row();
    for (Stretch stretch : stretches) {
      for (int kind = 0; kind < stretch.distinct().length; kind++) {
        Lanes.clear(own, own.length);
        Lanes.addAllProducts(
            own, stretch.distinct()[kind], series, stretch.from(), stretch.to(), own.length);
        for (int c = kind; c < dots.length; c++) {
          if (stretch.kinds()[c] == kind) {
            Lanes.add(dots[c], 1, own, own.length);
          }
        }
      }
    }
    return dots;
  }

  /** The sum of the columns times their weights. */
  double[][] combination(double[] weights) {
    double[][] sum = tile.blank();
    for (Stretch stretch : stretches) {
      double[] factors = new double[stretch.distinct().length];
      for (int c = 0; c < weights.length; c++) {
        if (stretch.kinds()[c] >= 0) {
          factors[stretch.kinds()[c]] += weights[c];
        }
      }
      for (int s = stretch.from(); s < stretch.to(); s++) {
        Lanes.addAll(
            sum[s], factors, Grids.atStep(stretch.distinct(), s), 0, factors.length, tile.lanes());
      }
    }
    return sum;
  }

  /** The same, with weights by column and lane. A null array stands for zeros. */
  double[][] combination(double[][] weights) {
    double[][] sum = tile.blank();
    for (Stretch stretch : stretches) {
      double[][] factors = tile.blankRows(stretch.distinct().length);
      for (int c = 0; c < weights.length; c++) {
        if (stretch.kinds()[c] >= 0 && weights[c] != null) {
          Lanes.add(factors[stretch.kinds()[c]], 1, weights[c], tile.lanes());
        }
      }
      for (int s = stretch.from(); s < stretch.to(); s++) {
        Lanes.addAllProducts(
            sum[s], factors, Grids.atStep(stretch.distinct(), s), 0, factors.length, tile.lanes());
      }
    }
    return sum;
  }
}
