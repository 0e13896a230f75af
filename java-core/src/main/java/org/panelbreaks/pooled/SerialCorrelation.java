package org.panelbreaks.pooled;

import java.util.Arrays;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * Arellano and Bond's (1991) tests that one group's differenced residuals are uncorrelated with
 * those one and two periods before. The variance is clustered, and allows for the estimates.
 */
final class SerialCorrelation {

  /** Arellano and Bond's two: differencing makes the first, and the second is the test. */
  private static final int ORDERS = 2;

  private SerialCorrelation() {}

  /** Sees a period's rows, whose outcome is the residual, with each order's lagged residuals. */
  private interface Visitor {
    void visit(int t, int order, double[] lagged);
  }

  /** Each order's statistic, which is standard normal; NaN where the panel is too short. */
  static double[] of(Refit refit, Run run) {
    int width = refit.equations().outcome() + 2;
    int periods = refit.equations().periods();
    UnitSource source = refit.sample().source();
    double[] sums = source.sumBlocks((block, inner) -> withColumns(refit, block, inner), run);
    RowWeights solved =
        new RowWeights(
            refit,
            ORDERS,
            (index, into) -> {
              Link link = refit.links().get(index);
              for (int k = link.from() * ORDERS; k < link.to() * ORDERS; k++) {
                for (int a = 0; a < into.length; a++) {
                  into[a][k % ORDERS] += sums[k * width + a];
                }
              }
            });
    double[][] weights = new double[refit.links().size() * ORDERS][];
    Arrays.setAll(weights, k -> solved.in(k / ORDERS, k % ORDERS));
    double[] means = new double[periods * ORDERS];
    double[] statistics = new double[ORDERS];
    for (int k = 0; k < means.length; k++) {
      boolean centred = refit.equations().effects().centred();
      means[k] = centred ? sums[(k + 1) * width - 1] / refit.sums(0).weight(k / ORDERS) : 0;
      statistics[k % ORDERS] += sums[(k + 1) * width - 2];
    }
    double[] variances =
        source.sumBlocks((block, inner) -> variances(refit, weights, means, block, inner), run);
    Arrays.setAll(statistics, order -> statistics[order] / Math.sqrt(variances[order]));
    return statistics;
  }

  /** By period and order, the lagged residuals' products with each column and the weights' root. */
  private static double[] withColumns(Refit refit, UnitBlock block, Run run) {
    Equations equations = refit.equations();
    int width = equations.outcome() + 2;
    double[] sums = new double[equations.periods() * ORDERS * width];
    TileRows rows = new TileRows(equations);
    for (Tile tile : block.tiles()) {
      run.checkCancelled();
      walk(
          refit,
          rows,
          tile,
          (t, order, lagged) -> {
            for (int c = 0; c < width; c++) {
              double[] column = c < width - 1 ? rows.row().columns()[c] : rows.row().roots();
              sums[(t * ORDERS + order) * width + c] += Lanes.dot(lagged, column, rows.lanes());
            }
          });
    }
    return sums;
  }

  /** Each cluster's sum of products, less what it moves all of them by through the estimates. */
  private static double[] variances(
      Refit refit, double[][] weights, double[] means, UnitBlock block, Run run) {
    double[] variances = new double[ORDERS];
    TileRows rows = new TileRows(refit.equations());
    double[] residual = rows.row().columns()[refit.equations().outcome()];
    double[] moved = new double[Tile.WIDTH];
    double[][] byUnit = new double[ORDERS][Tile.WIDTH];
    for (ClusterSet set : block.clusterSets()) {
      double[][] byCluster = new double[ORDERS][set.lanes()];
      for (Tile tile : set.tiles()) {
        run.checkCancelled();
        walk(
            refit,
            rows,
            tile,
            (t, order, lagged) -> {
              double[] own = weights[refit.linkAt(0, t) * ORDERS + order];
              rows.combine(own, RowWeights.firstColumn(refit), moved);
              Lanes.add(moved, means[t * ORDERS + order], rows.row().roots(), rows.lanes());
              Lanes.add(moved, -1, lagged, rows.lanes());
              Lanes.subtractProduct(byUnit[order], moved, residual, rows.lanes());
            });
        for (int order = 0; order < ORDERS; order++) {
          rows.fold(byUnit[order], byCluster[order]);
        }
      }
      Arrays.setAll(
          variances, k -> variances[k] + Lanes.dot(byCluster[k], byCluster[k], set.lanes()));
    }
    return variances;
  }

  /** A residual that a unit lacks counts as zero. */
  private static void walk(Refit refit, TileRows rows, Tile tile, Visitor visitor) {
    if (!rows.open(tile, refit.sums(0))) {
      return;
    }
    double[][] recent = new double[ORDERS][rows.lanes()];
    double[] none = new double[rows.lanes()];
    long[] positions = new long[ORDERS];
    Arrays.fill(positions, Long.MIN_VALUE);
    for (int t = rows.from(); t < rows.to(); t++) {
      if (rows.load(t)) {
        double[] residual = rows.row().toResidual(refit.point(0, t));
        long now = refit.equations().rows().position(t);
        for (int order = 0; order < ORDERS; order++) {
          int place = Math.floorMod(now - order - 1, ORDERS);
          visitor.visit(t, order, positions[place] == now - order - 1 ? recent[place] : none);
        }
        Lanes.copy(recent[Math.floorMod(now, ORDERS)], residual, rows.lanes());
        positions[Math.floorMod(now, ORDERS)] = now;
      }
    }
  }
}
