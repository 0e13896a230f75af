package org.panelbreaks.grouped;

/** The criteria for the number of groups. Both are least at the best choice. */
final class GroupCriterion {
  /** Below this share of the one-group sum of squares, a fit is exact but for rounding. */
  private static final double EXACT = 1e-12;

  private GroupCriterion() {}

  /**
   * n ln(SSR / n) / k + 2 N ln G + coefficients ln n. The second term is what it costs to name each
   * unit's group, and k is the {@link DesignEffect}.
   */
  static double calibrated(
      double ssr, double equations, double designEffect, double naming, int coefficients) {
    return equations * StrictMath.log(Math.max(ssr, Double.MIN_NORMAL) / equations) / designEffect
        + naming
        + coefficients * StrictMath.log(equations);
  }

  /** 2 N ln G. */
  static double naming(int units, int groups) {
    return 2 * units * StrictMath.log(groups);
  }

  /** SSR / n + s2 (coefficients + N) ln(n) / n, with s2 from the fit with one group. */
  static double published(
      double ssr, double oneGroupSsr, double equations, int units, int coefficients) {
    double variance = oneGroupSsr / equations;
    return (ssr + variance * (coefficients + units) * StrictMath.log(equations)) / equations;
  }

  /** A sum of squares raised above its rounding error, given the outcome's own. */
  static double aboveRounding(double ssr, double outcomeSquares) {
    return Math.max(ssr, EXACT * outcomeSquares);
  }
}
