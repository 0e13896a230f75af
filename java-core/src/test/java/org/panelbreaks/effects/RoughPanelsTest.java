package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.summary.FitSummary;

/** Random gaps, scales, odd columns, sizes and arguments end in a finite fit or a refusal. */
class RoughPanelsTest {
  private static final int CASES = 2000;

  @Test
  void everyCaseEndsWell() {
    int fitted = 0;
    for (int seed = 0; seed < CASES; seed++) {
      Rng rng = Rng.of(seed);
      Panel panel = panel(rng);
      Options options = options(rng);
      try {
        assertSound(EffectBreaks.withDefaults().with(options).fit(panel), panel);
        fitted++;
      } catch (PanelException refusal) {
        assertTrue(refusal.getMessage().endsWith("."), refusal.getMessage());
      } catch (RuntimeException | AssertionError failure) {
        throw new AssertionError("Seed " + seed + " with " + options.asMap(), failure);
      }
    }
    assertTrue(fitted > CASES / 5, "Only " + fitted + " cases were fitted.");
  }

  private static void assertSound(Fit fit, Panel panel) {
    DoubleStream.Builder numbers = DoubleStream.builder();
    for (Tables.Estimate row : fit.estimates()) {
      numbers.add(row.value().estimate()).add(row.value().pValue());
      assertTrue(row.value().stdError() > 0);
    }
    fit.table(Tables.Comparison.class).forEach(row -> numbers.add(row.estimate() + row.stdError()));
    fit.table(Tables.DateTest.class).forEach(row -> numbers.add(row.pValue()));
    fit.table(Tables.FactorValue.class).forEach(row -> numbers.add(row.value()));
    fit.table(Tables.PiEntry.class).forEach(row -> numbers.add(row.value()));
    numbers.add((double) fit.glance().get("ssr"));
    assertTrue(numbers.build().allMatch(Double::isFinite));
    assertTrue(Panels.test(fit, "first_stage_f").statistic() >= 0);
    assertFalse(FitSummary.of(fit, panel).isEmpty());
  }

  private static Object any(Rng rng, Object... values) {
    return values[rng.below(values.length)];
  }

  static Panel panel(Rng rng) {
    int units = (int) any(rng, 1, 2, 5, 12, 40, 90, 200, 400, 400);
    int periods = (int) any(rng, 1, 2, 3, 4, 5, 5, 6, 7);
    Panel size = Panel.of(Variable.intercept(periods, units), List.of(), units, periods);
    Variable loading = Panels.noise(size, rng.nextLong());
    int breakEvery = 1 + rng.below(4);
    Panels.Cell effect = (t, i) -> loading.get(t / breakEvery, i);
    List<Variable> regressors = new ArrayList<>();
    for (int k = rng.below(3); k >= 0; k--) {
      regressors.add(column(size, "x" + k, effect, rng));
    }
    Panel panel = size.withOutcome(column(size, "y", effect, rng));
    if (rng.below(3) == 0) {
      regressors.set(0, Panels.lag(panel, panel.outcome()));
    } else if (rng.below(8) == 0) {
      regressors.add(Panels.lag(panel, regressors.get(0)));
    }
    return Panels.withRegressors(panel, regressors.toArray(Variable[]::new));
  }

  private static Variable column(Panel size, String name, Panels.Cell effect, Rng rng) {
    double scale = Math.pow(10, rng.below(17) - 8);
    double gaps = (double) any(rng, 0.0, 0.0, 0.0, 0.0, 0.02, 0.3);
    int emptyPeriod = rng.below(60);
    int kind = rng.below(30);
    Panels.Cell value =
        (t, i) ->
            switch (kind) {
              case 0 -> 3;
              case 1 -> i % 3;
              case 2 -> t;
              case 3 -> i == 0 ? t % 2 : 0;
              case 4 -> t > 1 && rng.below(5) == 0 ? 1 : 0;
              case 5 -> t > i % 6 ? 1 : 0;
              case 6 -> t * (i % 2);
              case 7 -> effect.at(t, i);
              default -> effect.at(t, i) + rng.normal();
            };
    return Panels.variable(
        size,
        name,
        (t, i) -> t == emptyPeriod || rng.uniform() < gaps ? Double.NaN : scale * value.at(t, i));
  }

  static Options options(Rng rng) {
    Options options = Options.none();
    Object[][] choices = {
      {"moments", "lags", "leads", "no_break", "outcome_differences", List.of("lags", "leads")},
      {"moments", List.of("lags", "first_level"), List.of("leads", "first_equation")},
      {"ma", -1, 1, "auto"},
      {"factors", 0, 1, 2, 3, "auto"},
      {"factors", 1, 2, "auto"},
      {"lag", -1, 1},
      {"steps", 0, 1},
      {"criterion", "hqic", "sequential"},
      {"max_lags", 1, 2},
      {"collapse", true}
    };
    for (Object[] choice : choices) {
      if (rng.below(5) == 0) {
        options = options.with((String) choice[0], choice[1 + rng.below(choice.length - 1)]);
      }
    }
    return options;
  }
}
