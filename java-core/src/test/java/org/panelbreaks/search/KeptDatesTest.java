package org.panelbreaks.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.numerics.Run;

class KeptDatesTest {
  private static final int PERIODS = 14;
  private static final int MIN_LENGTH = 2;

  /** A series' squares about each regime's mean. */
  private record Means(double[] series) implements DateLoss {
    @Override
    public int periods() {
      return series.length;
    }

    @Override
    public double of(Partition dates) {
      double loss = 0;
      for (int r = 0; r < dates.regimes(); r++) {
        double sum = 0;
        for (int t = dates.start(r); t < dates.end(r); t++) {
          sum += series[t];
          loss += series[t] * series[t];
        }
        loss -= sum * sum / dates.length(r);
      }
      return loss;
    }

    @Override
    public double resolution() {
      return 1e-12;
    }
  }

  private static DateSearch search(int seed) {
    Means loss = new Means(new Random(seed).doubles(PERIODS).toArray());
    return new DateSearch(loss, MIN_LENGTH, Partition.of(PERIODS, 2 + seed, 11));
  }

  private static boolean keeps(DateSearch search, Partition dates) {
    return dates.with(search.kept()).equals(dates) && search.allows(dates);
  }

  private static Partition ofBits(int bits) {
    return Partition.of(
        PERIODS, IntStream.range(1, PERIODS).filter(t -> (bits >> (t - 1) & 1) == 1).toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void theBestDatesAreTheBestOfAllThatHoldTheKeptOnes(int seed) {
    DateSearch search = search(seed);
    for (int breaks : new int[] {2, 3, 4, 5}) {
      Partition expected =
          IntStream.range(0, 1 << (PERIODS - 1))
              .filter(bits -> Integer.bitCount(bits) == breaks)
              .mapToObj(KeptDatesTest::ofBits)
              .filter(dates -> keeps(search, dates))
              .min(Comparator.comparingDouble(search.loss()::of))
              .orElseThrow();
      assertEquals(expected, BestDates.of(search, breaks, List.of(), Run.onThreads(1)).partition());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void noStepMovesOrDropsAKeptDate(int seed) {
    DateSearch search = search(seed);
    Partition repaired = search.repair(Partition.every(PERIODS, 1));
    assertTrue(keeps(search, repaired));
    assertTrue(keeps(search, search.settle(repaired)));
    assertTrue(keeps(search, search.dropCheapest(repaired)));
    assertTrue(keeps(search, search.relocate(search.score(repaired)).partition()));
    Partition exchanged = BestDates.exchange(search, Partition.every(PERIODS, 3), 3).partition();
    assertTrue(keeps(search, exchanged));
    assertEquals(3, exchanged.breaks());
  }
}
