package org.panelbreaks.numerics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class AssignmentTest {
  @Property(tries = 200, seed = "1")
  void noPermutationGainsMore(@ForAll @IntRange(min = 1, max = 6) int size, @ForAll long seed) {
    Rng rng = Rng.of(seed);
    long[][] gains = new long[size][size];
    Arrays.stream(gains).forEach(row -> Arrays.setAll(row, c -> rng.below(8)));
    int[] columns = Assignment.best(gains);
    assertEquals(size, Arrays.stream(columns).distinct().count());
    assertEquals(
        most(gains, 0, 0), IntStream.range(0, size).mapToLong(r -> gains[r][columns[r]]).sum());
  }

  private static long most(long[][] gains, int row, int taken) {
    return IntStream.range(0, gains.length)
        .filter(c -> (taken >> c & 1) == 0)
        .mapToLong(c -> gains[row][c] + most(gains, row + 1, taken | 1 << c))
        .max()
        .orElse(0);
  }
}
