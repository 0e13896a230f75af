package org.panelbreaks.fused;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;

/** The searches over dates, against dense refits. */
class DateSearchTest {
  private static final Run RUN = Run.onThreads(1);

  private static DateSearch search(PeriodLoss loss, int minLength) {
    return new DateSearch(new QuadraticDates(loss, RUN), minLength);
  }

  @Property(tries = 40, seed = "1")
  void everyNeighbouringPartitionHasItsDenseLoss(
      @ForAll @IntRange(min = 1, max = 4) int size,
      @ForAll boolean differenced,
      @ForAll boolean gmm,
      @ForAll boolean partial,
      @ForAll long seed) {
    PeriodLoss loss = Losses.random(25, 11, size, differenced, gmm, partial, seed);
    DateSearch search = search(loss, 1);
    Partition dates = Partition.of(11, 1, 5, 6, 9);
    assertEquals(Losses.denseLoss(loss, dates), loss.fit(dates).loss(), 1e-9);
    double[] additions = search.loss().additions(dates, 1);
    for (int date : new int[] {2, 3, 4, 7, 8, 10}) {
      assertEquals(Losses.denseLoss(loss, dates.with(date)), additions[date], 1e-9);
    }
    for (int b = 0; b < dates.breaks(); b++) {
      assertEquals(
          Losses.denseLoss(loss, dates.without(b)), search.loss().removals(dates)[b], 1e-9);
      for (int date = dates.start(b) + 1; date < dates.end(b + 1); date++) {
        assertEquals(
            Losses.denseLoss(loss, dates.without(b).with(date)),
            search.profiles(dates)[b][date],
            1e-9);
      }
    }
  }

  @Property(tries = 40, seed = "2")
  void theBestDatesBeatEverySet(
      @ForAll @IntRange(min = 1, max = 3) int breaks,
      @ForAll @IntRange(min = 1, max = 2) int minLength,
      @ForAll boolean differenced,
      @ForAll boolean partial,
      @ForAll long seed) {
    PeriodLoss loss = Losses.random(6, 10, 2, differenced, false, partial, seed);
    double least =
        IntStream.range(0, 1 << 9)
            .filter(set -> Integer.bitCount(set) == breaks)
            .mapToObj(
                set ->
                    Partition.of(
                        10, IntStream.range(1, 10).filter(t -> (set >> t - 1 & 1) > 0).toArray()))
            .filter(dates -> dates.shortest() >= minLength)
            .mapToDouble(dates -> Losses.denseLoss(loss, dates))
            .min()
            .orElseThrow();
    Partition best = BestDates.of(search(loss, minLength), breaks, List.of(), RUN).partition();
    assertEquals(least, Losses.denseLoss(loss, best), 1e-9);
  }

  @Test
  void theLocalSearchKeepsClearBreaksAmongMany() {
    PeriodLoss loss = Losses.random(50, 90, 1, true, false, false, 3);
    assertFalse(BestDates.isExact(search(loss, 1).loss(), 6));
    Partition best = BestDates.of(search(loss, 1), 6, List.of(), RUN).partition();
    assertEquals(6, best.breaks());
    assertEquals(2, IntStream.of(best.dates()).filter(date -> date % 30 == 0).count());
  }

  @Test
  void repairLeavesEveryRegimeIdentified() {
    PeriodLoss loss = Losses.random(1, 30, 3, false, false, false, 4);
    Partition repaired = search(loss, 1).repair(Partition.every(30, 1));
    assertEquals(0, loss.fit(repaired).deficit());
    assertTrue(repaired.shortest() >= 3 && repaired.breaks() > 0);
  }
}
