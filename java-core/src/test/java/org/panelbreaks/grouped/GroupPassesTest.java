package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;

class GroupPassesTest {
  private static final int SEEN = 8;
  private static final int DATE = 6;

  /** Two groups of units that enter at different times, and whose slopes double at one date. */
  private static Panel staggered(int units) {
    Rng rng = Rng.of(1);
    double[] days = column(units, r -> r % SEEN + r / SEEN / 2 % 5);
    double[] x = column(units, r -> rng.normal());
    double[] y =
        column(
            units,
            r -> (r / SEEN % 2 * 2 - 1) * (days[r] < DATE ? 1 : 2) * x[r] + 0.1 * rng.normal());
    return Rows.of(Key.of("unit", column(units, r -> r / SEEN)), "day", days)
        .outcome("y", y)
        .regressor("x", x)
        .layOut()
        .panel();
  }

  private static double[] column(int units, IntToDoubleFunction value) {
    return IntStream.range(0, units * SEEN).mapToDouble(value).toArray();
  }

  /** A small panel is held whole. A large one is sampled, and spans several blocks. */
  @ParameterizedTest
  @CsvSource({"false, 100", "true, 100", "false, 9000", "true, 9000"})
  void passesThatTravelGiveTheSameFit(boolean regrouped, int units) {
    Panel panel = staggered(units);
    Estimator estimator =
        regrouped
            ? RegroupedBreaks.withDefaults().withGroups(2).withBreaks(1).withStarts(4)
            : GroupedBreaks.withDefaults().withMaxGroups(2).withStarts(4);
    Fit near = estimator.fit(panel);
    assertEquals(2, near.glance().get("groups"));
    assertEquals(List.of(DATE), near.breaks().stream().map(Tables.Break::date).distinct().toList());
    try (TravellingSource source = new TravellingSource(panel)) {
      assertTrue(units == 100 || source.blocks() > 1);
      Fit far = estimator.fit(source, Run.onThreads(1), Detail.FULL);
      assertEquals(near.estimates(), far.estimates());
      assertEquals(near.breaks(), far.breaks());
      assertEquals(near.table(Tables.Membership.class), far.table(Tables.Membership.class));
      assertEquals(near.glance(), far.glance());
    }
  }
}
