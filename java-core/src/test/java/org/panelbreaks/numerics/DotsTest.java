package org.panelbreaks.numerics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DotsTest {
  private static final int LANES = 13;

  private static double[][] columns(int count, long seed) {
    Rng rng = Rng.of(seed, count);
    double[][] columns = new double[count][LANES + 2];
    Arrays.stream(columns).forEach(column -> Arrays.setAll(column, lane -> rng.normal()));
    return columns;
  }

  private static double plain(double[] u, double[] v) {
    return IntStream.range(0, LANES).mapToDouble(lane -> u[lane] * v[lane]).sum();
  }

  @Test
  void pairsAreAddedAtTheOffsetWhateverIsLeftOfABlock() {
    for (int size = 1; size <= 13; size++) {
      for (int first = 0; first < size; first++) {
        double[][] columns = columns(size, first);
        double[] sums = new double[3 + size * size];
        Arrays.fill(sums, 1);
        Dots.addPairs(sums, 3, columns, first, LANES);
        for (int e = 0; e < size * size; e++) {
          boolean skipped = Math.min(e / size, e % size) < first;
          double added = skipped ? 0 : plain(columns[e / size], columns[e % size]);
          assertEquals(1 + added, sums[3 + e], 1e-12);
        }
      }
    }
  }

  @Test
  void eachOfOneListMeetsEachOfTheOther() {
    for (int rows = 1; rows <= 5; rows++) {
      for (int width = 1; width <= 9; width++) {
        double[][] u = columns(rows, 1);
        double[][] v = columns(width, 2);
        double[] sums = new double[rows * width];
        Arrays.fill(sums, 1);
        Dots.addEach(sums, u, v, LANES);
        for (int e = 0; e < sums.length; e++) {
          assertEquals(1 + plain(u[e / width], v[e % width]), sums[e], 1e-12);
        }
      }
    }
  }
}
