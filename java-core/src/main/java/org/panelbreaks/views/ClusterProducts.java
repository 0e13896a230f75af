package org.panelbreaks.views;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/** The products of a regression's columns within each cluster of one set, for leaving each out. */
final class ClusterProducts {
  /** A cluster with all but this share of a period's weight leaves nothing of that period. */
  private static final double NOTHING_LEFT = 1e-12;

  private final int size;
  private final int lanes;

  /** By column, each column up to it, and the cluster's lane. */
  private final double[][][] products;

  /** By period: each cluster's weight, and then its weighted sum of each column. */
  private final Map<Integer, double[][]> periodSums = new TreeMap<>();

  /** In place of those, where each cluster is one unit with the same share of every period. */
  private double[] steadyShares;

  ClusterProducts(int size, int lanes) {
    this.size = size;
    this.lanes = lanes;
    products = new double[size][][];
    Arrays.setAll(products, a -> new double[a + 1][lanes]);
  }

  void add(ViewedTile on) {
    double[][][] byUnit = on.products();
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        fold(on.loss().tile(), byUnit[a][b], products[a][b]);
      }
    }
  }

  /** Adds each unit's value to its cluster's. */
  static void fold(Tile tile, double[] byUnit, double[] byCluster) {
    if (!tile.hasClusters()) {
      Lanes.add(byCluster, 1, byUnit, byUnit.length);
      return;
    }
    for (int lane = 0; lane < byUnit.length; lane++) {
      byCluster[tile.clusterLane(lane)] += byUnit[lane];
    }
  }

  /**
   * Keeps the clusters' weights by period, and their sums of so many of the columns.
   *
   * @param periodWeights each period's total
   */
  void addPeriodSums(ViewedTile on, int columns, double[] periodWeights) {
    TileView tile = on.loss();
    boolean steady = !tile.tile().hasClusters() && tile.steps() > 0;
    for (int s = 1; steady && s < tile.steps(); s++) {
      steady =
          periodWeights[tile.period(s)] == periodWeights[tile.period(0)]
              && Arrays.equals(tile.weights(s), tile.weights(0));
    }
    if (steady) {
      steadyShares = tile.weights(0).clone();
      Lanes.scale(steadyShares, inverse(periodWeights[tile.period(0)]), lanes);
      return;
    }
    double[] roots = new double[tile.lanes()];
    double[] weighted = new double[tile.lanes()];
    for (int s = 0; s < tile.steps(); s++) {
      double[][] sums =
          periodSums.computeIfAbsent(tile.period(s), t -> new double[columns + 1][lanes]);
      double[] weights = tile.weights(s);
      fold(tile.tile(), weights, sums[0]);
      for (int lane = 0; columns > 0 && lane < roots.length; lane++) {
        roots[lane] = Math.sqrt(weights[lane]);
      }
      for (int c = 0; c < columns; c++) {
        Lanes.product(weighted, roots, on.transformed(c, s, weighted), roots.length);
        fold(tile.tile(), weighted, sums[c + 1]);
      }
    }
  }

  private static double inverse(double weight) {
    return weight > 0 ? 1 / weight : 0;
  }

  /**
   * Adds what each cluster gives through the period means. Leaving out one of weight w and sums S
   * also takes SS' / (W - w) from the centred products.
   */
  void allowForMeans(double[] periodWeights) {
    double[] scale = new double[lanes];
    if (steadyShares != null) {
      Arrays.setAll(scale, i -> 1 - steadyShares[i] > NOTHING_LEFT ? 1 / (1 - steadyShares[i]) : 1);
      Arrays.stream(products)
          .flatMap(Arrays::stream)
          .forEach(pair -> Lanes.multiply(pair, scale, lanes));
      return;
    }
    double[][][] scaled = new double[size][periodSums.size()][];
    int step = 0;
    for (Map.Entry<Integer, double[][]> period : periodSums.entrySet()) {
      double total = periodWeights[period.getKey()];
      double[][] sums = period.getValue();
      for (int lane = 0; lane < lanes; lane++) {
        double left = total - sums[0][lane];
        scale[lane] = left > NOTHING_LEFT * total ? 1 / Math.sqrt(left) : 0;
      }
      for (int a = 0; a < size; a++) {
        Lanes.multiply(sums[a + 1], scale, lanes);
        scaled[a][step] = sums[a + 1];
      }
      step++;
    }
    Grids.addProducts(products, scaled, 0, step);
  }

  /**
   * By lane, the cluster's share of the weight in the periods where it has any. Uses up the sums.
   */
  double[] shares(double[] periodWeights) {
    if (steadyShares != null) {
      return steadyShares.clone();
    }
    double[] squares = new double[lanes];
    double[] totals = new double[lanes];
    periodSums.forEach(
        (t, sums) -> {
          Lanes.scale(sums[0], inverse(periodWeights[t]), lanes);
          Lanes.addProduct(squares, sums[0], sums[0], lanes);
          Lanes.add(totals, 1, sums[0], lanes);
        });
    Arrays.setAll(squares, lane -> totals[lane] > 0 ? squares[lane] / totals[lane] : 0);
    return squares;
  }

  /** By lane, the sum of squares of the columns times these weights. */
  double[] squares(double[] weights) {
    double[] squares = new double[lanes];
    double[] factors = new double[size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        factors[b] = (a == b ? 1 : 2) * weights[a] * weights[b];
      }
      Lanes.addAll(squares, factors, products[a], 0, a + 1, lanes);
    }
    return squares;
  }

  /** Two columns' products, by lane. The array is this object's own. */
  double[] between(int a, int b) {
    return a < b ? between(b, a) : products[a][b];
  }

  /** The regression of all the other clusters, given the row-major products of all. */
  TwoStage without(int lane, double[] total, Roles roles, double[] floors) {
    double[] rest = total.clone();
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < size; b++) {
        rest[a * size + b] -= between(a, b)[lane];
      }
    }
    return new TwoStage(rest, roles, floors);
  }

  /**
   * Replaces series' moments, by column and lane, with their coefficients in each lane's regression
   * {@link #without} it. Gives the lanes where a slope is then not identified.
   */
  int[] solveWithout(double[] total, Roles roles, double[] floors, double[][][] series) {
    if (roles.instruments() == 0) {
      LaneCholesky factor = new LaneCholesky(this, total, roles, floors);
      Arrays.stream(series).forEach(factor::solve);
      return factor.deficientFrom(roles.dummies());
    }
    boolean[] lost = new boolean[lanes];
    double[] moments = new double[size];
    for (int lane = 0; lane < lanes; lane++) {
      TwoStage rest = without(lane, total, roles, floors);
      lost[lane] = !rest.identifiesFrom(0);
      for (double[][] byColumn : series) {
        for (int c = 0; c < size; c++) {
          moments[c] = byColumn[c][lane];
        }
        double[] move = rest.solve(moments);
        for (int c = 0; c < size; c++) {
          byColumn[c][lane] = move[c];
        }
      }
    }
    return Indices.where(lanes, lane -> lost[lane]);
  }
}
