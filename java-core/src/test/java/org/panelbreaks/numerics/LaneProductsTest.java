package org.panelbreaks.numerics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LaneProductsTest {
  /** The last two are too few blocks and too many columns for lanes. */
  @ParameterizedTest
  @CsvSource({"7, 0, 9", "7, 3, 9", "7, 3, 2", "40, 1, 5"})
  void equalsPlainSumsEachTimeItIsFlushed(int size, int first, int blocks) {
    Rng rng = Rng.of(size, first, blocks);
    LaneProducts products = new LaneProducts(size, first, 256, blocks);
    double[][] columns = new double[size][256];
    for (int round = 0; round < 2; round++) {
      double[] sums = new double[size * size];
      double[] plain = new double[size * size];
      for (int block = 0; block < blocks; block++) {
        int rows = 1 + rng.below(256);
        for (int c = first; c < size; c++) {
          Arrays.setAll(columns[c], lane -> rng.normal());
        }
        products.add(sums, columns, rows);
        for (int e = 0; e < plain.length; e++) {
          for (int row = 0; row < rows; row++) {
            plain[e] += columns[e / size][row] * columns[e % size][row];
          }
        }
      }
      products.flush(sums);
      assertArrayEquals(plain, sums, 1e-10);
    }
  }
}
