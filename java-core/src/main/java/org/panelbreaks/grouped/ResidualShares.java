package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.views.Grids;
import org.panelbreaks.views.TileView;
import org.panelbreaks.views.ViewColumns;
import org.panelbreaks.views.ViewedTile;

/**
 * One tile's terms of {@link SlopeHomogeneity}. In each lane the residuals, the effects and the
 * regressors have length one, and the last two are orthogonal. Sums over pairs of periods lie by
 * group, period and lag, each before its count.
 */
final class ResidualShares {
  /** Two years of months. What the AR(1) filter leaves beyond that is taken to be nothing. */
  static final int LAGS = 24;

  private final TileView view;
  private final int lanes;
  private final int periods;
  private final double[][] errors;
  private final List<double[][]> slopes = new ArrayList<>();

  /** By lane: how many of those are not zero, and the rank of the unit's loss. */
  private final double[] counts;

  private final double[] ranks;

  /** The groups that have a unit here with a residual to test, and those units' lanes. */
  private final int[] groups;

  private final int[][] members;

  /**
   * Reads a tile.
   *
   * @param rounding a unit whose residuals have no larger sum of squares is not tested
   */
  ResidualShares(
      ViewColumns columns,
      Tile tile,
      double[][] residuals,
      int[] groupOf,
      int[] tested,
      double rounding) {
    ViewedTile on = columns.on(tile);
    view = on.loss();
    lanes = tile.lanes();
    periods = columns.data().periods();
    counts = new double[lanes];
    for (int j : tested) {
      double[][] x = view.filtered(on.levels()[j]);
      double[] whole = Grids.dots(x, x, lanes);
      Grids.projected(view.projected(x), slopes, lanes);
      double[] scales = new double[lanes];
      TileView.inverseRoots(scales, Grids.dots(x, x, lanes), whole);
      Arrays.stream(x).forEach(step -> Lanes.multiply(step, scales, lanes));
      Arrays.setAll(counts, lane -> counts[lane] + Math.signum(scales[lane]));
      slopes.add(x);
    }
    errors = view.transformed(residuals);
    double[] squares = Grids.dots(errors, errors, lanes);
    ranks = new double[lanes];
    Arrays.setAll(ranks, view::rank);
    int[] taking =
        Indices.where(lanes, i -> groupOf[i] >= 0 && squares[i] > rounding && ranks[i] > counts[i]);
    Arrays.setAll(squares, lane -> squares[lane] > rounding ? 1 / Math.sqrt(squares[lane]) : 0);
    Arrays.stream(errors).forEach(step -> Lanes.multiply(step, squares, lanes));
    groups = Arrays.stream(taking).map(lane -> groupOf[lane]).distinct().toArray();
    members = new int[groups.length][];
    Arrays.setAll(members, g -> Indices.select(taking, k -> groupOf[taking[k]] == groups[g]));
  }

  private boolean isNear(int s, int r) {
    return r >= 0 && view.period(s) - view.period(r) <= LAGS;
  }

  private int cell(int group, int s, int r) {
    return 2 * ((group * periods + view.period(s)) * (LAGS + 1) + view.period(s) - view.period(r));
  }

  /** Adds what the residuals' products have beyond those of white noise, and counts them. */
  void addExcess(double[] sums) {
    double[][] present = new double[view.steps()][lanes];
    double[] scaled = new double[lanes];
    double[] excess = new double[lanes];
    for (int s = 0; s < present.length; s++) {
      double[] own = view.own(s);
      Arrays.setAll(present[s], lane -> own[lane] == 0 ? 0 : 1);
      Lanes.product(scaled, ranks, errors[s], lanes);
      for (int r = s; isNear(s, r); r--) {
        Lanes.product(excess, scaled, errors[r], lanes);
        for (double[][] effect : view.basis()) {
          Lanes.addProduct(excess, effect[s], effect[r], lanes);
        }
        for (int g = 0; g < groups.length; g++) {
          double sum = 0;
          double count = 0;
          for (int lane : members[g]) {
            sum += excess[lane];
            count += present[s][lane] * present[r][lane];
          }
          sums[cell(groups[g], s, r)] += r == s ? sum - count : sum;
          sums[cell(groups[g], s, r) + 1] += count;
        }
      }
    }
  }

  /** Adds to each group's count, its sums of B less its mean and of that squared, and variance. */
  void addShares(double[] excess, double[] sums) {
    double[] shares = means(excess);
    Lanes.scale(shares, -1, lanes);
    for (double[][] x : slopes) {
      double[] along = Grids.dots(x, errors, lanes);
      Lanes.addProduct(shares, along, along, lanes);
    }
    for (int g = 0; g < groups.length; g++) {
      for (int lane : members[g]) {
        double k = counts[lane];
        double rank = ranks[lane];
        sums[4 * groups[g]] += Math.signum(k);
        sums[4 * groups[g] + 1] += shares[lane];
        sums[4 * groups[g] + 2] += shares[lane] * shares[lane];
        sums[4 * groups[g] + 3] += 2 * k * (rank - k) / (rank * rank * (rank + 2));
      }
    }
  }

  /** By lane, the mean of B under the groups' mean excesses. */
  private double[] means(double[] excess) {
    double[] means = counts.clone();
    double[] products = new double[lanes];
    double[][][] byStep = new double[view.steps()][][];
    Arrays.setAll(byStep, s -> slopes.stream().map(x -> x[s]).toArray(double[][]::new));
    for (int s = 0; s < byStep.length; s++) {
      for (int r = s; isNear(s, r); r--) {
        Lanes.clear(products, lanes);
        Lanes.addAllProducts(products, byStep[s], byStep[r], 0, slopes.size(), lanes);
        for (int g = 0; g < groups.length; g++) {
          double weight = (r == s ? 1 : 2) * excess[cell(groups[g], s, r)];
          for (int lane : members[g]) {
            means[lane] += weight * products[lane];
          }
        }
      }
    }
    Lanes.divide(means, ranks, lanes);
    return means;
  }
}
