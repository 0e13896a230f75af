package org.panelbreaks.pooled;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.fused.LowRankMoves;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.TileLanes;
import org.panelbreaks.moments.TilesByPeriod;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * Sums the rows of a fit's link within each cluster. A tile's terms add up in its own lanes, which
 * are then folded into its clusters' lanes. An instance serves one thread.
 */
final class LinkRows {
  /** A cluster with all of a period's weight but this share has it all, up to rounding. */
  private static final double NOTHING_LEFT = 1e-12;

  private final Refit refit;
  private final Equations equations;
  private final int width;
  private final boolean refitsMeans;
  private final EquationLanes row;
  private final double[] residual;
  private final double[][] basis;
  private final double[][] fitted;
  private final double[] factors;

  /** By period of a span, column and cluster: the weighted sum. The weight's own comes last. */
  private final double[][][] clusterSums;

  private final Map<int[], int[]> runs = new WeakHashMap<>();
  private Totals ofTile;
  private int[] foldedTargets;
  private int[] runEnds;

  /** Sums by lane: of each multiplier times the residual and, unless null, minus each regressor. */
  private record Totals(double[][] scores, double[][][] curvature) {}

  /**
   * Makes scratch space for batches of at most this many clusters.
   *
   * @param leavingOut whether rows should also carry what their cluster adds through the period
   *     means, so that subtracting them refits the period effects
   */
  LinkRows(Refit refit, int mostClusters, boolean leavingOut) {
    this.refit = refit;
    equations = refit.equations();
    width = Math.min(mostClusters, refit.sample().clusters());
    refitsMeans = leavingOut && equations.effects().centred();
    int lanes = Math.min(Tile.WIDTH, refit.sample().size());
    row = new EquationLanes(equations, lanes);
    int y = equations.outcome();
    residual = row.columns()[y];
    boolean instrumented = refit.links().get(0).firstStage() != null;
    basis =
        instrumented
            ? Arrays.copyOfRange(row.columns(), y + 1, equations.columns())
            : Arrays.copyOf(row.columns(), y);
    fitted = instrumented ? new double[y][lanes] : basis;
    factors = new double[lanes];
    int span = Math.min(TilesByPeriod.SPAN, equations.periods());
    boolean summed = refitsMeans && equations.schema().hasClusters();
    clusterSums = summed ? new double[span][equations.columns() + 1][width] : null;
  }

  /** The most lanes in a batch. */
  int width() {
    return width;
  }

  /** Whether the normal equations have no instruments. */
  boolean isSymmetric() {
    return fitted == basis;
  }

  List<ClusterBatch> batches(UnitBlock block) {
    return ClusterBatch.of(refit, block, width);
  }

  /**
   * Adds each cluster's part in a link's normal equations, and says whether any has rows there.
   *
   * @param curvature loses the clusters' parts of the matrix, and mirrors itself if that {@link
   *     #isSymmetric}; null if they are not needed
   */
  boolean addScores(ClusterBatch batch, int link, double[][] scores, double[][][] curvature) {
    return sum(batch, link, fitted, firstVariable(link), new Totals(scores, curvature));
  }

  private int firstVariable(int link) {
    return refit.chain().free(link) > 0 ? equations.firstColumn() : equations.breaking();
  }

  /** Hands over each unit's rows in a link, which is at this place in the moves' own chain. */
  void addRows(ClusterBatch batch, int index, LowRankMoves moves, int place) {
    Link link = refit.links().get(index);
    CrossProducts sums = refit.sums(link.part());
    TilesByPeriod tiles = batch.tiles(link.part());
    double[] u = refit.chain().point(index);
    int first = firstVariable(index);
    for (int t = Math.max(link.from(), tiles.from()); t < Math.min(link.to(), tiles.to()); t++) {
      LowRankMoves.Row into = null;
      for (TileLanes tile : tiles.near(t)) {
        if (load(tile, t, sums, u)) {
          allowForMeans(tile, 0, sums.weight(t));
          into = into == null ? moves.newRow(place, first, fitted != basis) : into;
          place(residual, tile, into.residual());
          for (int a = first; a < fitted.length; a++) {
            place(row.columns()[a], tile, into.regressors()[a]);
            if (fitted != basis) {
              project(link, a, row.lanes());
              place(fitted[a], tile, into.multipliers()[a]);
            }
          }
        }
      }
    }
  }

  private void place(double[] values, TileLanes tile, double[] into) {
    for (int lane = 0; lane < row.lanes(); lane++) {
      into[tile.targets() == null ? lane : tile.targets()[lane]] = values[lane];
    }
  }

  /** Adds each cluster's moments: each instrument, or regressor, times the residual. */
  void addMoments(ClusterBatch batch, int link, double[][] moments) {
    sum(batch, link, basis, 0, new Totals(moments, null));
  }

  /** The same for one of the link's periods. Says whether any cluster has rows there. */
  boolean addMomentsAt(ClusterBatch batch, int link, int t, double[][] moments) {
    return sum(batch, link, t, t + 1, basis, 0, new Totals(moments, null));
  }

  /** Adds the products of each row's moments to the square matrix that starts at the offset. */
  void addSquaredMoments(ClusterBatch batch, int index, double[] sums, int offset) {
    Link link = refit.links().get(index);
    TilesByPeriod tiles = batch.tiles(link.part());
    for (int t = Math.max(link.from(), tiles.from()); t < Math.min(link.to(), tiles.to()); t++) {
      double[] u = refit.chain().point(index);
      for (TileLanes tile : tiles.near(t)) {
        if (load(tile, t, refit.sums(link.part()), u)) {
          for (double[] column : basis) {
            Lanes.multiply(column, residual, row.lanes());
          }
          Dots.addPairs(sums, offset, basis, row.lanes());
        }
      }
    }
  }

  private boolean sum(ClusterBatch batch, int index, double[][] left, int first, Totals totals) {
    Link link = refit.links().get(index);
    return sum(batch, index, link.from(), link.to(), left, first, totals);
  }

  private boolean sum(
      ClusterBatch batch,
      int index,
      int from,
      int until,
      double[][] left,
      int first,
      Totals totals) {
    Link link = refit.links().get(index);
    CrossProducts sums = refit.sums(link.part());
    TilesByPeriod tiles = batch.tiles(link.part());
    int to = Math.min(until, tiles.to());
    boolean touched = false;
    for (int start = Math.max(from, tiles.from()), end; start < to; start = end) {
      end = Math.min(to, TilesByPeriod.endOfSpan(start));
      double[] u = refit.chain().point(index);
      for (TileLanes tile : tiles.near(start)) {
        // One period's terms go straight to their clusters, with nothing to add up in between.
        int[] targets = end - start == 1 ? tile.targets() : null;
        Totals own = tile.targets() == targets ? totals : ofTile(totals);
        boolean any = false;
        for (int t = start; t < end; t++) {
          if (load(tile, t, sums, u)) {
            allowForMeans(tile, t - start, sums.weight(t));
            add(link, left, first, own, targets, row.lanes());
            any = true;
          }
        }
        if (any && own != totals) {
          fold(tile.targets(), left, first, totals);
        }
        touched |= any;
      }
      for (int t = start; touched && clusterSums != null && t < end; t++) {
        loadClusterSums(clusterSums[t - start], sums.weight(t), batch.lanes());
        add(link, left, first, totals, null, batch.lanes());
      }
    }
    return touched;
  }

  /** Without instruments the curvature is symmetric, and only its lower half is summed. */
  private int endOfRow(double[][] left, int a) {
    return left == basis ? a + 1 : left.length;
  }

  /** Loads a tile's weighted rows, with the residual at u in place of the outcome. */
  private boolean load(TileLanes tile, int t, CrossProducts sums, double[] u) {
    if (sums.count(t) == 0 || row.load(tile, t) == 0) {
      return false;
    }
    row.standardise(sums.means(t));
    row.toResidual(u);
    return true;
  }

  /** Adds the loaded rows' terms, in their own lanes or else in the targets. */
  private void add(Link link, double[][] left, int first, Totals totals, int[] targets, int count) {
    for (int a = first; a < left.length; a++) {
      if (left != basis) {
        project(link, a, count);
      }
      if (targets == null) {
        Lanes.addProduct(totals.scores()[a], left[a], residual, count);
      } else {
        addProducts(totals.scores()[a], targets, 1, left[a], residual);
      }
      for (int b = first; totals.curvature() != null && b < endOfRow(left, a); b++) {
        if (targets == null) {
          Lanes.subtractProduct(totals.curvature()[a][b], left[a], row.columns()[b], count);
        } else {
          addProducts(totals.curvature()[a][b], targets, -1, left[a], row.columns()[b]);
        }
      }
    }
  }

  /** Fits one of the loaded regressors from the instruments. */
  private void project(Link link, int a, int count) {
    Lanes.clear(fitted[a], count);
    for (int z = 0; z < basis.length; z++) {
      Lanes.add(fitted[a], link.firstStage()[a][z], basis[z], count);
    }
  }

  private void addProducts(double[] sums, int[] targets, double sign, double[] a, double[] b) {
    int from = 0;
    for (int to : runEnds(targets)) {
      sums[targets[from]] += sign * Lanes.dot(a, b, from, to);
      from = to;
    }
  }

  private Totals ofTile(Totals like) {
    int size = like.scores().length;
    if (ofTile == null) {
      ofTile =
          new Totals(
              new double[size][factors.length],
              like.curvature() == null ? null : new double[size][size][factors.length]);
    }
    return ofTile;
  }

  private void fold(int[] targets, double[][] left, int first, Totals totals) {
    for (int a = first; a < totals.scores().length; a++) {
      fold(ofTile.scores()[a], targets, totals.scores()[a]);
      for (int b = first; totals.curvature() != null && b < endOfRow(left, a); b++) {
        fold(ofTile.curvature()[a][b], targets, totals.curvature()[a][b]);
      }
    }
  }

  /** Moves each value into its target's sum. */
  private void fold(double[] values, int[] targets, double[] sums) {
    int from = 0;
    for (int to : runEnds(targets)) {
      sums[targets[from]] += Lanes.sum(values, from, to);
      from = to;
    }
    Lanes.clear(values, targets.length);
  }

  /** Where each run of equal targets ends. A cluster's units mostly lie side by side. */
  private int[] runEnds(int[] targets) {
    if (targets != foldedTargets) {
      foldedTargets = targets;
      runEnds = runs.computeIfAbsent(targets, LinkRows::findRunEnds);
    }
    return runEnds;
  }

  private static int[] findRunEnds(int[] targets) {
    return Indices.where(
        targets.length + 1, k -> k > 0 && (k == targets.length || targets[k] != targets[k - 1]));
  }

  /**
   * Leaving out a cluster of weight w and column sums S also takes SS' / (W - w) from the centred
   * products. For a lone unit that is a factor on its row; otherwise it is one more row.
   */
  private void allowForMeans(TileLanes tile, int place, double total) {
    int count = row.lanes();
    if (clusterSums != null) {
      double[][] sums = clusterSums[place];
      for (int c = equations.firstColumn(); c < sums.length; c++) {
        double[] column = c < row.columns().length ? row.columns()[c] : row.roots();
        if (tile.targets() == null) {
          Lanes.addProduct(sums[c], column, row.roots(), count);
        } else {
          addProducts(sums[c], tile.targets(), 1, column, row.roots());
        }
      }
    } else if (refitsMeans) {
      if (equations.schema().weights() == null) {
        Arrays.fill(factors, 0, count, Math.sqrt(total) * inverseRoot(total, 1));
      } else {
        for (int lane = 0; lane < count; lane++) {
          factors[lane] = Math.sqrt(total) * inverseRoot(total, row.weights()[lane]);
        }
      }
      for (int c = equations.firstColumn(); c < row.columns().length; c++) {
        Lanes.multiply(row.columns()[c], factors, count);
      }
    }
  }

  private void loadClusterSums(double[][] sums, double total, int lanes) {
    double[] weights = sums[sums.length - 1];
    for (int lane = 0; lane < lanes; lane++) {
      factors[lane] = inverseRoot(total, weights[lane]);
    }
    for (int c = equations.firstColumn(); c < row.columns().length; c++) {
      Lanes.product(row.columns()[c], sums[c], factors, lanes);
      Lanes.clear(sums[c], lanes);
    }
    Lanes.clear(weights, lanes);
  }

  private static double inverseRoot(double total, double own) {
    return total - own > NOTHING_LEFT * total ? 1 / Math.sqrt(total - own) : 0;
  }
}
