package org.panelbreaks.clustering;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;

/**
 * K-means under any loss: a grouping, each group's fit, and each unit's loss in every group.
 *
 * @param <F> the groups' fits
 */
public final class Clustering<F extends GroupFits<F>> {
  /** A guard only: every round lowers the loss, so a descent ends by itself. */
  private static final int MOST_ROUNDS = 200;

  /** Choosing is a few operations a unit, so a task needs thousands to pay for a thread. */
  private static final int UNITS_PER_TASK = 8192;

  /** A smaller relative gain could be the rounding of a long sum, and moves no unit. */
  private static final double ROUNDING = 1e-11;

  /** A move is tried if it might pay at this many times the mean leverage: a round margin. */
  private static final double LEVERAGE_SLACK = 1.5;

  private final F fits;
  private final int smallest;
  private final Run run;
  private final int[] members;
  private final int[] sizes;
  private final double[][] costs;

  /**
   * Starts with no unit in any group.
   *
   * @param smallest the fewest units that a group may have
   */
  public Clustering(UnitLoss<F> loss, int groups, int smallest, Run run) {
    this.smallest = smallest;
    this.run = run;
    fits = loss.fits(groups, run);
    members = new int[loss.size()];
    sizes = new int[groups];
    costs = new double[groups][loss.size()];
    Arrays.fill(members, -1);
  }

  /** Starts afresh from a grouping, so that the result does not depend on what came before. */
  public void reset(int[] groups) {
    Arrays.fill(members, -1);
    Arrays.fill(sizes, 0);
    fits.clear();
    assign(groups);
  }

  /** Moves the units to these groups, and returns how many moved. */
  public int assign(int[] groups) {
    fits.move(members, groups);
    int moved = 0;
    for (int unit = 0; unit < members.length; unit++) {
      if (groups[unit] != members[unit]) {
        relabel(unit, groups[unit]);
        moved++;
      }
    }
    return moved;
  }

  private void move(int unit, int to) {
    fits.move(unit, members[unit], to);
    relabel(unit, to);
  }

  private void relabel(int unit, int to) {
    int from = members[unit];
    if (from >= 0) {
      sizes[from]--;
    }
    sizes[to]++;
    members[unit] = to;
  }

  /** Fits each group, and prices every unit in every group. */
  public void fit() {
    fits.fit();
    price(fits);
  }

  /** Prices every unit by these fits, which may come from other units. */
  public void price(F given) {
    fits.price(given, costs);
  }

  /** Each unit's cheapest group, within the limit on sizes. A tie leaves a unit where it is. */
  public int[] cheapest() {
    return cheapest(costs, members, smallest, run);
  }

  /** A group left too small takes the units that lose least by joining it. */
  static int[] cheapest(double[][] costs, int[] current, int smallest, Run run) {
    int[] best = new int[current.length];
    run.forRanges(
        best.length,
        UNITS_PER_TASK,
        () -> (from, count) -> choose(costs, current, from, from + count, best));
    int[] counts = new int[costs.length];
    Arrays.stream(best).forEach(g -> counts[g]++);
    for (int g = 0; g < counts.length; g++) {
      for (; counts[g] < smallest; counts[g]++) {
        int chosen = -1;
        double least = Double.POSITIVE_INFINITY;
        for (int unit = 0; unit < best.length; unit++) {
          double regret = costs[g][unit] - costs[best[unit]][unit];
          if (counts[best[unit]] > smallest && (chosen < 0 || regret < least)) {
            least = regret;
            chosen = unit;
          }
        }
        counts[best[chosen]]--;
        best[chosen] = g;
      }
    }
    return best;
  }

  private static void choose(double[][] costs, int[] current, int from, int to, int[] best) {
    for (int unit = from; unit < to; unit++) {
      int choice = Math.max(current[unit], 0);
      double least = costs[choice][unit] * (1 - ROUNDING);
      for (int g = 0; g < costs.length; g++) {
        if (costs[g][unit] < least) {
          least = costs[g][unit];
          choice = g;
        }
      }
      best[unit] = choice;
    }
  }

  /** Fits and reassigns until a round would gain no more than this share of the loss. */
  public void descend(double tolerance) {
    fit();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      int[] next = cheapest();
      if (!(loss(next) < (1 - tolerance) * loss())) {
        return;
      }
      assign(next);
      fit();
    }
  }

  /** Descends, and makes single moves that pay once both groups are refitted, until none does. */
  void polish(double tolerance) {
    descend(tolerance);
    for (int round = 0; round < MOST_ROUNDS && sweep(); round++) {
      double before = loss();
      descend(tolerance);
      if (!(loss() < (1 - tolerance) * before)) {
        return;
      }
    }
  }

  private boolean sweep() {
    double loss = fits.loss();
    double leverage = LEVERAGE_SLACK * fits.leverage();
    boolean moved = false;
    for (int unit = 0; unit < members.length; unit++) {
      int from = members[unit];
      int to = -1;
      // A unit's own group fits it too well, and the others too badly, until they are refitted.
      double least = costs[from][unit] * sizes[from] / Math.max(sizes[from] - leverage, 1e-3);
      for (int g = 0; g < sizes.length && sizes[from] > smallest; g++) {
        double cost = costs[g][unit] * sizes[g] / (sizes[g] + leverage);
        if (g != from && cost < least) {
          least = cost;
          to = g;
        }
      }
      if (to >= 0) {
        run.checkCancelled();
        move(unit, to);
        double trial = fits.loss();
        if (trial < loss - ROUNDING * Math.abs(loss)) {
          loss = trial;
          moved = true;
        } else {
          move(unit, from);
        }
      }
    }
    return moved;
  }

  /** The loss at the last prices. */
  public double loss() {
    return loss(members);
  }

  private double loss(int[] groups) {
    double sum = 0;
    for (int unit = 0; unit < groups.length; unit++) {
      sum += costs[groups[unit]][unit];
    }
    return sum;
  }

  public int[] members() {
    return members.clone();
  }

  /** By group and unit. The arrays are the clustering's own. */
  public double[][] costs() {
    return costs;
  }

  public F fits() {
    return fits;
  }

  public int groups() {
    return sizes.length;
  }
}
