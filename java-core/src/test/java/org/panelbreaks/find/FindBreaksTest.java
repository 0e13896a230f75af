package org.panelbreaks.find;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.panelbreaks.common.Draws;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.SelectedJump;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.views.RoughPanel;

class FindBreaksTest {
  private static int[] dates(Fit fit) {
    return fit.breaks().stream().mapToInt(Tables.Break::date).toArray();
  }

  private static Fit find(Panel panel, Object... pairs) {
    Options options = Options.none();
    for (int k = 0; k < pairs.length; k += 2) {
      options = options.with((String) pairs[k], pairs[k + 1]);
    }
    return FindBreaks.withDefaults().with(options).fit(panel);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"plain", "gaps weights", "clusters", "instruments gaps", "staggered", "factor"})
  void findsAPlainStepAndPredictsItsRows(String features) {
    Panel panel = new RoughPanel(150, 12, 0.8, features, 1).panel();
    Fit fit = find(panel, "alpha", 0.005);
    assertArrayEquals(new int[] {5}, dates(fit));
    Interval jump = fit.table(Tables.Change.class).get(0).value();
    assertEquals(0.8, jump.estimate(), 3.5 * jump.stdError());
    FittedValues values = FittedValues.of(panel, fit.predictor(), Run.onThreads(1));
    double[] residuals =
        IntStream.range(0, 150 * 12)
            .mapToDouble(k -> values.residual(k % 12, k / 12))
            .filter(Double::isFinite)
            .toArray();
    assertEquals(fit.glance().get("rows"), (long) residuals.length);
    assertTrue(Arrays.stream(residuals).map(e -> e * e).average().orElseThrow() < 2.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "gaps weights", "instruments"})
  void labelsScalesAndRowOrderChangeNothing(String features) {
    for (int units : new int[] {20, 300}) {
      Fit fit = find(new RoughPanel(units, 9, 0.1, features, 2).panel());
      Fit other = find(new RoughPanel(units, 9, 0.1, features, 2).disguised().panel());
      assertArrayEquals(dates(fit), dates(other));
      assertEquals(fit.tests().get(0).pValue(), other.tests().get(0).pValue());
      double slope = fit.estimates().get(0).value().estimate();
      assertEquals(slope, other.estimates().get(0).value().estimate() / 1e5, 1e-8);
      double jump = fit.table(Tables.DetectableJump.class).get(0).jump();
      assertEquals(jump, other.table(Tables.DetectableJump.class).get(0).jump() / 1e5, 1e-6);
    }
  }

  /** A window's draws spread less, so beside a large step it usually has the most evidence. */
  @Test
  void aWindowThatFitsWorseThanAStepIsReportedAsTheStep() {
    int windows = 0;
    for (int seed = 0; seed < 20; seed++) {
      Fit fit = find(Draws.panel(500, 20, 1, 1, seed, (t, i, j) -> t < 10 ? 1 : 2));
      List<Tables.ViewEvidence> looks = fit.table(Tables.ViewEvidence.class);
      Tables.ViewEvidence best =
          Collections.max(looks, Comparator.comparing(Tables.ViewEvidence::statistic));
      windows += best.shape().equals("window") ? 1 : 0;
      assertTrue(looks.stream().anyMatch(look -> look.chosen() && look.shape().equals("step")));
    }
    assertTrue(windows > 10);
  }

  /** In these draws the window's other end passes a test of its own, but not the next scan. */
  @ParameterizedTest
  @ValueSource(longs = {4, 62, 83})
  void aWindowWithinALargeStepHasNoSecondChance(long seed) {
    Panel panel = Draws.panel(500, 20, 1, 1, seed, (t, i, j) -> t < 10 ? 1 : 2);
    assertArrayEquals(new int[] {10}, dates(find(panel)));
  }

  /** In these draws a window with neither end at the step stands out most. */
  @ParameterizedTest
  @ValueSource(longs = {6, 22, 42})
  void weightsFromWrongDatesLeaveNoFalseBreakBesideALargeStep(long seed) {
    Panel panel = Draws.panel(500, 20, 1, 1, seed, (t, i, j) -> t < 10 ? 1 : 2);
    assertArrayEquals(new int[] {10}, dates(find(panel)));
  }

  @Test
  void argumentsNarrowTheViewsAndFixTheCount() {
    Panel panel = new RoughPanel(40, 12, 0.8, "plain", 4).panel();
    Fit fit = find(panel, "transform", "within", "shifting", true, "n_breaks", 2);
    assertEquals(
        List.of("within"),
        fit.table(Tables.ViewEvidence.class).stream().map(Tables.ViewEvidence::transform).toList());
    assertEquals(true, fit.settings().get("shifting"));
    assertEquals(2, fit.breaks().size());
    assertTrue(IntStream.of(dates(fit)).anyMatch(date -> date == 5));
    assertEquals(0, find(panel, "max_breaks", 0).breaks().size());
  }

  @ParameterizedTest
  @CsvSource({"efficient,1", "efficient,2", "within,3", "within,4", "efficient,5", "efficient,6"})
  void unitEffectsThatShiftPinTheDateAndLeaveTheJumpRight(String transform, long seed) {
    Fit fit =
        find(
            new RoughPanel(200, 12, 0.8, "shifts", seed).panel(),
            "transform",
            transform,
            "alpha",
            0.005);
    assertArrayEquals(new int[] {5}, dates(fit));
    assertEquals(true, fit.settings().get("shifting"));
    Interval jump = fit.table(Tables.Change.class).get(0).value();
    assertEquals(0.8, jump.estimate(), 3.5 * jump.stdError());
  }

  @Test
  void aJumpThatBarelyPassesHasAnIntervalThatReachesTowardZero() {
    Interval plain = new Interval.Maker(0.95, Double.POSITIVE_INFINITY).of(-4, 1);
    assertEquals(plain.confHigh(), SelectedJump.widened(plain, 15.9, 0.95).confHigh(), 0.02);
    assertEquals(0, SelectedJump.widened(plain, 0, 0.95).confHigh(), 1e-6);
    Interval wide = SelectedJump.widened(plain, 7, 0.95);
    NormalDistribution draws = NormalDistribution.of(wide.confHigh(), 1);
    assertEquals(0.025, draws.cumulativeProbability(-4) / (1 - draws.probability(-3, 3)), 1e-6);
    assertEquals(plain.confLow(), wide.confLow());
  }

  @Test
  void fewClustersFlipRunsOfPeriods() {
    Fit fit = find(new RoughPanel(4, 60, 3, "plain", 5).panel(), "effects", "unit");
    assertTrue(fit.notes().stream().anyMatch(note -> note.text().contains("runs of periods")));
    Fit tooShort = find(new RoughPanel(4, 10, 3, "plain", 5).panel());
    assertTrue(Double.isNaN(tooShort.tests().get(0).pValue()));
    assertTrue(
        tooShort.notes().stream()
            .anyMatch(note -> note.warning() && note.text().contains("No break was tested")));
  }

  @Test
  void badArgumentsAreNamed() {
    Panel panel = new RoughPanel(20, 8, 0, "plain", 6).panel();
    assertTrue(
        assertThrows(PanelException.class, () -> find(panel, "effects", "time"))
            .getMessage()
            .contains("common_breaks"));
    assertTrue(
        assertThrows(PanelException.class, () -> find(panel, "draws", 9))
            .getMessage()
            .contains("no p-value can reach"));
    assertTrue(
        assertThrows(PanelException.class, () -> find(panel, "n_breaks", 8))
            .getMessage()
            .contains("Too few periods"));
    Panel varying = panel.withKnownFactors(List.of(panel.regressors().get(0)));
    assertTrue(
        assertThrows(PanelException.class, () -> find(varying))
            .getMessage()
            .contains("differs between units"));
  }
}
