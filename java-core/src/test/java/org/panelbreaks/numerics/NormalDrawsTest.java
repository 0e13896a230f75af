package org.panelbreaks.numerics;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

/** The ziggurat against the normal distribution. */
class NormalDrawsTest {
  @Test
  void drawsFitTheDensityOutToTheTails() {
    int draws = 5_000_000;
    int bins = 86;
    double width = 0.1;
    long[] counts = new long[bins];
    Rng rng = Rng.of(1);
    for (int i = 0; i < draws; i++) {
      int bin = (int) Math.floor(rng.normal() / width) + bins / 2;
      counts[Math.max(0, Math.min(bins - 1, bin))]++;
    }
    NormalDistribution normal = NormalDistribution.of(0, 1);
    double statistic = 0;
    for (int bin = 0; bin < bins; bin++) {
      double low = bin == 0 ? -40 : (bin - bins / 2) * width;
      double high = bin == bins - 1 ? 40 : (bin + 1 - bins / 2) * width;
      double expected = draws * normal.probability(low, high);
      statistic += Math.pow(counts[bin] - expected, 2) / expected;
    }
    assertTrue(Tails.chiSquared(statistic, bins - 1) > 0.001, "chi-squared " + statistic);
  }
}
