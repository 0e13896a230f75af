package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.GroupFits;
import org.panelbreaks.clustering.TileLoss;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.clustering.UnitLoss;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.views.Grids;
import org.panelbreaks.views.ViewColumns;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewedTile;

/**
 * The loss from which the search in a view starts: each unit's products of one regression's
 * columns, with the outcome last. The period effects are those of one group. A group whose slopes
 * differ from the average is left with a multiple of the regressors' period means, so those are
 * columns too.
 */
final class UnitProducts implements UnitLoss {
  /** Units' worth of the whole panel that steady one unit's regression: a small round figure. */
  private static final double PRIOR_UNITS = 0.2;

  /** A column that keeps less of its sum of squares than this, given the others, is rounding. */
  private static final double DEPENDENT = 1e-10;

  private final HeldView held;
  private final int size;
  private final Kept<ByLane> tiles;
  private final double[] total;

  /** Each lane's row-major products. */
  private record ByLane(double[][] products) implements TileLoss {
    @Override
    public void add(double[] sums, double factor, int lane) {
      Lanes.add(sums, factor, products[lane], sums.length);
    }

    @Override
    public void move(int[] from, int[] to, double[][] sums) {
      for (int lane = 0; lane < from.length; lane++) {
        if (from[lane] != to[lane] && from[lane] >= 0) {
          add(sums[from[lane]], -1, lane);
        }
        if (from[lane] != to[lane] && to[lane] >= 0) {
          add(sums[to[lane]], 1, lane);
        }
      }
    }

    /** A group's coefficients are the outer product of its residual's weights. */
    @Override
    public double[][] price(double[][] coefficients) {
      double[][] costs = new double[coefficients.length][products.length];
      for (int g = 0; g < costs.length; g++) {
        double[] outer = coefficients[g];
        Arrays.setAll(costs[g], i -> Math.max(0, Lanes.dot(products[i], outer, outer.length)));
      }
      return costs;
    }
  }

  UnitProducts(HeldView held, ViewFit fit) {
    this.held = held;
    ViewColumns columns = fit.columns();
    int means = columns.means() == null ? 0 : fit.roles().regressors();
    size = fit.roles().size() + means;
    Limits.requireMemory(
        (double) Double.BYTES * size * size * held.everyone().units(),
        "The search for groups in " + size + " columns",
        "Use fewer regressors, or name fewer in `breaking`.");
    tiles = held.source().keep((tile, inner) -> products(columns, means, tile), held.run());
    total =
        Descent.changes(held.source(), tiles, null, held.everyone(), size * size, held.run())[0];
  }

  private static ByLane products(ViewColumns columns, int means, Tile tile) {
    ViewedTile on = columns.on(tile);
    List<double[][]> all = new ArrayList<>(List.of(on.transformed()));
    double[][] outcome = all.remove(columns.roles().outcome());
    for (int j = 0; j < means; j++) {
      double[][] mean = on.loss().spread(columns.means()[j]);
      double[][] left = on.loss().transformed(mean);
      all.add(
          squares(left) > DEPENDENT * squares(on.loss().filtered(mean)) ? left : on.loss().blank());
    }
    all.add(outcome);
    int size = all.size();
    double[][] products = new double[tile.lanes()][size * size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        double[] dots = Grids.dots(all.get(a), all.get(b), tile.lanes());
        for (int lane = 0; lane < dots.length; lane++) {
          // A unit that its own effects fit exactly has only rounding to choose a group by.
          double product = on.loss().rank(lane) > 0 ? dots[lane] : 0;
          products[lane][a * size + b] = product;
          products[lane][b * size + a] = product;
        }
      }
    }
    return new ByLane(products);
  }

  private static double squares(double[][] values) {
    return Arrays.stream(values).mapToDouble(step -> Lanes.dot(step, step, step.length)).sum();
  }

  /** The outer product of the weights that make the residual of least squares on these sums. */
  private double[] solve(double[] sums) {
    int last = size - 1;
    double[] square = new double[last * last];
    double[] floors = new double[last];
    for (int a = 0; a < last; a++) {
      System.arraycopy(sums, a * size, square, a * last, last);
      floors[a] = DEPENDENT * total[a * (size + 1)];
    }
    double[] target = Arrays.copyOfRange(sums, last * size, last * size + last);
    double[] weights = Arrays.copyOf(Cholesky.above(square, last, floors).solve(target), size);
    weights[last] = -1;
    double[] outer = new double[size * size];
    Arrays.setAll(outer, k -> weights[k / size] * weights[k % size]);
    return outer;
  }

  @Override
  public GroupFits fits(int groups) {
    double[][] coefficients = new double[groups][];
    double[] losses = new double[groups];
    return new GroupFits() {
      @Override
      public void update(int group, double[] sums) {
        coefficients[group] = solve(sums);
        losses[group] = Lanes.dot(sums, coefficients[group], sums.length);
      }

      @Override
      public double loss() {
        return Grids.total(losses);
      }

      @Override
      public double[][] coefficients() {
        return coefficients.clone();
      }

      @Override
      public double[] around(double[] sums, Rng rng) {
        double[] steadied = sums.clone();
        Lanes.add(steadied, PRIOR_UNITS / everyone().units(), total, total.length);
        return solve(steadied);
      }

      @Override
      public double leverage() {
        return (size - 1.0) / held.data().periods();
      }
    };
  }

  @Override
  public UnitSource source() {
    return held.source();
  }

  @Override
  public UnitGroups everyone() {
    return held.everyone();
  }

  @Override
  public double[] total() {
    return total;
  }

  @Override
  public Kept<? extends TileLoss> tiles() {
    return tiles;
  }

  @Override
  public Kept<? extends TileLoss> heldTiles() {
    return tiles;
  }

  @Override
  public double work() {
    return (double) size * size * everyone().units();
  }

  /** The units are a sample already, so the search takes them all. */
  @Override
  public UnitLoss screened(int units, long seed, Run run) {
    return this;
  }
}
