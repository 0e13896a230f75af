package org.panelbreaks.common;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.grouped.GroupedBreaks;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Panels on which a plain pooled fit misleads, and their harmless neighbours. */
class MisleadingFitsTest {
  private static final CommonBreaks DEFAULT = CommonBreaks.withDefaults();

  private static Panel panel(Draws.Cell x, Draws.Cell y, int units, int periods) {
    return Panel.of(
        Draws.variable("y", units, periods, y),
        List.of(Draws.variable("x", units, periods, x)),
        units,
        periods);
  }

  /** Three units are thirty times the size of the rest, each for a third of the time. */
  private static Panel dominated(long seed, double jump) {
    Rng rng = Rng.of(seed);
    Variable x =
        Draws.variable("x", 40, 18, (t, i) -> rng.normal() * (i % 3 == t / 6 && i < 9 ? 30 : 1));
    return panel(x::get, (t, i) -> (t < 9 ? 0 : jump) * x.get(t, i) + rng.normal(), 40, 18);
  }

  private static boolean says(Fit fit, String words) {
    return fit.notes().stream().anyMatch(note -> note.text().contains(words));
  }

  @ParameterizedTest
  @EnumSource(names = {"TIME", "TWOWAY"})
  void fewDominantUnitsMakeNoFalseBreaks(Effects effects) {
    CommonBreaks procedure = DEFAULT.withEffects(effects).withAlpha(0.05);
    long alarms =
        IntStream.range(0, 150)
            .filter(
                seed ->
                    !procedure
                        .fit(dominated(seed, 0), Run.onThreads(1), Detail.ESTIMATES)
                        .breaks()
                        .isEmpty())
            .count();
    assertTrue(alarms <= 15, alarms + " false alarms in 150");
  }

  @Test
  void theirTrueBreakIsFoundWithFewDegreesOfFreedom() {
    Fit fit = DEFAULT.fit(dominated(1, 1));
    assertEquals(List.of(9), fit.breaks().stream().map(Tables.Break::date).toList());
    assertTrue(fit.estimates().get(0).effectiveClusters() < 7);
    assertEquals(fit.estimates().get(0).effectiveClusters(), fit.df(0));
    assertTrue(says(fit, "A few of the 40 clusters"));
  }

  @Test
  void breakTestsWarnOfThemUnderPeriodEffects() {
    Options few = Options.none().with("draws", 19).with("max_breaks", 1);
    String warning = "clusters carry the test";
    assertTrue(says(Catalogue.named("break_tests", few).fit(dominated(1, 0)), warning));
    Panel even = Draws.panel(40, 18, 1, 1, 3, (t, i, j) -> 1);
    assertFalse(says(Catalogue.named("break_tests", few).fit(even), warning));
    Options unit = few.with("effects", "unit");
    assertFalse(says(Catalogue.named("break_tests", unit).fit(dominated(1, 0)), warning));
  }

  @Test
  void theTestOfNoBreakAgreesWithTheBreaksKept() {
    for (int seed = 0; seed < 30; seed++) {
      Fit fit = DEFAULT.withAlpha(0.05).withMaxBreaks(1).fit(dominated(seed, 0));
      double p =
          fit.tests().stream()
              .filter(test -> "no_break".equals(test.test()))
              .findFirst()
              .orElseThrow()
              .pValue();
      assertEquals(p <= 0.05, !fit.breaks().isEmpty(), "seed " + seed);
    }
  }

  @Test
  void aKnownGroupIsTestedAsIfAlone() {
    Panel alone = dominated(2, 0.2);
    Panel other = Draws.panel(40, 18, 1, 1, 3, (t, i, j) -> 1);
    Panel both =
        panel(
            (t, i) -> (i % 2 == 0 ? alone : other).regressors().get(0).get(t, i / 2),
            (t, i) -> (i % 2 == 0 ? alone : other).outcome().get(t, i / 2),
            80,
            18);
    try (TravellingSource source =
        new TravellingSource(both.withKnownGroups(Draws.inTurn(both, 2)))) {
      Fit grouped =
          GroupedBreaks.withDefaults()
              .withAlpha(0.01)
              .withBreaks(1)
              .fit(source, Run.onThreads(1), Detail.FULL);
      Fit single = DEFAULT.withAlpha(0.01).withBreaks(1).fit(alone);
      assertEquals(single.breaks().get(0).pValue(), grouped.breaks().get(0).pValue(), 1e-9);
      assertTrue(says(grouped, "A few of the 40 clusters in label"));
    }
  }

  /** The slope goes from -0.3 to -0.8 in period 15, where the outcome jumps or stays continuous. */
  private static Panel turning(int units, long seed, boolean continuous) {
    Rng rng = Rng.of(seed);
    double[][] x = new double[30][units];
    for (int t = 0; t < x.length; t++) {
      for (int i = 0; i < units; i++) {
        x[t][i] = t == 0 ? rng.normal() : x[t - 1][i] + 0.05 * rng.normal();
      }
    }
    return panel(
        (t, i) -> x[t][i],
        (t, i) ->
            (t < 15 ? -0.3 : -0.8) * (x[t][i] - (continuous ? x[14][i] : 0)) + 0.02 * rng.normal(),
        units,
        30);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 6000})
  void aSlopeThatTurnsIsSentToFindBreaks(int units) {
    assertTrue(says(DEFAULT.withDates(15).fit(turning(units, 1, true)), "`find_breaks`"));
    assertTrue(says(DEFAULT.fit(turning(units, 1, true)), "`find_breaks`"));
    assertFalse(says(DEFAULT.fit(turning(units, 1, false)), "`find_breaks`"));
  }

  private static long driftNotes(Effects effects, Draws.Slope slope) {
    return IntStream.range(0, 20)
        .mapToObj(seed -> DEFAULT.withEffects(effects).fit(Draws.panel(100, 24, 1, 1, seed, slope)))
        .filter(fit -> says(fit, "drift"))
        .count();
  }

  @ParameterizedTest
  @EnumSource(names = {"TIME", "TWOWAY"})
  void smoothDriftIsMostlyNotedAndTrueStepsAreNot(Effects effects) {
    long linear = driftNotes(effects, (t, i, j) -> t / 24.0);
    long wave = driftNotes(effects, (t, i, j) -> Math.sin(t / 4.0) / 2);
    long steps = driftNotes(effects, (t, i, j) -> t / 6 * 0.5);
    long calm = driftNotes(effects, (t, i, j) -> 1);
    assertTrue(
        linear > 10 && wave > 10 && steps <= 3 && calm <= 1,
        linear + " " + wave + " " + steps + " " + calm);
  }

  private static Panel withLag(Term term, int lag, double scale) {
    Panel panel = Draws.panel(60, 12, 1, 1, 4, (t, i, j) -> 1);
    double[][] values = new double[12][60];
    for (int t = 0; t < 12; t++) {
      int back = t - lag;
      Arrays.setAll(
          values[t], i -> back < 0 ? Double.NaN : (float) (scale * panel.outcome().get(back, i)));
    }
    return panel.withModel(
        List.of(Variable.of(term, values), panel.regressors().get(0)), List.of(), true);
  }

  private static String outcome(String estimator, Panel panel) {
    try {
      Options options =
          "effect_breaks".equals(estimator) ? Options.none() : Options.none().with("n_breaks", 0);
      Fit fit = Catalogue.named(estimator, options).fit(panel);
      return fit.estimates() + " " + fit.notes();
    } catch (PanelException refusal) {
      return refusal.getMessage();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "find_breaks",
        "break_tests",
        "common_breaks",
        "grouped_breaks",
        "regrouped_breaks",
        "cce_breaks",
        "effect_breaks"
      })
  void aStoredLagMeetsWhatAWrittenOneDoes(String estimator) {
    Term written = new Term("previous", "previous", false, 1);
    assertEquals(
        outcome(estimator, withLag(written, 1, 1000)),
        outcome(estimator, withLag(Term.plain("previous"), 1, 1000)));
  }

  @Test
  void aStoredLagIsRefusedButANoisyOneIsNot() {
    Panel exact = withLag(Term.plain("previous"), 1, 1);
    assertTrue(outcome("common_breaks", exact).contains("`previous` is correlated with the error"));
    Rng rng = Rng.of(1);
    Variable near =
        Draws.mapped(exact, exact.regressors().get(0), value -> value + 0.1 * rng.normal());
    assertEquals(
        1,
        DEFAULT
            .withBreaks(0)
            .fit(exact.withModel(List.of(near), List.of(), true))
            .estimates()
            .size());
  }
}
