package org.panelbreaks.find;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.Term;
import org.panelbreaks.summary.FitSummary;

/** Small, ragged and degenerate panels get a sound fit in any view, or a plain refusal. */
class OddViewsTest {
  private static final int PANELS = 400;

  private static <T> T any(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Panel oddPanel(Random random) {
    int units = any(random, List.of(1, 2, 5, 9, 14, 30));
    int periods = any(random, List.of(2, 3, 5, 9, 18));
    double kept = any(random, List.of(1.0, 1.0, 0.8, 0.4));
    int[] cells =
        IntStream.range(0, units * periods)
            .filter(k -> k == 0 || random.nextDouble() < kept)
            .toArray();
    double[] unit = IntStream.of(cells).mapToDouble(k -> k / periods).toArray();
    double[] time = IntStream.of(cells).mapToDouble(k -> k % periods).toArray();
    double[] x = random.doubles(cells.length).toArray();
    int kind = random.nextInt(6);
    IntToDoubleFunction odd =
        r ->
            switch (kind) {
              case 0 -> unit[r] < units / 2 && time[r] >= periods / 2 ? 1 : 0;
              case 1 -> unit[r] == 0 ? random.nextGaussian() : 0;
              case 2 -> unit[r] * time[r];
              default -> Math.exp(3 * random.nextGaussian());
            };
    double[] w = IntStream.range(0, x.length).mapToDouble(odd).toArray();
    double noise = any(random, List.of(0.0, 0.1, 0.1, 1.0));
    double[] y = new double[x.length];
    Arrays.setAll(
        y, r -> (2 * time[r] < periods ? 1 : 4) * x[r] + unit[r] + noise * random.nextGaussian());
    Rows.Builder table =
        Rows.of(Key.of("unit", unit), "time", time)
            .outcome("y", y)
            .regressor("x", x)
            .regressor("w", w);
    if (random.nextInt(4) == 0) {
      double[] z = Arrays.stream(x).map(v -> v + random.nextDouble()).toArray();
      table
          .instrument("w", w)
          .instrument(new Term("z", "z", random.nextBoolean(), 0), Column.of(z));
    }
    if (random.nextInt(4) == 0) {
      table.weights("size", Column.of(random.ints(x.length, 0, 5).toArray()));
    }
    if (random.nextInt(4) == 0) {
      table.cluster(Key.of("g", Arrays.stream(unit).map(i -> Math.floor(i / 2)).toArray()));
    }
    return table.layOut().panel();
  }

  private static Estimator oddProcedure(Random random) {
    Options options = Options.none().with("draws", 199);
    Map<String, List<?>> choices = new TreeMap<>();
    choices.put("transform", List.of("within", "efficient", "difference"));
    choices.put("shifting", List.of(true, false));
    choices.put("averages", List.of(true, false));
    choices.put("effects", List.of("unit", "unit", "none", "time"));
    choices.put("n_breaks", List.of(0, 1, 2, 3));
    choices.put("min_length", List.of(2, 4));
    choices.put("breaking", List.of("x"));
    choices.put("vcov", List.of("cluster", "hetero", "driscoll-kraay"));
    for (Map.Entry<String, List<?>> choice : choices.entrySet()) {
      options =
          random.nextInt(3) == 0
              ? options.with(choice.getKey(), any(random, choice.getValue()))
              : options;
    }
    return random.nextBoolean()
        ? FindBreaks.withDefaults().with(options)
        : CommonBreaks.withDefaults().with(options.with("trend", true));
  }

  @Test
  void eachGetsASoundFitOrARefusal() {
    int fitted = 0;
    for (int seed = 0; seed < PANELS; seed++) {
      Random random = new Random(new Random(seed).nextLong());
      try {
        Panel panel = oddPanel(random);
        assertSound(panel, oddProcedure(random).fit(panel, Run.onThreads(1), Detail.FULL));
        fitted++;
      } catch (PanelException refusal) {
        assertFalse(
            refusal.getMessage().contains("null") || refusal.getMessage().contains("with  "),
            refusal.getMessage());
      } catch (RuntimeException | AssertionError fault) {
        throw new AssertionError(
            "Panel " + seed + ": " + fault + " at " + fault.getStackTrace()[0], fault);
      }
    }
    assertTrue(fitted > PANELS / 3, fitted + " were fitted");
  }

  private static void assertSound(Panel panel, Fit fit) {
    fit.estimates()
        .forEach(row -> assertTrue(Math.abs(row.value().estimate()) < 1e6, row.toString()));
    for (Tables.Break found : fit.breaks()) {
      assertTrue(
          found.dateLow() <= found.date() && found.date() <= found.dateHigh(), found.toString());
    }
    FittedValues values = FittedValues.of(panel, fit.predictor(), Run.onThreads(1));
    int periods = panel.periodCount();
    long rows =
        IntStream.range(0, panel.unitCount() * periods)
            .filter(k -> Double.isFinite(values.residual(k % periods, k / periods)))
            .count();
    assertEquals(fit.glance().get("rows"), rows);
    assertFalse(FitSummary.of(fit, panel).toString().contains("NaN"));
  }
}
