package org.panelbreaks.numerics;

import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Tail probabilities and quantiles. A missing statistic or no degrees of freedom gives NaN. */
public final class Tails {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

  private Tails() {}

  /** P(chi-squared(df) &gt; statistic). */
  public static double chiSquared(double statistic, double df) {
    if (Double.isNaN(statistic) || !(df > 0)) {
      return Double.NaN;
    }
    return ChiSquaredDistribution.of(df).survivalProbability(statistic);
  }

  /** The value that chi-squared(df) exceeds with this probability. */
  public static double chiSquaredCritical(double probability, double df) {
    return ChiSquaredDistribution.of(df).inverseSurvivalProbability(probability);
  }

  /** P(F(top, bottom) &gt; statistic); the bottom may be infinite. */
  public static double fisher(double statistic, double top, double bottom) {
    if (Double.isNaN(statistic) || !(top > 0) || !(bottom > 0)) {
      return Double.NaN;
    }
    if (Double.isInfinite(bottom)) {
      return chiSquared(statistic * top, top);
    }
    return FDistribution.of(top, bottom).survivalProbability(statistic);
  }

  /** P(|t(df)| &gt; |statistic|); infinite df gives the normal. */
  public static double twoSided(double statistic, double df) {
    if (Double.isNaN(statistic) || !(df > 0)) {
      return Double.NaN;
    }
    double size = Math.abs(statistic);
    if (Double.isInfinite(df) || Double.isInfinite(size)) {
      return 2 * NORMAL.survivalProbability(size);
    }
    return 2 * TDistribution.of(df).survivalProbability(size);
  }

  /** The half-width, in standard errors, of a t(df) interval at this level. */
  public static double critical(double level, double df) {
    if (!(df > 0)) {
      return Double.NaN;
    }
    double tail = (1 - level) / 2;
    return Double.isInfinite(df)
        ? NORMAL.inverseSurvivalProbability(tail)
        : TDistribution.of(df).inverseSurvivalProbability(tail);
  }
}
