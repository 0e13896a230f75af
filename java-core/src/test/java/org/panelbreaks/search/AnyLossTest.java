package org.panelbreaks.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.panelbreaks.numerics.Run;

/** The searches under a loss that gives nothing but its value, against every set of dates. */
class AnyLossTest {
  private static final int PERIODS = 10;

  /** A random cost for each regime, of which one in five cannot be fitted. */
  private record Table(double[][] costs) implements DateLoss {
    static Table random(long seed) {
      Random random = new Random(seed);
      double[][] costs = new double[PERIODS][PERIODS + 1];
      for (double[] row : costs) {
        Arrays.setAll(row, end -> random.nextInt(5) == 0 ? Double.NaN : random.nextDouble());
      }
      costs[0][PERIODS] = 1;
      return new Table(costs);
    }

    @Override
    public int periods() {
      return PERIODS;
    }

    @Override
    public double of(Partition dates) {
      return IntStream.range(0, dates.regimes())
          .mapToDouble(r -> costs[dates.start(r)][dates.end(r)])
          .sum();
    }

    @Override
    public double resolution() {
      return 1e-12;
    }
  }

  private static Partition set(int periods, int bits) {
    return Partition.of(
        periods, IntStream.range(1, periods).filter(t -> (bits >> t - 1 & 1) > 0).toArray());
  }

  private static Partition byBruteForce(DateSearch search, int breaks) {
    return IntStream.range(0, 1 << PERIODS - 1)
        .mapToObj(bits -> set(PERIODS, bits))
        .filter(dates -> dates.breaks() == breaks && search.allows(dates))
        .min(Comparator.comparingDouble(search.loss()::of))
        .orElse(null);
  }

  @Property(tries = 60, seed = "1")
  void bothExactSearchesFindTheBestOfEveryNumber(
      @ForAll @IntRange(min = 1, max = 3) int minLength, @ForAll long seed) {
    Table loss = Table.random(seed);
    DateSearch search = new DateSearch(loss, minLength);
    Segmentation all =
        Segmentation.of(
            end -> start -> loss.costs()[start][end], PERIODS, 4, minLength, Run.onThreads(1));
    for (int breaks = 0; breaks <= 4; breaks++) {
      Partition best = byBruteForce(search, breaks);
      for (Scored found : Arrays.asList(all.best(breaks), BestDates.tryAll(search, breaks))) {
        assertEquals(best, found == null ? null : found.partition());
      }
    }
    assertNull(all.best(5));
  }

  @Property(tries = 30, seed = "2")
  void aWindowIsCutAsIfItWereAllThereIs(@ForAll long seed) {
    double[][] costs = Table.random(seed).costs();
    Run run = Run.onThreads(1);
    Scored alone = Segmentation.of(end -> start -> costs[start + 2][end + 2], 7, 2, 2, run).best(2);
    Scored inside =
        Segmentation.within(end -> start -> costs[start][end], PERIODS, 2, 9, 2, 2, run).best(2);
    assertEquals(
        alone == null
            ? null
            : new Scored(
                Partition.of(PERIODS, alone.partition().date(0) + 2, alone.partition().date(1) + 2),
                alone.loss()),
        inside);
  }

  @Property(tries = 60, seed = "3")
  void localStepsEndWhereNoSingleMoveGains(
      @ForAll @IntRange(min = 0, max = 511) int bits, @ForAll long seed) {
    DateSearch search = new DateSearch(Table.random(seed), 2);
    Partition start = search.repair(set(PERIODS, bits));
    assertTrue(search.allows(start));
    Scored settled = search.score(search.settle(start));
    for (double[] profile : search.profiles(settled.partition())) {
      assertEquals(settled.loss(), profile[search.least(profile, 0, PERIODS)], 1e-12);
    }
    Scored moved = search.relocate(search.score(start));
    for (int b = 0; b < start.breaks(); b++) {
      assertEquals(moved.loss(), search.bestAddition(moved.partition().without(b)).loss(), 1e-12);
    }
  }
}
