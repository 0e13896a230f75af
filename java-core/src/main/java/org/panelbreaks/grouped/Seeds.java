package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/** Groupings to start a descent from. An instance serves one thread. */
final class Seeds {
  /** How many units' worth of the whole panel steadies a single unit's regression. */
  private static final double PRIOR_UNITS = 0.2;

  private static final int PERIODS_PER_COEFFICIENT = 3;

  private final UnitRows rows;
  private final double[][] total;
  private final int groups;
  private final int smallest;
  private final boolean breaks;
  private final GroupSlopes single;
  private final double[][][] sums;
  private final Run run;

  /** With {@code breaks}, a seed's slopes may change over time. */
  Seeds(UnitRows rows, double[][] total, int groups, int smallest, boolean breaks, Run run) {
    this.rows = rows;
    this.run = run;
    this.total = total;
    this.groups = groups;
    this.smallest = smallest;
    this.breaks = breaks;
    single = new GroupSlopes(rows, total, 1);
    sums = new double[][][] {rows.emptySums()};
  }

  int[] random(Rng rng) {
    double[][] costs = new double[groups][rows.size()];
    for (double[] group : costs) {
      Arrays.setAll(group, unit -> rng.uniform());
    }
    return cheapest(costs);
  }

  /** Each group starts from one unit's regression, likelier a unit that the others fit badly. */
  int[] farApart(Rng rng) {
    double[][] costs = new double[groups][];
    double[] nearest = new double[rows.size()];
    Arrays.fill(nearest, 1);
    for (int g = 0; g < groups; g++) {
      costs[g] = costsAround(draw(nearest, rng), rng);
      for (int unit = 0; unit < nearest.length; unit++) {
        nearest[unit] = g == 0 ? costs[g][unit] : Math.min(nearest[unit], costs[g][unit]);
      }
    }
    return cheapest(costs);
  }

  /** Dissolves one group, and starts it again from a unit that the others fit badly. */
  int[] reseeded(double[][] prices, Rng rng) {
    double[][] costs = prices.clone();
    int dissolved = rng.below(groups);
    double[] nearest = new double[rows.size()];
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    for (int g = 0; g < groups; g++) {
      for (int unit = 0; g != dissolved && unit < nearest.length; unit++) {
        nearest[unit] = Math.min(nearest[unit], costs[g][unit]);
      }
    }
    costs[dissolved] = costsAround(draw(nearest, rng), rng);
    return cheapest(costs);
  }

  /** Reassigns by noisy prices, which moves the units that are least sure of their group. */
  int[] shaken(double[][] prices, Rng rng) {
    double noise = 0.5 + 2.5 * rng.uniform();
    double[][] costs = new double[groups][rows.size()];
    for (int g = 0; g < groups; g++) {
      double[] own = prices[g];
      Arrays.setAll(costs[g], unit -> own[unit] * (1 + noise * rng.uniform()));
    }
    return cheapest(costs);
  }

  private int[] cheapest(double[][] costs) {
    return Clustering.cheapest(costs, new int[rows.size()], smallest, run);
  }

  private static int draw(double[] chances, Rng rng) {
    double left = rng.uniform() * Arrays.stream(chances).sum();
    for (int unit = 0; unit < chances.length - 1; unit++) {
      left -= chances[unit];
      if (left < 0) {
        return unit;
      }
    }
    return chances.length - 1;
  }

  /** Every unit's sum of squares under one unit's regression, on blocks of a random length. */
  private double[] costsAround(int seed, Rng rng) {
    int periods = rows.periods();
    for (int t = 0; t < periods; t++) {
      Lanes.copy(sums[0][t], total[t], total[t].length);
      Lanes.scale(sums[0][t], PRIOR_UNITS / rows.size(), total[t].length);
    }
    rows.addUnit(sums[0], seed);
    int mostBlocks = periods / (PERIODS_PER_COEFFICIENT * Math.max(1, rows.equations().breaking()));
    int blocks = breaks ? 1 + rng.below(Math.min(Math.max(mostBlocks, 1), 4)) : 1;
    single.setDates(List.of(Partition.every(periods, (periods + blocks - 1) / blocks)));
    single.update(0, sums[0]);
    single.solve();
    single.keep(sums);
    double[][][] multipliers = {single.multipliers(0)};
    double[][] costs = new double[1][rows.size()];
    rows.price(multipliers, costs, run);
    return costs[0];
  }
}
