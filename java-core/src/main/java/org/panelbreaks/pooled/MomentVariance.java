package org.panelbreaks.pooled;

import java.util.Arrays;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/** Uncentred products of a fit's moments: each instrument, or regressor, times the residual. */
final class MomentVariance {
  private MomentVariance() {}

  /** For each link, the products summed over rows. */
  static double[][] byRow(Refit refit, Run run) {
    double[] sums = refit.sample().source().sumBlocks((block, inner) -> ofRows(refit, block), run);
    return split(sums, refit.links().size());
  }

  /** For each link, the products of its moments summed within each cluster. */
  static double[][] byCluster(Refit refit, Run run) {
    return split(clustered(refit, 1, run), refit.links().size());
  }

  /** The products of all links' moments, summed within each cluster, as one row-major matrix. */
  static double[] acrossLinks(Refit refit, Run run) {
    return clustered(refit, refit.links().size(), run);
  }

  private static double[] ofRows(Refit refit, UnitBlock block) {
    int size = momentsPerLink(refit);
    double[] sums = new double[refit.links().size() * size * size];
    LinkRows rows = new LinkRows(refit, Tile.WIDTH, false);
    for (ClusterBatch batch : rows.batches(block)) {
      for (int link = 0; link < refit.links().size(); link++) {
        rows.addSquaredMoments(batch, link, sums, link * size * size);
      }
    }
    return sums;
  }

  /** Takes the links in runs of this length, and forms products within each run. */
  private static double[] clustered(Refit refit, int together, Run run) {
    return refit
        .sample()
        .source()
        .sumBlocks((block, inner) -> ofClusters(refit, together, block), run);
  }

  private static double[] ofClusters(Refit refit, int together, UnitBlock block) {
    int size = momentsPerLink(refit);
    int side = together * size;
    double[] sums = new double[refit.links().size() / together * side * side];
    LinkRows rows = new LinkRows(refit, Tile.WIDTH, false);
    double[][] moments = new double[side][rows.width()];
    for (ClusterBatch batch : rows.batches(block)) {
      for (int link = 0; link < refit.links().size(); link++) {
        int first = link % together * size;
        rows.addMoments(batch, link, Arrays.copyOfRange(moments, first, first + size));
        if ((link + 1) % together == 0) {
          Dots.addPairs(sums, link / together * side * side, moments, batch.lanes());
          Arrays.stream(moments).forEach(row -> Lanes.clear(row, batch.lanes()));
        }
      }
    }
    return sums;
  }

  static int momentsPerLink(Refit refit) {
    return refit.links().get(0).firstStage() == null
        ? refit.equations().outcome()
        : refit.equations().instruments().size();
  }

  static double[][] split(double[] sums, int pieces) {
    int length = sums.length / pieces;
    double[][] parts = new double[pieces][];
    Arrays.setAll(parts, p -> Arrays.copyOfRange(sums, p * length, (p + 1) * length));
    return parts;
  }
}
