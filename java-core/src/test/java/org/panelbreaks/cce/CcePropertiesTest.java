package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.cce.DatingTest.dates;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.data.TravellingSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.summary.FitSummary;

/** What must hold for any panel, over seeded draws. */
class CcePropertiesTest {
  private static final CceBreaks DEFAULT = CceBreaks.withDefaults();
  private static final Run SERIAL = Run.onThreads(1);

  @Test
  void threadsAndDetailChangeNothing() {
    Panel panel = new Draw(1, 300, 70, 2, 2).shift(24, 1).shift(47, 1).gaps(0.03).panel();
    Fit one = DEFAULT.fit(panel, SERIAL, Detail.FULL);
    Fit several = DEFAULT.fit(panel, Run.onThreads(5), Detail.FULL);
    assertEquals(2, one.breaks().size());
    assertSameTables(one, several);
    assertEquals(one.estimates(), DEFAULT.fit(panel, SERIAL, Detail.ESTIMATES).estimates());
  }

  @Test
  void passesMayTravelAndBlocksComeInAnyOrder() {
    Draw draw = new Draw(2, 2000, 70, 1, 2).shift(24, 1).shift(47, 1).gaps(0.03);
    double[][] weights = new double[70][2000];
    draw.each((t, i) -> weights[t][i] = 1 + i % 3);
    int[] regions = IntStream.range(0, 2000).map(i -> i % 700).toArray();
    Panel panel =
        draw.panel()
            .withWeights(Variable.of(Term.plain("w"), weights))
            .withClusters(new Grouping(Labels.counting("region", 700), regions));
    try (TravellingSource source = new TravellingSource(panel)) {
      assertTrue(source.blocks() > 2);
      Fit travelled = DEFAULT.fit(source, Run.onThreads(2), Detail.FULL);
      assertEquals(2, travelled.breaks().size());
      assertSameTables(DEFAULT.fit(panel, SERIAL, Detail.FULL), travelled);
    }
    draw.each((t, i) -> draw.x[0][t][i] = i);
    try (TravellingSource source = new TravellingSource(draw.panel())) {
      assertThrows(PanelException.class, () -> DEFAULT.fit(source, SERIAL, Detail.FULL));
    }
  }

  private static void assertSameTables(Fit expected, Fit actual) {
    for (Class<? extends Record> table : CceBreaks.SIGNATURE.tables()) {
      if (table != Tables.Candidate.class) {
        assertEquals(expected.table(table), actual.table(table));
      }
    }
    assertEquals(expected.notes(), actual.notes());
  }

  @Test
  void theUnitsOfMeasurementChangeNothing() {
    for (int seed = 0; seed < 12; seed++) {
      Draw draw = new Draw(seed, 20, 60, 2, seed % 3).shift(28, 0.8).gaps(0.05);
      Fit plain = DEFAULT.fit(draw.panel());
      double ofY = scale(draw.rng);
      double ofX = scale(draw.rng);
      draw.each((t, i) -> draw.y[t][i] *= ofY).each((t, i) -> draw.x[0][t][i] *= ofX);
      for (double[][] instrument : draw.z) {
        double ofZ = scale(draw.rng);
        draw.each((t, i) -> instrument[t][i] *= ofZ);
      }
      Fit scaled = DEFAULT.fit(draw.panel());
      assertArrayEquals(dates(plain), dates(scaled));
      assertEquals(
          plain.estimates().get(0).value().confLow(),
          scaled.estimates().get(0).value().confLow() * ofX / ofY,
          1e-9);
      for (int k = 0; k < plain.tests().size(); k++) {
        assertEquals(plain.tests().get(k).statistic(), scaled.tests().get(k).statistic(), 1e-6);
      }
      for (int k = 0; k < plain.breaks().size(); k++) {
        assertEquals(plain.breaks().get(k).dateLow(), scaled.breaks().get(k).dateLow());
      }
    }
  }

  @Test
  void anyPanelEndsInAFiniteFitOrARefusal() {
    int fitted = 0;
    int draws = Integer.getInteger("draws", 1500);
    for (int seed = 0; seed < draws; seed++) {
      Rng rng = Rng.of(seed, 1);
      try {
        Panel panel = awkwardPanel(seed, rng);
        assertSound(panel, anyArguments(rng, panel).fit(panel, SERIAL, Detail.FULL));
        fitted++;
      } catch (PanelException refusal) {
        assertTrue(refusal.getMessage().endsWith("."), refusal.getMessage());
      } catch (RuntimeException | AssertionError failure) {
        throw new AssertionError("Seed " + seed, failure);
      }
    }
    assertTrue(fitted > draws / 5, fitted + " were fitted");
  }

  private static double scale(Rng rng) {
    return Math.pow(10, rng.below(17) - 8);
  }

  private static Panel awkwardPanel(int seed, Rng rng) {
    int periods = 1 + rng.below(rng.below(3) == 0 ? 10 : 70);
    Draw draw =
        new Draw(seed, 1 + rng.below(12), periods, 1 + rng.below(3), rng.below(2) * rng.below(3));
    draw.shift(rng.below(periods), rng.below(3));
    for (double[][][] group : List.of(draw.x, draw.z, new double[][][] {draw.y})) {
      for (double[][] column : group) {
        int kind = rng.below(24);
        double scale = scale(rng);
        draw.each((t, i) -> column[t][i] = scale * awkwardCell(kind, draw, column[t][i], t, i));
      }
    }
    return draw.gaps(rng.below(2) * 0.6 * rng.uniform()).panel().withIntercept(rng.below(6) > 0);
  }

  private static double awkwardCell(int kind, Draw draw, double value, int t, int i) {
    return switch (kind) {
      case 0 -> 0;
      case 1 -> 0.1;
      case 2 -> i;
      case 3 -> t;
      case 4 -> i == 0 ? value : 0;
      case 5 -> 2 * t < draw.periods ? 0 : value;
      case 6 -> value > 2 ? 1 : 0;
      case 7 -> draw.x[0][t][i];
      case 8 -> value + 1e7;
      case 9 -> value * Math.pow(30, i);
      default -> value;
    };
  }

  private static CceBreaks anyArguments(Rng rng, Panel panel) {
    CceBreaks estimator = DEFAULT.withAverages(rng.below(3) > 0);
    estimator = rng.below(3) == 0 ? estimator.withMethod(Method.PUBLISHED) : estimator;
    estimator = rng.below(4) == 0 ? estimator.withBreaking("x1") : estimator;
    estimator = rng.below(4) == 0 ? estimator.withTrim(0.49 * rng.uniform()) : estimator;
    estimator = rng.below(6) == 0 ? estimator.withMinLength(1 + rng.below(12)) : estimator;
    estimator = estimator.withTrend(rng.below(6) == 0);
    if (panel.hasInstruments() && rng.below(2) == 0) {
      estimator = estimator.withDating(CceBreaks.Dating.IV);
    }
    return switch (rng.below(4)) {
      case 0 -> estimator.withBreaks(rng.below(5));
      case 1 -> estimator.withDates(rng.below(panel.periodCount()));
      default -> estimator;
    };
  }

  /** A number may be blank only where a note says why. */
  private static void assertSound(Panel panel, Fit fit) {
    String notes = fit.notes().toString();
    for (Tables.Estimate row : fit.estimates()) {
      assertTrue(Double.isFinite(row.value().estimate()) || notes.contains("is blank"));
      assertTrue(
          Double.isFinite(row.value().stdError())
              || notes.matches(".*(is blank|no standard error|has none).*"));
    }
    // As in common_breaks, a pooled fit leaves an unidentified period blank, and gives no p-value
    // for the first stage of several endogenous regressors.
    boolean pooled = fit.settings().get("estimates").equals("pooled");
    boolean untested = notes.contains("No break was tested for");
    for (Tables.Break found : fit.breaks()) {
      assertTrue(
          found.pValue() >= 0 && found.pValue() <= 1
              || untested
              || notes.contains("cannot be tested"));
      assertTrue(found.dateLow() <= found.date());
      assertTrue(found.dateHigh() >= found.date() || found.dateHigh() == Tables.NONE);
    }
    for (Tables.Test test : fit.tests()) {
      assertTrue(
          Double.isFinite(test.statistic()) && test.pValue() >= 0 && test.pValue() <= 1
              || pooled && test.test().startsWith("first_stage_f") && test.statistic() >= 0
              || untested && test.test().equals("no_break"),
          test::toString);
    }
    fit.table(Tables.PeriodEstimate.class)
        .forEach(row -> assertTrue(pooled || Double.isFinite(row.estimate())));
    fit.table(Tables.ProfilePoint.class).forEach(point -> assertTrue(point.loss() >= 0));
    FittedValues values = FittedValues.of(panel, fit.predictor(), SERIAL);
    long rows = 0;
    for (int t = 0; t < panel.periodCount(); t++) {
      for (int i = 0; i < panel.unitCount(); i++) {
        boolean used = fit.predictor().use()[t][i] != Predictor.UNUSED;
        assertEquals(used, Double.isFinite(values.residual(t, i)));
        rows += used ? 1 : 0;
      }
    }
    assertEquals(rows, fit.glance().get("rows"));
    assertTrue(!FitSummary.of(fit, panel).toString().contains("NaN"));
  }
}
