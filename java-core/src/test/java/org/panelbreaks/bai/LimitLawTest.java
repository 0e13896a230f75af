package org.panelbreaks.bai;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.numerics.Tails;

class LimitLawTest {
  @Test
  void criticalValuesAreNearBaiAndPerrons() throws IOException {
    Path page = Path.of("../../shared/methods/break-tests.md");
    assumeTrue(Files.exists(page), "../shared is not beside the checkout");
    List<String> lines =
        Files.readAllLines(page).stream()
            .filter(line -> line.matches("\\| 0\\.1[05] \\| [123] \\|.*"))
            .toList();
    assertEquals(6, lines.size());
    for (String line : lines) {
      double[] cells =
          Arrays.stream(line.substring(1).split("[|,]")).mapToDouble(Double::parseDouble).toArray();
      int q = (int) cells[1];
      List<LimitLaw> laws = new ArrayList<>();
      IntStream.rangeClosed(1, 5).forEach(breaks -> laws.add(LimitLaw.supF(q, cells[0], breaks)));
      laws.add(LimitLaw.doubleMax(false, q, cells[0], 5));
      laws.add(LimitLaw.doubleMax(true, q, cells[0], 5));
      IntStream.rangeClosed(1, 4).forEach(held -> laws.add(LimitLaw.sequential(q, cells[0], held)));
      for (int k = 0; k < laws.size(); k++) {
        // This entry is 3.8% above the exact value for 1,000 points, which the next test checks.
        boolean stray = cells[0] == 0.10 && q == 1 && k == laws.size() - 1;
        assertEquals(
            cells[k + 2],
            q * laws.get(k).critical(0.05),
            (stray ? 0.04 : 0.035) * cells[k + 2],
            line);
      }
    }
  }

  /**
   * One standardised bridge is a Markov chain, whose chance of staying in a band is an integral.
   */
  @Test
  void oneRegressorsSequentialValueHasItsLevelByQuadrature() {
    int nodes = 150;
    double bound = Math.sqrt(LimitLaw.sequential(1, 0.10, 4).critical(0.05));
    double width = 2 * bound / nodes;
    double[] at = IntStream.range(0, nodes).mapToDouble(k -> (k + 0.5) * width - bound).toArray();
    double[] mass = Arrays.stream(at).map(x -> width * density(x, 1)).toArray();
    for (int t = 100; t < 900; t++) {
      double carry = Math.sqrt(t * (999.0 - t) / ((t + 1) * (1000.0 - t)));
      double[] next = new double[nodes];
      for (int to = 0; to < nodes; to++) {
        for (int from = Math.max(0, to - 20); from < Math.min(nodes, to + 21); from++) {
          next[to] += mass[from] * width * density(at[to] - carry * at[from], 1 - carry * carry);
        }
      }
      mass = next;
    }
    assertEquals(0.95, Math.pow(Arrays.stream(mass).sum(), 5), 0.002);
  }

  private static double density(double x, double variance) {
    return Math.exp(-x * x / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  }

  @Test
  void datesWithNoRoomToMoveGiveChiSquared() {
    for (int q : new int[] {1, 4, 17}) {
      for (int breaks : new int[] {1, 2, 6, 9}) {
        double expected = Tails.chiSquaredCritical(0.05, q * breaks) / (q * breaks);
        assertEquals(
            expected, LimitLaw.supF(q, 1.0 / (breaks + 1), breaks).critical(0.05), 0.02 * expected);
      }
    }
  }

  @Test
  void valuesFallAsTheTrimmingGrowsAndPValuesInvertThem() {
    for (int q = 1; q <= LimitLaw.MOST_REGRESSORS; q++) {
      for (int breaks : new int[] {1, 2, 3, 5, 9, 19}) {
        double before = Double.POSITIVE_INFINITY;
        for (double share = 0.002; share < 1.0 / (breaks + 1); share *= 1.5) {
          LimitLaw law = LimitLaw.supF(q, share, breaks);
          assertTrue(law.critical(0.05) < before, q + " " + breaks + " " + share);
          before = law.critical(0.05);
          assertTrue(
              LimitLaw.doubleMax(true, q, share, breaks).critical(0.05)
                  >= LimitLaw.supF(q, share, 1).critical(0.05));
          for (double level : new double[] {0.5, 0.07, 1e-5}) {
            assertEquals(level, law.pValue(law.critical(level)), 1e-6 * level);
          }
        }
      }
    }
  }
}
