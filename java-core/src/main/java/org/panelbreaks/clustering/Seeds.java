package org.panelbreaks.clustering;

import java.util.Arrays;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/** Groupings to start a descent from. */
record Seeds(GroupFits<?> fits, int units, int groups, int smallest, Run run) {
  int[] random(Rng rng) {
    double[][] costs = new double[groups][units];
    for (double[] group : costs) {
      Arrays.setAll(group, unit -> rng.uniform());
    }
    return cheapest(costs);
  }

  /** Each group starts from one unit's own fit, likelier a unit that the others fit badly. */
  int[] farApart(Rng rng) {
    double[][] costs = new double[groups][];
    double[] nearest = new double[units];
    Arrays.fill(nearest, 1);
    for (int g = 0; g < groups; g++) {
      costs[g] = fits.costsAround(draw(nearest, rng), rng);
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
    double[] nearest = new double[units];
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    for (int g = 0; g < groups; g++) {
      for (int unit = 0; g != dissolved && unit < nearest.length; unit++) {
        nearest[unit] = Math.min(nearest[unit], costs[g][unit]);
      }
    }
    costs[dissolved] = fits.costsAround(draw(nearest, rng), rng);
    return cheapest(costs);
  }

  /** Reassigns by noisy prices, which moves the units that are least sure of their group. */
  int[] shaken(double[][] prices, Rng rng) {
    double noise = 0.5 + 2.5 * rng.uniform();
    double[][] costs = new double[groups][units];
    for (int g = 0; g < groups; g++) {
      double[] own = prices[g];
      Arrays.setAll(costs[g], unit -> own[unit] * (1 + noise * rng.uniform()));
    }
    return cheapest(costs);
  }

  private int[] cheapest(double[][] costs) {
    return Clustering.cheapest(costs, new int[units], smallest, run);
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
