package org.panelbreaks.grouped;

import java.util.List;
import org.panelbreaks.numerics.Run;

/**
 * Scores fits with different numbers of groups; the least is best. Over n equations and N units:
 *
 * <ul>
 *   <li>calibrated: n ln(SSR / n) / k + 2 N ln G + coefficients ln n. The second term is what it
 *       costs to name each unit's group, and k is the {@link DesignEffect} with the most groups.
 *   <li>published: SSR / n + s2 (coefficients + N) ln(n) / n, with s2 from one group.
 * </ul>
 */
final class GroupCriterion {
  /** Below this share of the outcome's sum of squares, a fit is exact but for rounding. */
  private static final double EXACT = 1e-12;

  private final double[] ssr;
  private final double[] values;
  private final double designEffect;
  private int best;

  /** Takes fits by rising number of groups. */
  GroupCriterion(SquaredResiduals loss, List<Classification> fits, boolean published, Run run) {
    int units = loss.units();
    double n = loss.freeCount();
    int outcome = loss.equations().root() - 1;
    double floor = Math.max(EXACT * loss.products(outcome, outcome), Double.MIN_NORMAL);
    designEffect = DesignEffect.of(loss, fits.get(fits.size() - 1), run);
    ssr = fits.stream().mapToDouble(fit -> Math.max(fit.ssr(), floor)).toArray();
    values = new double[ssr.length];
    double variance = fits.get(0).groups() == 1 ? ssr[0] / n : Double.NaN;
    for (int c = 0; c < values.length; c++) {
      int coefficients = fits.get(c).parameters();
      values[c] =
          published
              ? (ssr[c] + variance * (coefficients + units) * StrictMath.log(n)) / n
              : misfit(ssr[c], n, designEffect)
                  + penalty(units, fits.get(c).groups(), coefficients, n);
      // A fit with no equation to spare is exact for no good reason.
      best = values[c] < values[best] && coefficients < n ? c : best;
    }
  }

  /** The calibrated criterion's first term. */
  static double misfit(double ssr, double equations, double designEffect) {
    return equations * StrictMath.log(ssr / equations) / designEffect;
  }

  /** The calibrated criterion's other terms. */
  static double penalty(int units, int groups, int coefficients, double equations) {
    return 2.0 * units * StrictMath.log(groups) + coefficients * StrictMath.log(equations);
  }

  int best() {
    return best;
  }

  double value(int index) {
    return values[index];
  }

  /** A fit's sum of squares, raised to the size of its rounding error. */
  double ssr(int index) {
    return ssr[index];
  }

  double designEffect() {
    return designEffect;
  }
}
