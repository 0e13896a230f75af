package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;

/**
 * A grouping, with the coefficients by which its units chose.
 *
 * @param parameters the number of coefficients, period effects included
 * @param reached how many starts led to it
 */
record Classification(
    UnitGroups members, double[][] coefficients, double ssr, int parameters, int reached) {

  /** A descent as it was last priced. */
  static Classification of(Descent descent, GroupSlopes slopes, int reached) {
    return new Classification(
        descent.members(), descent.coefficients(), descent.loss(), slopes.parameters(), reached);
  }

  int groups() {
    return members.count();
  }

  /**
   * Each unit's posterior weight on its own group, with equal priors and normal errors.
   *
   * @param variance the errors' variance times the design effect
   */
  Kept<double[]> probabilities(Kept<EquationBlock> tiles, double variance) {
    UnitGroups groups = members;
    double[][] fitted = coefficients;
    return tile -> {
      double[][] costs = tiles.of(tile).price(fitted);
      int[] own = groups.of(tile);
      double[] weights = new double[own.length];
      Arrays.setAll(
          weights,
          lane -> own[lane] < 0 ? Double.NaN : probability(costs, lane, own[lane], variance));
      return weights;
    };
  }

  private static double probability(double[][] costs, int lane, int own, double variance) {
    double odds = 0;
    for (double[] group : costs) {
      double gap = group[lane] - costs[own][lane];
      odds += gap == 0 ? 1 : StrictMath.exp(-gap / (2 * variance));
    }
    return 1 / odds;
  }
}
