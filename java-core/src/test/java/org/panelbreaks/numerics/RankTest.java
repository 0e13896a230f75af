package org.panelbreaks.numerics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RankTest {
  private static final int ROWS = 500;

  /** The last column is a thousand times the gap between two near copies, and so repeats them. */
  @Test
  void roundingIsNoNewColumnAfterNearCopies() {
    for (int seed = 0; seed < 50; seed++) {
      Rng rng = Rng.of(seed);
      double[][] columns = new double[3][ROWS];
      for (int row = 0; row < 8; row++) {
        columns[0][row] = rng.normal();
        columns[2][row] = rng.normal();
        columns[1][row] = columns[0][row] + 1e-3 * columns[2][row];
      }
      double[] products = new double[9];
      Dots.addPairs(products, 0, columns, ROWS);
      assertEquals(2, new Cholesky(products, 3).rank(), "Seed " + seed);
    }
  }

  /** The third column is a total less the first two, plus a part of its own. */
  @ParameterizedTest
  @CsvSource({
    // Shares that move much, little, or beside a tiny third one.
    "0.3, 0.1, 1, 0, true, 2",
    "0.3, 1e-4, 1, 0, true, 2",
    "0.4999, 1e-5, 1, 0, true, 2",
    "0.3, 1e-4, 1, 0, false, 2",
    // A part of its own that single precision can hold, and exact values far from zero.
    "0.3, 1e-3, 1, 1e-5, true, 3",
    "1e9, 1, 0, 0.1, false, 3"
  })
  void columnsRepeatEachOtherUpToTheirRounding(
      double level, double spread, double total, double own, boolean single, int rank) {
    Rng rng = Rng.of(1);
    double[][] columns = new double[3][ROWS];
    for (int row = 0; row < ROWS; row++) {
      columns[0][row] = level + spread * rng.normal();
      columns[1][row] = level + spread * rng.normal();
      columns[2][row] = total - columns[0][row] - columns[1][row] + own * rng.normal();
    }
    double[] stored = new double[3];
    for (int c = 0; c < 3; c++) {
      double[] column = columns[c];
      double scale = Math.pow(1000, c);
      Arrays.setAll(column, row -> scale * (single ? (float) column[row] : column[row]));
      stored[c] = Math.sqrt(Lanes.dot(column, column, ROWS));
      Lanes.shift(column, -Arrays.stream(column).sum() / ROWS, ROWS);
    }
    double[] products = new double[9];
    Dots.addPairs(products, 0, columns, ROWS);
    assertEquals(rank, new Cholesky(products, 3, stored).rank());
  }
}
