package org.panelbreaks.inference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class InfluencesTest {
  /** The values 1, 2, 4 and 9 have mean 4, and squared deviations that add up to 38. */
  @Test
  void theJackknifeOfAMeanIsItsTextbookVariance() {
    Influences first = Influences.of(1);
    Influences second = Influences.of(1);
    first.accept(new double[][] {{3 / 3.0, 2 / 3.0, 99}}, 2);
    second.accept(new double[][] {{0, -5 / 3.0}}, 2);
    assertEquals(38.0 / 3 / 4, first.combine(second).covariances(Vcov.JACKKNIFE, 4)[0][0], 1e-14);
  }

  @Test
  void aBlankEstimateLeavesTheOthersOfItsBlock() {
    Influences sums = Influences.inBlocks(new int[] {2, 0}, new int[] {1});
    sums.accept(new double[][] {{1, 1}, {2, 0}, {3, 4}}, 2);
    sums.blank(new boolean[] {true, false, false});
    double[][] covariances = sums.covariances(Vcov.CLUSTER, 2);
    assertArrayEquals(new double[] {25, Double.NaN, Double.NaN, Double.NaN}, covariances[0]);
    assertArrayEquals(new double[] {4}, covariances[1]);
  }
}
