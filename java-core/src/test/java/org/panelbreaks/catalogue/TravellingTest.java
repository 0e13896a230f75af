package org.panelbreaks.catalogue;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.platform.commons.support.ReflectionSupport.invokeMethod;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.Term;

/** Every estimator gives the same fit wherever, and in whatever order, its passes run. */
class TravellingTest {
  /** Enough rows for two blocks, and enough units that a search for groups takes a sample. */
  private static final int ROWS = 24_000;

  /** Arguments that keep a fit quick. Each estimator gets those that it takes. */
  private static final Map<String, Object> QUICK =
      Map.of("draws", 199, "starts", 4, "max_groups", 2, "max_breaks", 2);

  /**
   * Each estimator plainly and with all the data that it takes, then paths with passes of their
   * own.
   */
  static Stream<Arguments> fits() {
    Stream<Arguments> all =
        Catalogue.signatures().stream()
            .flatMap(
                signature ->
                    Stream.of(
                        Arguments.of(signature.name(), "", Map.of()),
                        Arguments.of(signature.name(), "gaps " + signature.inputs(), Map.of())));
    return Stream.concat(
        all,
        Stream.of(
            Arguments.of("common_breaks", "sparse", Map.of()),
            Arguments.of("common_breaks", "sparse CLUSTER INSTRUMENTS", Map.of()),
            Arguments.of("grouped_breaks", "few", Map.of()),
            Arguments.of("regrouped_breaks", "few", Map.of()),
            Arguments.of("effect_breaks", "gaps", Map.of("ma", "auto")),
            Arguments.of(
                "effect_breaks", "gaps", Map.of("factors", 2, "moments", List.of("lags", "leads"))),
            Arguments.of("effect_breaks", "gaps", Map.of("factors", 1)),
            Arguments.of("effect_breaks", "gaps lag", Map.of("collapse", true))));
  }

  @ParameterizedTest
  @MethodSource("fits")
  void passesThatTravelGiveTheSameFit(String name, String traits, Map<String, Object> arguments) {
    Signature signature = Catalogue.signature(name);
    Options options = Options.none();
    for (String argument : signature.arguments()) {
      Object value = arguments.getOrDefault(argument, QUICK.get(argument));
      options = value == null ? options : options.with(argument, value);
    }
    Estimator estimator = Catalogue.named(name, options);
    // Units' own regressions need long series, and a search for groups holds few units whole.
    boolean few = traits.contains("few") || signature.tables().contains(Tables.UnitSlope.class);
    Panel panel = panel(few ? 24 : 6, traits);
    Fit near = estimator.fit(panel, Run.onThreads(2), Detail.FULL);
    try (TravellingSource source = new TravellingSource(panel)) {
      Fit far = estimator.fit(source, Run.onThreads(1), Detail.FULL);
      assertTrue(source.blocks() > 1 && !near.estimates().isEmpty());
      for (ResultTable table : ResultTable.values()) {
        assertArrayEquals(cells(near, table), cells(far, table), table.toString());
      }
      assertEquals(near.glance(), far.glance());
      assertEquals(near.notes(), far.notes());
      assertArrayEquals(near.predictor().loadings(), far.predictor().loadings());
      assertArrayEquals(near.predictor().factors(), far.predictor().factors());
      assertArrayEquals(near.predictor().use(), far.predictor().use());
    }
  }

  /** A record's own equality takes two equal arrays for different. */
  private static Object[] cells(Fit fit, ResultTable table) {
    return fit.table(table.rows()).stream().flatMap(TravellingTest::cells).toArray();
  }

  private static Stream<Object> cells(Object value) {
    return value instanceof Record
        ? Stream.of(value.getClass().getRecordComponents())
            .flatMap(column -> cells(invokeMethod(column.getAccessor(), value)))
        : Stream.of(value);
  }

  /** Two groups of units, whose slopes rise half way. */
  private static Panel panel(int seen, String traits) {
    Rng rng = Rng.of(1);
    int entries = traits.contains("sparse") ? 10 * seen : 1;
    double[] time = column(r -> r % seen + r / seen % entries);
    double[] z = column(r -> rng.normal());
    double[] x = column(r -> z[r] + r / seen % 3 + 0.3 * rng.normal());
    double[] w =
        column(r -> traits.contains("gaps") && rng.uniform() < 0.05 ? Double.NaN : rng.normal());
    double[] slope = column(r -> r / seen % 2 * 2 + (2 * time[r] < seen + entries - 1 ? 1 : 2));
    double[] y = column(r -> slope[r] * x[r] + w[r] + r / seen % 5 + 0.3 * rng.normal());
    Rows.Builder rows =
        Rows.of(Key.of("unit", column(r -> r / seen)), "time", time)
            .outcome("y", y)
            .regressor("x", x)
            .regressor("w", w);
    if (traits.contains("lag")) {
      rows.regressor(
          Term.laggedOutcome("y", 1),
          Column.of(column(r -> r % seen == 0 ? Double.NaN : y[r - 1])));
    }
    if (traits.contains(Input.INSTRUMENTS.name())) {
      rows.instrument("z", z).instrument("w", w);
    }
    if (traits.contains(Input.WEIGHTS.name())) {
      rows.weights("size", Column.of(column(r -> 0.5 + rng.uniform())));
    }
    if (traits.contains(Input.CLUSTER.name())) {
      rows.cluster(Key.of("site", column(r -> r / seen % 600)));
    }
    if (traits.contains(Input.KNOWN_FACTORS.name())) {
      rows.knownFactor("f", Column.of(column(r -> Math.sin(time[r]))));
    }
    return rows.layOut().panel();
  }

  private static double[] column(IntToDoubleFunction value) {
    return IntStream.range(0, ROWS).mapToDouble(value).toArray();
  }
}
