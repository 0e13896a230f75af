package org.panelbreaks.clustering;

import java.util.Arrays;
import org.panelbreaks.numerics.Run;

/**
 * K-means among units held in memory, for one start of a search: a grouping, its sums, and each
 * unit's loss in every group. Unlike a {@link Descent} it can afford to try single moves.
 */
final class Clustering {
  /** A guard only: every round lowers the loss, so a descent ends by itself. */
  static final int MOST_ROUNDS = 200;

  /** A final descent stops at a gain far below sampling error, and far above rounding. */
  static final double FINE = 1e-7;

  /** A smaller relative gain could be the rounding of a long sum, and moves no unit. */
  private static final double ROUNDING = 1e-11;

  /** A move is tried if it might pay at this many times the mean leverage: a round margin. */
  private static final double LEVERAGE_SLACK = 1.5;

  /** Keeps a divisor positive in a group so small that its units' leverage fills it. */
  private static final double LEAST_SPARE = 1e-3;

  private final HeldUnits units;
  private final GroupFits fits;
  private final int smallest;
  private final Run run;
  private final int[] members;
  private final int[] sizes;
  private final double[][] sums;
  private final boolean[] stale;
  private final double[][] costs;

  /** Starts with no unit in any group, none of which may have under {@code smallest}. */
  Clustering(HeldUnits units, int groups, int smallest, Run run) {
    this.units = units;
    this.smallest = smallest;
    this.run = run;
    fits = units.loss().fits(groups);
    members = new int[units.size()];
    sizes = new int[groups];
    sums = new double[groups][units.loss().total().length];
    stale = new boolean[groups];
    costs = new double[groups][units.size()];
    Arrays.fill(members, -1);
  }

  /** Starts afresh from a grouping, so that the result does not depend on what came before. */
  void reset(int[] groups) {
    Arrays.fill(members, -1);
    Arrays.fill(sizes, 0);
    Arrays.stream(sums).forEach(own -> Arrays.fill(own, 0));
    assign(groups);
  }

  void assign(int[] groups) {
    for (int unit = 0; unit < members.length; unit++) {
      if (groups[unit] != members[unit]) {
        move(unit, groups[unit]);
      }
    }
  }

  private void move(int unit, int to) {
    if (members[unit] >= 0) {
      add(members[unit], -1, unit);
    }
    add(to, 1, unit);
    members[unit] = to;
  }

  private void add(int group, int sign, int unit) {
    units.add(sums[group], sign, unit);
    sizes[group] += sign;
    stale[group] = true;
  }

  /** The fits of the groups as they stand. */
  GroupFits fits() {
    for (int g = 0; g < stale.length; g++) {
      if (stale[g]) {
        fits.update(g, sums[g]);
        stale[g] = false;
      }
    }
    return fits;
  }

  /** Each unit's cheapest group. A tie leaves it where it is, and a unit in no group stays so. */
  static int[] choices(double[][] costs, int[] current) {
    int[] best = current.clone();
    for (int unit = 0; unit < best.length; unit++) {
      if (current[unit] >= 0) {
        double least = costs[current[unit]][unit] * (1 - ROUNDING);
        for (int g = 0; g < costs.length; g++) {
          if (costs[g][unit] < least) {
            least = costs[g][unit];
            best[unit] = g;
          }
        }
      }
    }
    return best;
  }

  /** The {@link #choices}, where a group left too small takes the units that lose least. */
  static int[] cheapest(double[][] costs, int[] current, int smallest) {
    int[] best = choices(costs, current);
    int[] counts = new int[costs.length];
    for (int group : best) {
      counts[group]++;
    }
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

  /** Fits and reassigns until a round would gain no more than this share of the loss. */
  void descend(double tolerance) {
    units.price(fits().coefficients(), costs);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      run.checkCancelled();
      int[] next = cheapest(costs, members, smallest);
      if (!(loss(costs, next) < (1 - tolerance) * loss())) {
        return;
      }
      assign(next);
      units.price(fits().coefficients(), costs);
    }
  }

  /** Descends, and makes single moves that pay once both groups are refitted, until none does. */
  void polish() {
    descend(FINE);
    for (int round = 0; round < MOST_ROUNDS && sweep(); round++) {
      double before = loss();
      descend(FINE);
      if (!(loss() < (1 - FINE) * before)) {
        return;
      }
    }
  }

  private boolean sweep() {
    double loss = fits().loss();
    double leverage = LEVERAGE_SLACK * fits.leverage();
    boolean moved = false;
    for (int unit = 0; unit < members.length; unit++) {
      int from = members[unit];
      int to = -1;
      // A unit's own group fits it too well, and the others too badly, until they are refitted.
      double least =
          costs[from][unit] * sizes[from] / Math.max(sizes[from] - leverage, LEAST_SPARE);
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
        double trial = fits().loss();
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
  double loss() {
    return loss(costs, members);
  }

  static double loss(double[][] costs, int[] groups) {
    double sum = 0;
    for (int unit = 0; unit < groups.length; unit++) {
      sum += groups[unit] < 0 ? 0 : costs[groups[unit]][unit];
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
}
