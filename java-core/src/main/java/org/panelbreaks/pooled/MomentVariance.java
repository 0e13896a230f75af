package org.panelbreaks.pooled;

import java.util.Arrays;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/** Uncentred products of a fit's moments: each instrument, or regressor, times the residual. */
final class MomentVariance {
  private MomentVariance() {}

  /** For each link, the products summed over rows. */
  static double[][] byRow(Refit refit, Run run) {
    int size = momentsPerLink(refit);
    int links = refit.links().size();
    int width = Math.min(EquationLanes.WIDTH, refit.sample().clusters());
    boolean[][] members = LinkRows.membersOf(refit);
    double[] sums =
        refit
            .sample()
            .sum(width, links * size * size, run, () -> rowPass(refit, members, width, size));
    return split(sums, links);
  }

  /** For each link, the products of its moments summed within each cluster. */
  static double[][] byCluster(Refit refit, Run run) {
    return split(clustered(refit, 1, run), refit.links().size());
  }

  /** The products of all links' moments, summed within each cluster, as one row-major matrix. */
  static double[] acrossLinks(Refit refit, Run run) {
    return clustered(refit, refit.links().size(), run);
  }

  private static UnitSet.Pass rowPass(Refit refit, boolean[][] members, int width, int size) {
    LinkRows rows = new LinkRows(refit, members, width, false);
    return (first, lanes, sums) -> {
      rows.select(first, lanes);
      for (int link = 0; link < refit.links().size(); link++) {
        int offset = link * size * size;
        rows.walk(
            link,
            count -> {
              for (double[] column : rows.basis()) {
                Lanes.multiply(column, rows.residual(), count);
              }
              Lanes.addProducts(sums, offset, rows.basis(), count);
            });
      }
    };
  }

  /** Takes the links in runs of this length, and forms products within each run. */
  private static double[] clustered(Refit refit, int together, Run run) {
    int size = momentsPerLink(refit);
    int side = together * size;
    int links = refit.links().size();
    int width = Math.min(EquationLanes.WIDTH, refit.sample().clusters());
    boolean[][] members = LinkRows.membersOf(refit);
    return refit
        .sample()
        .sum(
            width,
            links / together * side * side,
            run,
            () -> {
              LinkRows rows = new LinkRows(refit, members, width, false);
              double[][] moments = new double[side][width];
              return (first, lanes, sums) -> {
                rows.select(first, lanes);
                for (int link = 0; link < links; link++) {
                  addMoments(rows, link, moments, link % together * size);
                  if ((link + 1) % together == 0) {
                    Lanes.addProducts(sums, link / together * side * side, moments, lanes);
                    Arrays.stream(moments).forEach(row -> Lanes.clear(row, lanes));
                  }
                }
              };
            });
  }

  private static void addMoments(LinkRows rows, int link, double[][] moments, int offset) {
    rows.walk(
        link,
        count -> {
          for (int z = 0; z < rows.basis().length; z++) {
            Lanes.addProduct(moments[offset + z], rows.basis()[z], rows.residual(), count);
          }
        });
  }

  static int momentsPerLink(Refit refit) {
    return refit.links().get(0).firstStage() == null
        ? refit.equations().outcome()
        : refit.equations().instruments().size();
  }

  private static double[][] split(double[] sums, int pieces) {
    int length = sums.length / pieces;
    double[][] parts = new double[pieces][];
    Arrays.setAll(parts, p -> Arrays.copyOfRange(sums, p * length, (p + 1) * length));
    return parts;
  }
}
