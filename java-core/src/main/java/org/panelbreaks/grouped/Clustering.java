package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Refit;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * K-means with a regression in each group: a grouping, its sums, its coefficients, and each unit's
 * sum of squares under each group's. Only units that move change the sums.
 */
final class Clustering {
  private static final int MOST_ROUNDS = 200;
  private static final int UNITS_PER_TASK = 8192;
  private static final double ROUNDING = 1e-11;

  /** A move is tried if it might pay at this many times the mean leverage. */
  private static final double LEVERAGE_SLACK = 1.5;

  private final UnitRows rows;
  private final int smallest;
  private final Run run;
  private final GroupSlopes slopes;
  private final int[] members;
  private final int[] sizes;
  private final GroupSums sums;
  private final double[][] costs;
  private final boolean[] stale;

  /**
   * Starts with no unit in any group.
   *
   * @param smallest the fewest units that a group may have
   */
  Clustering(UnitRows rows, double[][] total, int groups, int smallest, Run run) {
    this.rows = rows;
    this.smallest = smallest;
    this.run = run;
    slopes = new GroupSlopes(rows, total, groups);
    members = new int[rows.size()];
    sizes = new int[groups];
    sums = new GroupSums(rows, groups);
    costs = new double[groups][rows.size()];
    stale = new boolean[groups];

    Arrays.fill(members, -1);
  }

  void setDates(List<Partition> dates) {
    slopes.setDates(dates);
  }

  /** Starts afresh from a grouping, so that the result does not depend on what came before. */
  void reset(int[] groups) {
    Arrays.fill(members, -1);
    Arrays.fill(sizes, 0);
    sums.clear();
    assign(groups);
  }

  /** Moves the units to these groups, and returns how many moved. */
  int assign(int[] groups) {
    sums.move(members, groups, run);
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
    sums.move(unit, members[unit], to);
    relabel(unit, to);
  }

  private void relabel(int unit, int to) {
    int from = members[unit];
    if (from >= 0) {
      sizes[from]--;
      stale[from] = true;
    }
    sizes[to]++;
    stale[to] = true;
    members[unit] = to;
  }

  private double solve() {
    for (int g = 0; g < stale.length; g++) {
      if (stale[g]) {
        slopes.update(g, sums.of(g));
        stale[g] = false;
      }
    }
    return slopes.solve();
  }

  /** Fits each group by least squares, and prices every unit in every group. */
  void fit() {
    solve();
    slopes.keep(sums.all());
    price(slopes);
  }

  /** Prices every unit by the coefficients of other fits, whose parts are the groups in order. */
  void adopt(List<Refit> fits) {
    int group = 0;
    for (Refit fit : fits) {
      for (int part = 0; part < fit.parts(); part++, group++) {
        for (int t = 0; t < rows.periods(); t++) {
          slopes.set(group, t, fit.point(part, t), sums.of(group)[t]);
        }
      }
    }
    price(slopes);
  }

  /** Prices every unit by these coefficients, which may come from other units. */
  void price(GroupSlopes given) {
    rows.price(given.multipliers(), costs, run);
  }

  /** Each unit's cheapest group, within the limit on sizes. A tie leaves a unit where it is. */
  int[] cheapest() {
    return cheapest(costs, members, smallest, run);
  }

  /** A group left too small takes the units that lose least by joining it. */
  static int[] cheapest(double[][] costs, int[] current, int smallest, Run run) {
    int[] best = new int[current.length];
    run.forRanges(
        best.length,
        UNITS_PER_TASK,
        () -> (from, count) -> choose(costs, current, from, from + count, best));
    int[] counts = Memberships.sizes(best, costs.length);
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

  /** Fits and reassigns until a round would gain no more than this share of the sum of squares. */
  void descend(double tolerance) {
    fit();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      int[] next = cheapest();
      if (!(sumOfSquares(next) < (1 - tolerance) * sumOfSquares())) {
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
      double before = sumOfSquares();
      descend(tolerance);
      if (!(sumOfSquares() < (1 - tolerance) * before)) {
        return;
      }
    }
  }

  private boolean sweep() {
    double loss = solve();
    double leverage = LEVERAGE_SLACK * slopes.coefficientsPerPeriod();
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
        double trial = solve();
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

  /** The sum of squares at the last prices. */
  double sumOfSquares() {
    return sumOfSquares(members);
  }

  private double sumOfSquares(int[] groups) {
    double sum = 0;
    for (int unit = 0; unit < groups.length; unit++) {
      sum += costs[groups[unit]][unit];
    }
    return sum;
  }

  int[] members() {
    return members.clone();
  }

  /** By group and unit. The arrays are the clustering's own. */
  double[][] costs() {
    return costs;
  }

  GroupSlopes slopes() {
    return slopes;
  }

  UnitRows rows() {
    return rows;
  }

  int groups() {
    return sizes.length;
  }

  /** The number of coefficients, period effects included. */
  int coefficients() {
    return slopes.coefficients(sums.all());
  }
}
