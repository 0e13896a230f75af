package org.panelbreaks.catalogue;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.panelbreaks.common.Draws;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** No estimator's result hangs on the units' labels, or on the scale of any column. */
class OddPanelsTest {
  private static final int DRAWS = 6;
  private static final double TOLERANCE = 1e-6;

  /** By period and unit: the outcome, two regressors and an instrument. */
  private static double[][][] draw(int seed, int periods) {
    Rng rng = Rng.of(seed);
    int units = 30 + rng.below(40);
    double sizeSpread = 0.75 * (seed % 3);
    double gaps = seed % 2 * 0.05;
    int date = periods / 3 + rng.below(periods / 3);
    double[][][] columns = new double[4][periods][units];
    for (int i = 0; i < units; i++) {
      double size = Math.exp(sizeSpread * rng.normal());
      double effect = rng.normal();
      double walk = 0;
      int entry = gaps > 0 ? rng.below(3) : 0;
      for (int t = 0; t < periods; t++) {
        walk += rng.normal();
        double z = size * rng.normal();
        double x = z + effect + rng.normal() / 2;
        double error = rng.normal() / Math.sqrt(0.1 + rng.uniform());
        double y = (i % 2 * 2 + (t < date ? 1 : 2)) * x - walk + effect + error / 2;
        columns[0][t][i] = t < entry || rng.uniform() < gaps ? Double.NaN : y;
        columns[1][t][i] = x;
        columns[2][t][i] = walk;
        columns[3][t][i] = z;
      }
    }
    return columns;
  }

  private static Panel panel(
      double[][][] columns, int[] order, double[] scales, boolean instruments) {
    int periods = columns[0].length;
    List<Variable> all =
        IntStream.range(0, columns.length)
            .mapToObj(
                c ->
                    Draws.variable(
                        "v" + c,
                        order.length,
                        periods,
                        (t, i) -> scales[c] * columns[c][t][order[i]]))
            .toList();
    return Panel.of(all.get(0), all.subList(1, 3), order.length, periods)
        .withInstruments(instruments ? all.subList(2, 4) : List.of());
  }

  static Stream<String> estimators() {
    return Catalogue.signatures().stream().map(Signature::name);
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void labelsAndScalesChangeNothing(String name) {
    Signature signature = Catalogue.signature(name);
    Options options =
        signature.arguments().contains("groups")
            ? Options.none().with("groups", 2)
            : Options.none();
    Estimator estimator = Catalogue.named(name, options);
    boolean effects = "effect_breaks".equals(name);
    for (int seed = 0; seed < DRAWS; seed++) {
      double[][][] columns = draw(seed, effects ? 5 : "cce_breaks".equals(name) ? 48 : 12);
      Rng rng = Rng.of(seed, 1);
      double[] keys = DoubleStream.generate(rng::uniform).limit(columns[0][0].length).toArray();
      int[] order = IntStream.range(0, keys.length).toArray();
      int[] shuffled =
          IntStream.of(order)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> keys[i]))
              .mapToInt(i -> i)
              .toArray();
      double[] ones = {1, 1, 1, 1};
      double[] scales =
          DoubleStream.generate(() -> Math.pow(10, 12 * rng.uniform() - 6)).limit(4).toArray();
      boolean instruments = seed >= DRAWS - 2 && !effects && !"break_tests".equals(name);
      Fit plain = estimator.fit(panel(columns, order, ones, instruments));
      String draw = name + ", seed " + seed;
      assertSame(
          plain,
          estimator.fit(panel(columns, shuffled, ones, instruments)),
          ones,
          draw + ", labels");
      assertSame(
          plain,
          estimator.fit(panel(columns, order, scales, instruments)),
          scales,
          draw + ", scales");
    }
  }

  private static void assertSame(Fit expected, Fit actual, double[] scales, String draw) {
    assertEquals(expected.verdict(), actual.verdict(), draw);
    assertEquals(facts(expected), facts(actual), draw);
    assertArrayEquals(
        figures(expected, new double[] {1, 1, 1}), figures(actual, scales), TOLERANCE, draw);
  }

  /** The dates, the tests made and the number of warnings. Groups of one size may swap numbers. */
  private static List<String> facts(Fit fit) {
    return Stream.of(
            fit.breaks().stream()
                .map(row -> row.dateLow() + " " + row.date() + " " + row.dateHigh()),
            fit.tests().stream().map(Tables.Test::test),
            fit.notes().stream().filter(Note::warning).map(note -> "warning"))
        .flatMap(part -> part)
        .sorted()
        .toList();
  }

  private static double[] figures(Fit fit, double[] scales) {
    DoubleStream.Builder figures = DoubleStream.builder();
    for (Tables.Estimate row : fit.estimates()) {
      double unit = scales[0] / scales[Integer.parseInt(row.variable().substring(1))];
      figures
          .add(row.value().estimate() / unit)
          .add(row.value().confLow() / unit)
          .add(row.effectiveClusters());
    }
    fit.breaks().forEach(row -> figures.add(row.pValue()));
    fit.tests().forEach(row -> figures.add(row.pValue()));
    return figures.build().sorted().toArray();
  }
}
