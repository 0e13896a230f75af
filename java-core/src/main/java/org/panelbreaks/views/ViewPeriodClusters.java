package org.panelbreaks.views;

import java.util.Map;
import java.util.TreeMap;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Dots;

/** What clustering by period as well adds to a view's clustered covariance. */
public final class ViewPeriodClusters {
  private ViewPeriodClusters() {}

  /**
   * The row-major covariance of these combinations of the slopes and jumps when clustered by
   * period, less that when clustered by each pair of a cluster and a period.
   */
  public static double[] acrossClusters(ViewFit fit, double[][] combinations) {
    double[][] estimators = ViewCovariance.estimators(fit, combinations);
    ViewColumns columns = fit.columns();
    double[] residual = fit.residual();
    int count = estimators.length;
    int periods = columns.loss().rows().periods();
    // The cells' products come first, and then each period's sums.
    UnitSource.OfBlock<double[]> pass =
        (block, inner) -> {
          double[] sums = new double[count * (count + periods)];
          for (ClusterSet set : block.clusterSets()) {
            inner.checkCancelled();
            cells(set, columns, residual, estimators)
                .forEach(
                    (period, cells) -> {
                      Dots.addPairs(sums, 0, cells, set.lanes());
                      for (int k = 0; k < count; k++) {
                        sums[count * (count + period) + k] += Grids.total(cells[k]);
                      }
                    });
          }
          return sums;
        };
    double[] sums = fit.panel().source().sumBlocks(pass, fit.panel().run());
    double[] covariance = new double[count * count];
    for (int e = 0; e < covariance.length; e++) {
      covariance[e] = -sums[e];
      for (int at = count * count; at < sums.length; at += count) {
        covariance[e] += sums[at + e / count] * sums[at + e % count];
      }
    }
    return covariance;
  }

  /** By period, combination and cluster: the sum of the rows' influences. */
  private static Map<Integer, double[][]> cells(
      ClusterSet set, ViewColumns columns, double[] residual, double[][] estimators) {
    Map<Integer, double[][]> cells = new TreeMap<>();
    for (Tile tile : set.tiles()) {
      ViewedTile on = columns.on(tile);
      double[][][] rows = ViewCovariance.rowInfluences(on, residual, estimators);
      for (int step = 0; step < rows[0].length; step++) {
        double[][] own =
            cells.computeIfAbsent(
                on.loss().period(step), t -> new double[rows.length][set.lanes()]);
        for (int k = 0; k < rows.length; k++) {
          ClusterProducts.fold(tile, rows[k][step], own[k]);
        }
      }
    }
    return cells;
  }
}
