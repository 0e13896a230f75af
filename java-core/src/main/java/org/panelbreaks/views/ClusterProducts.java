package org.panelbreaks.views;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Lanes;

/** The products of a regression's columns within each cluster of one set, for leaving each out. */
final class ClusterProducts {
  /** A cluster with all but this share of a period's weight leaves nothing of that period. */
  private static final double NOTHING_LEFT = 1e-12;

  private final int size;
  private final int lanes;

  /** By pair of the lower triangle, and by the cluster's lane. */
  private final double[][] products;

  /** By period: each cluster's weight, and then its weighted sum of each column. */
  private final Map<Integer, double[][]> periodSums = new TreeMap<>();

  ClusterProducts(int size, int lanes) {
    this.size = size;
    this.lanes = lanes;
    products = new double[size * (size + 1) / 2][lanes];
  }

  void add(TileView tile, double[][][] columns) {
    for (int a = 0, pair = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        fold(tile.tile(), Grids.dots(columns[a], columns[b], tile.lanes()), products[pair++]);
      }
    }
  }

  /** Adds each unit's value to its cluster's. */
  static void fold(Tile tile, double[] byUnit, double[] byCluster) {
    for (int lane = 0; lane < byUnit.length; lane++) {
      byCluster[tile.clusterLane(lane)] += byUnit[lane];
    }
  }

  /** Keeps the clusters' weights by period, and their sums of these columns, which may be none. */
  void addPeriodSums(TileView tile, double[][][] columns) {
    double[] roots = new double[tile.lanes()];
    double[] weighted = new double[tile.lanes()];
    for (int s = 0; s < tile.steps(); s++) {
      double[][] sums =
          periodSums.computeIfAbsent(tile.period(s), t -> new double[columns.length + 1][lanes]);
      double[] weights = tile.weights(s);
      fold(tile.tile(), weights, sums[0]);
      for (int lane = 0; columns.length > 0 && lane < roots.length; lane++) {
        roots[lane] = Math.sqrt(weights[lane]);
      }
      for (int c = 0; c < columns.length; c++) {
        Lanes.product(weighted, roots, columns[c][s], roots.length);
        fold(tile.tile(), weighted, sums[c + 1]);
      }
    }
  }

  /**
   * Adds what each cluster gives through the period means. Leaving out one of weight w and sums S
   * also takes SS' / (W - w) from the centred products.
   */
  void allowForMeans(double[] periodWeights) {
    periodSums.forEach(
        (t, sums) -> {
          double[] scale = new double[lanes];
          for (int lane = 0; lane < lanes; lane++) {
            double left = periodWeights[t] - sums[0][lane];
            scale[lane] = left > NOTHING_LEFT * periodWeights[t] ? 1 / Math.sqrt(left) : 0;
          }
          for (int a = 0, pair = 0; a < size; a++) {
            Lanes.multiply(sums[a + 1], scale, lanes);
            for (int b = 0; b <= a; b++) {
              Lanes.addProduct(products[pair++], sums[a + 1], sums[b + 1], lanes);
            }
          }
        });
  }

  /** By lane, the cluster's share of the weight in the periods where it has any. */
  double[] shares(double[] periodWeights) {
    double[] squares = new double[lanes];
    double[] totals = new double[lanes];
    periodSums.forEach(
        (t, sums) -> {
          for (int lane = 0; periodWeights[t] > 0 && lane < lanes; lane++) {
            double share = sums[0][lane] / periodWeights[t];
            squares[lane] += share * share;
            totals[lane] += share;
          }
        });
    Arrays.setAll(squares, lane -> totals[lane] > 0 ? squares[lane] / totals[lane] : 0);
    return squares;
  }

  /** By lane, the sum of squares of the columns times these weights. */
  double[] squares(double[] weights) {
    double[] squares = new double[lanes];
    for (int a = 0, pair = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        Lanes.add(squares, (a == b ? 1 : 2) * weights[a] * weights[b], products[pair++], lanes);
      }
    }
    return squares;
  }

  /** One cluster's row-major products. */
  double[] of(int lane) {
    double[] square = new double[size * size];
    for (int a = 0, pair = 0; a < size; a++) {
      for (int b = 0; b <= a; b++, pair++) {
        square[a * size + b] = products[pair][lane];
        square[b * size + a] = products[pair][lane];
      }
    }
    return square;
  }

  /** The products of all the other clusters. */
  double[] without(int lane, double[] total) {
    double[] rest = of(lane);
    Lanes.combine(rest, 1, total, -1, rest, rest.length);
    return rest;
  }
}
