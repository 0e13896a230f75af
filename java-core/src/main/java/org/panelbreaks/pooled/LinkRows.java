package org.panelbreaks.pooled;

import java.util.Arrays;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Lanes;

/** Walks a fit's rows, link by link, with one cluster in each lane. It serves one task. */
final class LinkRows {
  private static final double NOTHING_LEFT = 1e-12;

  private final Refit refit;
  private final Equations equations;
  private final boolean leavingOut;
  private final boolean[][] members;
  private final EquationLanes block;
  private final double[][] basis;
  private final double[][] fitted;
  private final double[][] clusterSums;
  private final double[] clusterWeights;
  private int first;
  private int lanes;

  /** Receives one row for each of the first {@code count} lanes. */
  interface Visitor {
    void visit(int count);
  }

  /**
   * Makes scratch space.
   *
   * @param members for each part, its units; null where there is one part
   * @param leavingOut whether rows should also carry what their cluster adds through the period
   *     means, so that subtracting them refits the period effects
   */
  LinkRows(Refit refit, boolean[][] members, int width, boolean leavingOut) {
    this.refit = refit;
    this.members = members;
    equations = refit.equations();
    this.leavingOut = leavingOut && equations.effects().centred();
    block = new EquationLanes(equations, width);
    int y = equations.outcome();
    boolean instrumented = refit.links().get(0).firstStage() != null;
    basis =
        instrumented
            ? Arrays.copyOfRange(block.columns(), y + 1, equations.columns())
            : Arrays.copyOf(block.columns(), y);
    fitted = instrumented ? new double[y][width] : basis;
    clusterSums = new double[refit.sample().layers().length > 1 ? equations.columns() : 0][width];
    clusterWeights = new double[width];
  }

  static boolean[][] membersOf(Refit refit) {
    boolean[][] members = new boolean[refit.parts()][];
    for (int part = 0; members.length > 1 && part < members.length; part++) {
      members[part] = refit.sums(part).sample().members();
    }
    return members;
  }

  /** Chooses the clusters for the walks that follow. */
  void select(int firstCluster, int count) {
    first = firstCluster;
    lanes = count;
    block.select(refit.sample().layers()[0], first, lanes);
  }

  /** The first of the regressors' columns that a link uses. */
  int firstColumn(int link) {
    return refit.chain().free(link) > 0 ? equations.firstColumn() : equations.breaking();
  }

  double[][] regressors() {
    return block.columns();
  }

  double[] residual() {
    return block.columns()[equations.outcome()];
  }

  /** The instruments, or for least squares the regressors. */
  double[][] basis() {
    return basis;
  }

  /** The regressors' first-stage fits, for the current row. */
  double[][] fitted(int link, int count) {
    double[][] firstStage = refit.links().get(link).firstStage();
    for (int a = firstColumn(link); firstStage != null && a < fitted.length; a++) {
      Lanes.clear(fitted[a], count);
      for (int z = 0; z < basis.length; z++) {
        Lanes.add(fitted[a], firstStage[a][z], basis[z], count);
      }
    }
    return fitted;
  }

  void walk(int index, Visitor visitor) {
    Link link = refit.links().get(index);
    CrossProducts sums = refit.sums(link.part());
    double[] u = refit.chain().point(index);
    int[][] layers = refit.sample().layers();
    for (int t = link.from(); t < link.to(); t++) {
      for (int l = 0; sums.count(t) > 0 && l < layers.length && layers[l].length > first; l++) {
        int count = Math.min(lanes, layers[l].length - first);
        if (layers.length > 1) {
          block.select(layers[l], first, count);
        }
        if (block.load(t, members[link.part()]) > 0) {
          block.standardise(sums.means(t));
          block.toResidual(u);
          if (leavingOut) {
            allowForMeans(sums.weight(t), count);
          }
          visitor.visit(count);
        }
      }
      if (leavingOut && layers.length > 1 && sums.count(t) > 0) {
        loadClusterSums(sums.weight(t));
        visitor.visit(lanes);
      }
    }
  }

  /**
   * Leaving out a cluster of weight w and column sums S also takes SS' / (W - w) from the centred
   * products. For a lone unit that is a factor on its row; otherwise it is one more row.
   */
  private void allowForMeans(double total, int count) {
    double[][] columns = block.columns();
    if (clusterSums.length > 0) {
      Lanes.add(clusterWeights, 1, block.weights(), count);
      for (int c = equations.firstColumn(); c < columns.length; c++) {
        Lanes.addProduct(clusterSums[c], columns[c], block.roots(), count);
      }
      return;
    }
    if (equations.panel().weights() == null) {
      Arrays.fill(clusterWeights, 0, count, Math.sqrt(total) * inverseRoot(total, 1));
    } else {
      for (int lane = 0; lane < count; lane++) {
        clusterWeights[lane] = Math.sqrt(total) * inverseRoot(total, block.weights()[lane]);
      }
    }
    for (int c = equations.firstColumn(); c < columns.length; c++) {
      Lanes.multiply(columns[c], clusterWeights, count);
    }
  }

  private void loadClusterSums(double total) {
    for (int lane = 0; lane < lanes; lane++) {
      clusterWeights[lane] = inverseRoot(total, clusterWeights[lane]);
    }
    for (int c = equations.firstColumn(); c < clusterSums.length; c++) {
      Lanes.copy(block.columns()[c], clusterSums[c], lanes);
      Lanes.multiply(block.columns()[c], clusterWeights, lanes);
      Lanes.clear(clusterSums[c], lanes);
    }
    Lanes.clear(clusterWeights, lanes);
  }

  private static double inverseRoot(double total, double own) {
    return total - own > NOTHING_LEFT * total ? 1 / Math.sqrt(total - own) : 0;
  }
}
