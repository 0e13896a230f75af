package org.panelbreaks.clustering;

import java.util.Arrays;
import org.panelbreaks.numerics.Rng;

/** Groupings to start a descent from. */
record Seeds(HeldUnits held, GroupFits fits, int groups, int smallest) {
  /**
   * A shake inflates each cost by up to a share drawn from 0.5 to 3: round figures, mild to wild.
   */
  private static final double LEAST_NOISE = 0.5;

  private static final double MOST_NOISE = 3;

  int[] random(Rng rng) {
    double[][] costs = new double[groups][held.size()];
    for (double[] group : costs) {
      Arrays.setAll(group, unit -> rng.uniform());
    }
    return cheapest(costs);
  }

  /** Each group starts from one unit's own fit, likelier a unit that the others fit badly. */
  int[] farApart(Rng rng) {
    double[][] costs = new double[groups][];
    double[] nearest = new double[held.size()];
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
    double[] nearest = new double[held.size()];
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
    double noise = LEAST_NOISE + (MOST_NOISE - LEAST_NOISE) * rng.uniform();
    double[][] costs = new double[groups][held.size()];
    for (int g = 0; g < groups; g++) {
      double[] own = prices[g];
      Arrays.setAll(costs[g], unit -> own[unit] * (1 + noise * rng.uniform()));
    }
    return cheapest(costs);
  }

  /** Every unit's loss in a group that starts from one unit. */
  private double[] costsAround(int unit, Rng rng) {
    double[] sums = new double[held.loss().total().length];
    held.add(sums, 1, unit);
    double[][] costs = new double[1][held.size()];
    held.price(new double[][] {fits.around(sums, rng)}, costs);
    return costs[0];
  }

  private int[] cheapest(double[][] costs) {
    return Clustering.cheapest(costs, new int[held.size()], smallest);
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
}
