package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;

/** On odd panels, no result changes with the units' labels or the scale of any column. */
class EffectInvarianceTest {
  private static final int CASES = 600;
  private static final double TOLERANCE = 1e-4;

  @Test
  void labelsAndScalesChangeNothing() {
    List<String> changes = new ArrayList<>();
    int fitted = 0;
    for (int seed = 0; seed < CASES; seed++) {
      Rng rng = Rng.of(seed);
      Panel panel = nearlyCollinear(RoughPanelsTest.panel(rng), rng);
      Options options = RoughPanelsTest.options(rng);
      Map<String, Object> before = results(panel, options);
      Map<String, Object> after = results(relabelledAndRescaled(panel, rng), options);
      fitted += before.containsKey("refusal") ? 0 : 1;
      String name =
          "Seed "
              + seed
              + " "
              + panel.unitCount()
              + "x"
              + panel.periodCount()
              + " "
              + panel.regressors().stream().map(Variable::name).toList()
              + " "
              + options.asMap()
              + ": ";
      Stream.concat(before.keySet().stream(), after.keySet().stream())
          .filter(key -> !agree(before.get(key), after.get(key)))
          .findFirst()
          .ifPresent(
              key -> changes.add(name + key + " " + before.get(key) + " or " + after.get(key)));
    }
    assertEquals("", String.join("\n", changes));
    assertTrue(fitted > CASES / 6, "Only " + fitted + " cases were fitted.");
  }

  /** With x1 + x2 / 100000 in place of x2, the model is the same in other coefficients. */
  @Test
  void aNearCopyLosesNoMomentAndNoDigit() {
    Panel panel = Panels.draw("individual", 400, 6);
    Variable x1 = panel.regressors().get(0);
    Variable x2 = panel.regressors().get(1);
    Variable copy = Panels.variable(panel, "x2", (t, i) -> x1.get(t, i) + 1e-5 * x2.get(t, i));
    Fit apart = Panels.fit(panel);
    Fit near = Panels.fit(Panels.withRegressors(panel, x1, copy));
    assertEquals(Panels.slopes(apart)[1], 1e-5 * Panels.slopes(near)[1], 1e-8);
    assertEquals(Panels.slopes(apart)[0], Panels.slopes(near)[0] + Panels.slopes(near)[1], 1e-8);
    assertEquals(Panels.errors(apart)[1], 1e-5 * Panels.errors(near)[1], 1e-8);
    assertEquals((double) apart.glance().get("ssr"), (double) near.glance().get("ssr"), 1e-5);
    for (Tables.Test row : apart.tests()) {
      assertEquals(row.statistic(), Panels.test(near, row.test()).statistic(), 1e-6, row.test());
    }
  }

  private static boolean agree(Object before, Object after) {
    return Objects.equals(before, after)
        || (before instanceof Double a
            && after instanceof Double b
            && Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.min(Math.abs(a), Math.abs(b))));
  }

  /**
   * In a third of the cases, adds a copy of a regressor with noise from 1e-2 to 1e-8 of its size.
   */
  private static Panel nearlyCollinear(Panel panel, Rng rng) {
    if (rng.below(3) > 0) {
      return panel;
    }
    List<Variable> regressors = new ArrayList<>(panel.regressors());
    Variable last = regressors.get(regressors.size() - 1);
    double noise = last.magnitude() * Math.pow(10, -2 - 6 * rng.uniform());
    regressors.add(Panels.variable(panel, "copy", (t, i) -> last.get(t, i) + noise * rng.normal()));
    return panel.withModel(regressors, List.of(), true);
  }

  private static Panel relabelledAndRescaled(Panel panel, Rng rng) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, panel.unitCount()).boxed().toList());
    Collections.shuffle(order, new Random(rng.nextLong()));
    // A lag keeps the scale of the column that it is a lag of.
    Map<String, Double> scales = new HashMap<>();
    UnaryOperator<Variable> changed =
        column -> {
          String source = column.name().replaceAll("l\\(|\\)", "");
          double scale = scales.computeIfAbsent(source, key -> Math.exp(5 * rng.normal()));
          return Panels.variable(
              panel, column.term(), (t, i) -> scale * column.get(t, order.get(i)));
        };
    return panel
        .withModel(panel.regressors().stream().map(changed).toList(), List.of(), true)
        .withOutcome(changed.apply(panel.outcome()));
  }

  /** The refusal, or the results in forms that are free of the columns' scales. */
  private static Map<String, Object> results(Panel panel, Options options) {
    Fit fit;
    try {
      fit = EffectBreaks.withDefaults().with(options).fit(panel, Run.onThreads(1), Detail.FULL);
    } catch (PanelException refusal) {
      return Map.of("refusal", true);
    }
    Map<String, Object> results = new LinkedHashMap<>();
    results.put("moments", fit.glance().get("instruments"));
    for (Tables.Estimate row : fit.estimates()) {
      results.put("t of " + row.variable(), row.value().statistic());
    }
    for (Tables.OrderChoice row : fit.table(Tables.OrderChoice.class)) {
      results.put("choice " + row.value() + " " + row.chosen() + " " + row.df(), row.statistic());
    }
    fit.tests().forEach(row -> results.put(row.test() + " " + row.df(), row.statistic()));
    fit.table(Tables.DateTest.class)
        .forEach(row -> results.put("date " + row.date() + " " + row.df(), row.statistic()));
    for (Tables.Comparison row : fit.table(Tables.Comparison.class)) {
      Variable x =
          panel.regressors().stream()
              .filter(v -> v.name().equals(row.variable()))
              .findFirst()
              .orElseThrow();
      double scale = x.magnitude() / panel.outcome().magnitude();
      results.put(row.estimator() + " " + row.variable(), scale * row.estimate());
      results.put(row.estimator() + " error of " + row.variable(), scale * row.stdError());
    }
    results.put("verdict", fit.verdict());
    results.put("dates", Panels.dates(fit));
    fit.table(Tables.FactorValue.class)
        .forEach(row -> results.put("factor " + row.factor() + " " + row.time(), row.value()));
    return results;
  }
}
