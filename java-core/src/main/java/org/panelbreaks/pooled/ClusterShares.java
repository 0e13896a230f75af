package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The pass behind {@link EffectiveClusters}: each cluster's share of an estimate's variance if all
 * errors were of one size, which is the sum of its rows' squared {@link RowWeights}.
 *
 * @param terms by link, the estimates that its rows matter to
 */
record ClusterShares(Refit refit, int estimates, List<List<Share>> terms) implements Serializable {
  /** A link with less of an estimate's variance is skipped, so that many regimes stay cheap. */
  private static final double NEGLIGIBLE = 1e-7;

  /**
   * A coefficient or a jump.
   *
   * @param link the one that starts its regime
   * @param index its regressor's place in the solver's order
   */
  record Target(int link, int index, boolean jump) {}

  /** An estimate's weights in one link, scaled so that its variance over all links is one. */
  record Share(int estimate, double[] weights) implements Serializable {}

  /** Each target's effective number of clusters. */
  static double[] effective(Refit refit, List<Target> targets, Run run) {
    ClusterShares pass = new ClusterShares(refit, targets.size(), terms(refit, targets, run));
    double[] sums = refit.sample().source().sumBlocks(pass::over, run);
    double[] effective = new double[targets.size()];
    Arrays.setAll(effective, k -> sums[2 * k] * sums[2 * k] / sums[2 * k + 1]);
    return effective;
  }

  private static List<List<Share>> terms(Refit refit, List<Target> targets, Run run) {
    int first = RowWeights.firstColumn(refit);
    int size = MomentVariance.momentsPerLink(refit);
    List<List<Share>> terms = new ArrayList<>();
    List<double[][]> products = new ArrayList<>();
    for (Link link : refit.links()) {
      CrossProducts sums = refit.sums(link.part());
      double[] square = sums.square(sums.products(link.from(), link.to()), first, first + size);
      double[][] rows = new double[size][];
      Arrays.setAll(rows, a -> Arrays.copyOfRange(square, a * size, (a + 1) * size));
      products.add(rows);
      terms.add(new ArrayList<>());
    }
    for (int start = 0; start < targets.size(); start += Tile.WIDTH) {
      run.checkCancelled();
      List<Target> some = targets.subList(start, Math.min(targets.size(), start + Tile.WIDTH));
      RowWeights solved =
          new RowWeights(refit, some.size(), (link, into) -> select(refit, some, link, into));
      for (int lane = 0; lane < some.size(); lane++) {
        double[][] weights = new double[terms.size()][];
        double[] variances = new double[terms.size()];
        for (int link = 0; link < weights.length; link++) {
          weights[link] = solved.in(link, lane);
          double[] weighted = new double[size];
          Lanes.addAll(weighted, weights[link], products.get(link), 0, size, size);
          variances[link] = Lanes.dot(weighted, weights[link], size);
        }
        double total = Lanes.sum(variances, 0, variances.length);
        for (int link : Indices.where(weights.length, l -> variances[l] > NEGLIGIBLE * total)) {
          Lanes.scale(weights[link], 1 / Math.sqrt(total), size);
          terms.get(link).add(new Share(start + lane, weights[link]));
        }
      }
    }
    return terms;
  }

  /** An intercept is that of the user's columns, not of the recentred ones. */
  private static void select(Refit refit, List<Target> targets, int link, double[][] into) {
    Equations equations = refit.equations();
    int x = equations.breaking();
    for (int lane = 0; lane < targets.size(); lane++) {
      Target target = targets.get(lane);
      if (target.link() == link) {
        int first = target.jump() ? 0 : x;
        into[first + target.index()][lane] += 1;
        int count = target.jump() ? x : equations.regressors().size();
        for (int j = 0; target.index() == equations.regressors().intercept() && j < count; j++) {
          into[first + j][lane] -= equations.origin(x + j);
        }
      }
    }
  }

  /** For each estimate, the sum of the clusters' shares and that of their squares. */
  private double[] over(UnitBlock block, Run run) {
    double[] sums = new double[2 * estimates];
    Reader reader = new Reader(this);
    for (ClusterSet set : block.clusterSets()) {
      for (Tile tile : set.tiles()) {
        run.checkCancelled();
        for (int part = 0; part < refit.parts(); part++) {
          reader.add(tile, part);
        }
      }
      for (int k = 0; k < estimates; k++) {
        double[] shares = reader.shares[k];
        sums[2 * k] += Lanes.sum(shares, 0, set.lanes());
        sums[2 * k + 1] += Lanes.dot(shares, shares, set.lanes());
        Lanes.clear(shares, set.lanes());
      }
    }
    return sums;
  }

  /** One thread's scratch space. */
  private static final class Reader {
    private final ClusterShares pass;
    private final TileRows rows;
    private final int first;
    private final double[][] shares;
    private final double[][] byUnit;
    private final double[][][] products;
    private final double[] weights = new double[Tile.WIDTH];

    Reader(ClusterShares pass) {
      this.pass = pass;
      rows = new TileRows(pass.refit.equations());
      first = RowWeights.firstColumn(pass.refit);
      shares = new double[pass.estimates][Tile.WIDTH];
      byUnit = new double[pass.terms.stream().mapToInt(List::size).max().orElse(0)][Tile.WIDTH];
      products = new double[MomentVariance.momentsPerLink(pass.refit)][][];
    }

    void add(Tile tile, int part) {
      Refit refit = pass.refit;
      if (!rows.open(tile, refit.sums(part))) {
        return;
      }
      for (int l = refit.linkAt(part, rows.from()); l <= refit.linkAt(part, rows.to() - 1); l++) {
        List<Share> terms = pass.terms.get(l);
        int from = Math.max(rows.from(), refit.links().get(l).from());
        int to = Math.min(rows.to(), refit.links().get(l).to());
        // In least squares, the columns of the jump count only in its own equation.
        int skipped = first == 0 && to - from > 1 ? refit.equations().breaking() : 0;
        if (2 * (to - from) > products.length - skipped + 1 && to - from > 1) {
          addByProducts(terms, from, to, skipped);
        } else {
          addByRows(terms, from, to);
        }
        for (int k = 0; k < terms.size(); k++) {
          rows.fold(byUnit[k], shares[terms.get(k).estimate()]);
        }
      }
    }

    private void addByRows(List<Share> terms, int from, int to) {
      for (int t = from; t < to; t++) {
        for (int k = rows.load(t) ? 0 : terms.size(); k < terms.size(); k++) {
          rows.combine(terms.get(k).weights(), first, weights);
          Lanes.addProduct(byUnit[k], weights, weights, rows.lanes());
        }
      }
    }

    /** Over many periods, it is quicker to sum each unit's products once for all estimates. */
    private void addByProducts(List<Share> terms, int from, int to, int skipped) {
      double[][] columns = rows.row().columns();
      for (int a = skipped; a < products.length; a++) {
        products[a] = products[a] == null ? new double[a + 1][Tile.WIDTH] : products[a];
      }
      for (int t = from; t < to; t++) {
        for (int a = rows.load(t) ? skipped : products.length; a < products.length; a++) {
          for (int b = skipped; b <= a; b++) {
            Lanes.addProduct(products[a][b], columns[first + a], columns[first + b], rows.lanes());
          }
        }
      }
      for (int a = skipped; a < products.length; a++) {
        for (int b = skipped; b <= a; b++) {
          for (int k = 0; k < terms.size(); k++) {
            double[] own = terms.get(k).weights();
            Lanes.add(byUnit[k], (a == b ? 1 : 2) * own[a] * own[b], products[a][b], rows.lanes());
          }
          Lanes.clear(products[a][b], rows.lanes());
        }
      }
    }
  }
}
