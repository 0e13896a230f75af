package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;

/** Panels and regimes that are too short for each unit's own test or regression. */
class ShortPanelTest {
  private static final CceBreaks DEFAULT = CceBreaks.withDefaults();

  @Test
  void theScanDatesABreakAndLongRegimesKeepTheUnitsOwnSlopes() {
    Draw draw = new Draw(1, 60, 20, 1, 0).shift(9, 1);
    Fit fit = DEFAULT.fit(draw.panel());
    assertRoute(fit, "scan", "mean_group", 9);
    assertEquals(DEFAULT.withDates(9).fit(draw.panel()).estimates(), fit.estimates());
    assertEquals(120, fit.table(Tables.UnitSlope.class).size());
    assertTrue(fit.breaks().get(0).pValue() < 0.01);
    assertTrue(String.join(" ", fit.description()).contains("takes 25 periods"));
  }

  @Test
  void aShortRegimeGetsThePooledSlopesOfADenseFit() {
    Draw draw = new Draw(2, 200, 12, 2, 0).shift(5, 1.5);
    Fit fit = DEFAULT.fit(draw.panel());
    assertRoute(fit, "scan", "pooled", 5);
    double[] slopes = fit.estimates().stream().mapToDouble(e -> e.value().estimate()).toArray();
    assertArrayEquals(pooled(draw, 0, 5), Arrays.copyOf(slopes, 2), 1e-9);
    assertArrayEquals(pooled(draw, 5, 12), Arrays.copyOfRange(slopes, 2, 4), 1e-9);
    assertRoute(DEFAULT.withDates(5).fit(draw.panel()), "given", "pooled", 5);
    assertRoute(DEFAULT.withBreaks(1).fit(draw.panel()), "given", "pooled", 5);
  }

  @Test
  void loadingsAreHeldWhereNoDateLetsThemShift() {
    Fit fit = DEFAULT.withTrim(0.1).fit(new Draw(3, 300, 6, 2, 0).shift(3, 1.5).panel());
    assertRoute(fit, "scan", "pooled", 3);
    assertEquals("whole", fit.settings().get("slopes"));
    assertTrue(fit.notes().stream().anyMatch(note -> note.text().contains("held constant")));
    assertTrue(fit.notes().stream().anyMatch(n -> n.warning() && n.text().contains("`trim`")));
  }

  @Test
  void aBreakInTheLoadingsIsSeldomTakenForOneInTheSlopes() {
    int alarms = 0;
    for (int seed = 0; seed < 40; seed++) {
      Draw draw = new Draw(seed, 50, 16, 1, 0);
      double[] means = Arrays.stream(draw.x[0]).mapToDouble(ShortPanelTest::mean).toArray();
      draw.each((t, i) -> draw.y[t][i] += t >= 8 ? (i % 3) * (1 + means[t]) : 0);
      alarms += DEFAULT.withMaxBreaks(1).fit(draw.panel()).breaks().size();
    }
    assertTrue(alarms <= 6, alarms + " of 40");
  }

  @Test
  void aLongPanelKeepsTheUnitsOwnTests() {
    Fit fit = DEFAULT.fit(new Draw(4, 30, 40, 1, 0).shift(20, 1).panel());
    assertRoute(fit, "unit_tests", "mean_group", 20);
  }

  private static void assertRoute(Fit fit, String selection, String estimates, int date) {
    assertEquals(List.of(date), fit.breaks().stream().map(Tables.Break::date).toList());
    assertEquals(selection, fit.settings().get("selection"));
    assertEquals(estimates, fit.settings().get("estimates"));
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  /** (sum X'MX)^-1 sum X'My over some periods, where M removes a constant and the means of X. */
  private static double[] pooled(Draw draw, int from, int to) {
    int p = draw.x.length;
    SimpleMatrix h = SimpleMatrix.ones(to - from, p + 1);
    for (int t = from; t < to; t++) {
      for (int j = 0; j < p; j++) {
        h.set(t - from, j, mean(draw.x[j][t]));
      }
    }
    SimpleMatrix m = SimpleMatrix.identity(to - from).minus(h.mult(h.pseudoInverse()));
    SimpleMatrix products = new SimpleMatrix(p + 1, p + 1);
    for (int i = 0; i < draw.units; i++) {
      SimpleMatrix own = new SimpleMatrix(to - from, p + 1);
      for (int t = from; t < to; t++) {
        for (int j = 0; j <= p; j++) {
          own.set(t - from, j, j < p ? draw.x[j][t][i] : draw.y[t][i]);
        }
      }
      products = products.plus(own.transpose().mult(m).mult(own));
    }
    SimpleMatrix slopes =
        products.extractMatrix(0, p, 0, p).solve(products.extractMatrix(0, p, p, p + 1));
    return slopes.getDDRM().getData();
  }
}
