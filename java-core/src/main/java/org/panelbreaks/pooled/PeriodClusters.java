package org.panelbreaks.pooled;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/** What clustering by period as well adds to a fit's clustered covariance. */
public final class PeriodClusters {
  private PeriodClusters() {}

  /**
   * The estimates' row-major covariance when clustered by period, less that when clustered by each
   * pair of a cluster and a period.
   */
  public static double[] acrossClusters(Refit refit, Run run) {
    Uncertainty uncertainty = new Uncertainty(refit, Vcov.CLUSTER, run);
    Sandwich sandwich = new Sandwich(refit, List.<int[]>of(uncertainty.outputs()), run);
    double[] covariance = sandwich.byPeriod()[0];
    Lanes.add(covariance, -1, sandwich.ofLinks(byCell(refit, run))[0], covariance.length);
    CoefficientTables.restore(
        uncertainty, new double[uncertainty.coefficients().size()], covariance);
    return covariance;
  }

  /** For each link, the products of its moments summed within each cluster and period. */
  private static double[][] byCell(Refit refit, Run run) {
    double[] sums = refit.sample().source().sumBlocks((block, inner) -> ofCells(refit, block), run);
    return MomentVariance.split(sums, refit.links().size());
  }

  private static double[] ofCells(Refit refit, UnitBlock block) {
    int size = MomentVariance.momentsPerLink(refit);
    double[] sums = new double[refit.links().size() * size * size];
    LinkRows rows = new LinkRows(refit, Tile.WIDTH, false);
    double[][] moments = new double[size][rows.width()];
    for (ClusterBatch batch : rows.batches(block)) {
      for (int index = 0; index < refit.links().size(); index++) {
        Link link = refit.links().get(index);
        for (int t = link.from(); t < link.to(); t++) {
          if (rows.addMomentsAt(batch, index, t, moments)) {
            Dots.addPairs(sums, index * size * size, moments, batch.lanes());
            Arrays.stream(moments).forEach(row -> Lanes.clear(row, batch.lanes()));
          }
        }
      }
    }
    return sums;
  }
}
