package org.panelbreaks.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Rows;

/** What stands in for a list of all units agrees with that list. */
class SmallResultsTest {
  private static final int UNITS = 40_000;
  private static final Run RUN = Run.onThreads(2);

  /** One period, whose outcome is each unit's number. Clusters put the units in another order. */
  private static UnitSource source(double[] values, boolean clustered) {
    double[] units = IntStream.range(0, values.length).asDoubleStream().toArray();
    Rows.Builder rows =
        Rows.of(Key.of("unit", units), "time", new double[values.length]).outcome("y", values);
    if (clustered) {
      rows.cluster(Key.of("site", Arrays.stream(units).map(unit -> unit % 77).toArray()));
    }
    return MemorySource.of(rows.layOut().panel());
  }

  @ParameterizedTest
  @ValueSource(strings = {"wide", "narrow", "tied", "two heaps", "few"})
  void theMedianIsThatOfTheSortedPositiveNumbers(String kind) {
    Rng rng = Rng.of(1);
    double[] values = new double[UNITS];
    Arrays.setAll(
        values,
        unit ->
            switch (kind) {
              case "wide" -> rng.normal() * Math.exp(15 * rng.normal());
              case "narrow" -> unit == 0 ? 1e-40 : 1 + 1e-11 * rng.uniform();
              case "tied" -> unit % 3 == 0 ? rng.uniform() : 0.5;
              case "two heaps" -> (unit % 2 == 0 ? 1e-9 : 1e9) * (1 + rng.uniform());
              default -> unit % 10_000 == 0 ? unit : Double.NaN;
            });
    double[] sorted = Arrays.stream(values).filter(value -> value > 0).sorted().toArray();
    UnitSource source = source(values, false);
    assertEquals(
        (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2,
        Median.of(source, tile -> tile.at(source.schema().outcome(), 0), RUN));
  }

  @Test
  void aDrawTakesEligibleUnitsEvenlyWhateverTheLayout() {
    Kept<int[]> even = tile -> Indices.where(tile.lanes(), lane -> tile.unit(lane) % 2 == 0);
    int[] drawn = UnitDraw.of(source(new double[UNITS], false), even, 1000, 3, RUN);
    assertArrayEquals(drawn, UnitDraw.of(source(new double[UNITS], true), even, 1000, 3, RUN));
    assertEquals(1000, IntStream.of(drawn).filter(unit -> unit % 2 == 0).distinct().count());
    // Three standard errors of a uniform mean.
    assertEquals(0.5, IntStream.of(drawn).average().orElseThrow() / UNITS, 0.028);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSubsetHasTheChosenUnitsAndTheirValues(boolean clustered) {
    UnitSource whole = source(IntStream.range(0, UNITS).asDoubleStream().toArray(), clustered);
    IntPredicate chosen = unit -> unit % 7 == 0 && unit > 30_000;
    UnitSource some =
        whole.subset(tile -> Indices.where(tile.lanes(), i -> chosen.test(tile.unit(i))), RUN);
    Kept<double[]> kept = some.keep((tile, run) -> tile.at(whole.schema().outcome(), 0), RUN);
    double[] values =
        some.collect((tile, run) -> kept.of(tile), RUN).stream()
            .flatMapToDouble(Arrays::stream)
            .sorted()
            .toArray();
    assertTrue(values.length > Tile.WIDTH);
    assertArrayEquals(IntStream.range(0, UNITS).filter(chosen).asDoubleStream().toArray(), values);
  }
}
