package org.panelbreaks.clustering;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * K-means over all of a source's units, by passes. Each unit's group and costs stay with its tile,
 * and only units that move change the groups' sums.
 */
public final class Descent {
  private final UnitLoss loss;
  private final GroupFits fits;
  private final int smallest;
  private final Run run;
  private final double[][] sums;
  private UnitGroups members;
  private double[][] coefficients;
  private Kept<double[][]> costs;

  /** A unit that could join a group, and what it would lose. */
  private record Recruit(double regret, int unit) implements Serializable {
    Recruit orBetter(Recruit other) {
      return other.regret < regret || (other.regret == regret && other.unit < unit) ? other : this;
    }
  }

  /**
   * Starts from a grouping, as yet unpriced.
   *
   * @param smallest the fewest units that a group may have
   */
  public Descent(UnitLoss loss, GroupFits fits, UnitGroups first, int smallest, Run run) {
    this.loss = loss;
    this.fits = fits;
    this.smallest = first.count() == 1 ? 0 : smallest;
    this.run = run;
    members = first;
    sums =
        first.count() == 1
            ? new double[][] {loss.total().clone()}
            : changes(loss.source(), loss.tiles(), null, first, loss.total().length, run);
    updateFits();
  }

  /** What each group's sums gain as the units go from some groups, or from none, to others. */
  public static double[][] changes(
      UnitSource source,
      Kept<? extends TileLoss> tiles,
      UnitGroups before,
      UnitGroups after,
      int length,
      Run run) {
    return source.reduce(
        (block, inner) -> {
          double[][] own = new double[after.count()][length];
          for (Tile tile : block.tiles()) {
            inner.checkCancelled();
            int[] to = after.of(tile);
            int[] from = before == null ? Indices.map(to, group -> -1) : before.of(tile);
            if (!Arrays.equals(from, to)) {
              tiles.of(tile).move(from, to, own);
            }
          }
          return own;
        },
        Descent::plus,
        run);
  }

  private static double[][] plus(double[][] left, double[][] right) {
    for (int g = 0; g < left.length; g++) {
      Lanes.add(left[g], 1, right[g], left[g].length);
    }
    return left;
  }

  /** Moves the units to these groups. */
  public void assign(UnitGroups next) {
    if (!next.isSameAs(members)) {
      plus(sums, changes(loss.source(), loss.tiles(), members, next, sums[0].length, run));
      members = next;
      updateFits();
    }
  }

  private void updateFits() {
    for (int g = 0; g < sums.length; g++) {
      fits.update(g, sums[g]);
    }
  }

  /** Fits each group, and prices every unit in every group. */
  public void fit() {
    price(fits.coefficients());
  }

  /** Prices every unit by these coefficients. */
  public void price(double[][] given) {
    coefficients = given;
    // The old costs go first, so that memory never holds two sets.
    costs = null;
    costs = costs(loss, given, run);
  }

  /** Keeps each unit's loss under each group's coefficients, by group and lane. */
  public static Kept<double[][]> costs(UnitLoss loss, double[][] coefficients, Run run) {
    Kept<? extends TileLoss> tiles = loss.tiles();
    return loss.source().keep((tile, inner) -> tiles.of(tile).price(coefficients), run);
  }

  /** Each unit's cheapest group, within the limit on sizes. A tie leaves a unit where it is. */
  public UnitGroups cheapest() {
    return cheapest(loss.source(), costs, members, sums.length, smallest, run);
  }

  /** A group left too small takes the units that lose least by joining it. */
  public static UnitGroups cheapest(
      UnitSource source,
      Kept<double[][]> costs,
      UnitGroups current,
      int count,
      int smallest,
      Run run) {
    UnitGroups best =
        UnitGroups.of(
            source, count, tile -> Clustering.choices(costs.of(tile), current.of(tile)), run);
    for (int g = 0; g < count; g++) {
      while (best.size(g) < smallest) {
        best = withRecruit(source, costs, best, g, smallest, run);
      }
    }
    return best;
  }

  private static UnitGroups withRecruit(
      UnitSource source,
      Kept<double[][]> costs,
      UnitGroups groups,
      int needy,
      int smallest,
      Run run) {
    Recruit chosen =
        source.reduce(
            (block, inner) -> {
              Recruit best = new Recruit(Double.POSITIVE_INFINITY, Integer.MAX_VALUE);
              for (Tile tile : block.tiles()) {
                int[] own = groups.of(tile);
                double[][] prices = costs.of(tile);
                for (int lane = 0; lane < own.length; lane++) {
                  if (own[lane] >= 0 && groups.size(own[lane]) > smallest) {
                    double regret = prices[needy][lane] - prices[own[lane]][lane];
                    best = best.orBetter(new Recruit(regret, tile.unit(lane)));
                  }
                }
              }
              return best;
            },
            Recruit::orBetter,
            run);
    return UnitGroups.of(
        source,
        groups.count(),
        tile -> {
          int[] own = groups.of(tile);
          Arrays.setAll(own, lane -> tile.unit(lane) == chosen.unit() ? needy : own[lane]);
          return own;
        },
        run);
  }

  /** From the last fit, reassigns and fits until a round would gain next to nothing. */
  public void descend() {
    for (int round = 0; round < Clustering.MOST_ROUNDS && sums.length > 1; round++) {
      UnitGroups next = cheapest();
      if (!(lossOf(next) < (1 - Clustering.FINE) * loss())) {
        return;
      }
      assign(next);
      fit();
    }
  }

  /** The loss at the last prices. */
  public double loss() {
    return lossOf(members);
  }

  private double lossOf(UnitGroups groups) {
    Kept<double[][]> prices = costs;
    return loss.source()
        .sum(
            1,
            (tile, total, inner) -> total[0] += Clustering.loss(prices.of(tile), groups.of(tile)),
            run)[0];
  }

  public UnitGroups members() {
    return members;
  }

  /** Those of the last prices. */
  public double[][] coefficients() {
    return coefficients;
  }
}
