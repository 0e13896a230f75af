package org.panelbreaks.fused;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.panelbreaks.search.Partition;

/** The line search would hide a wrong Newton step, so steps are checked against the full chain. */
class NewtonChainTest {
  @Property(tries = 60, seed = "1")
  void itSolvesMergedRegimesAsTheChainSolvesPeriods(
      @ForAll @IntRange(min = 1, max = 8) int size,
      @ForAll @IntRange(min = 1, max = 5) int spacing,
      @ForAll boolean differenced,
      @ForAll boolean partial,
      @ForAll long seed) {
    assertSolves(Losses.random(40, 20, size, differenced, false, partial, seed), spacing);
  }

  @Property(seed = "1")
  void soDoesAWideOne(@ForAll boolean differenced, @ForAll boolean partial) {
    assertSolves(Losses.random(150, 6, 50, differenced, false, partial, 1), 2);
  }

  private static void assertSolves(PeriodLoss loss, int spacing) {
    int periods = loss.periods();
    Partition dates = Partition.every(periods, spacing);
    int[] starts = new int[dates.regimes() + 1];
    for (int r = 0; r < dates.regimes(); r++) {
      starts[r + 1] = dates.end(r);
    }
    LaneForms merged = new LaneForms(loss.shape(), periods);
    merged.merge(LaneForms.of(loss), starts, dates.regimes());
    LanePoint solution = new LanePoint(loss.shape(), periods);
    NewtonChain chain = new NewtonChain(loss.shape(), merged.entries, periods);
    chain.read(dates.regimes());
    chain.solve(dates.regimes(), solution);

    Chain expected = loss.fit(dates);
    assertArrayEquals(expected.coefficients(0), solution.first, 1e-8);
    for (int r = 1; r < dates.regimes(); r++) {
      for (int j = 0; j < loss.shape().breaking(); j++) {
        assertEquals(expected.jump(starts[r])[j], solution.values[j][r], 1e-8);
      }
    }
  }
}
