package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.effects.Panels.fit;
import static org.panelbreaks.effects.Panels.warns;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

class VerdictTest {
  private static Panel draw(String design) {
    return Panels.draw(design, 3000, 7);
  }

  @ParameterizedTest
  @CsvSource({
    "none, none",
    "individual, individual",
    "common, common",
    "trend, common",
    "combined, individual",
    "random-walk, weak_instruments",
    "ar1-none, none",
    "ar1-breaks, individual"
  })
  void verdicts(String design, String verdict) {
    Fit fit = fit(draw(design));
    assertEquals(verdict, fit.verdict());
    assertEquals(verdict.equals("common"), !fit.breaks().isEmpty());
    assertTrue(fit.description().get(fit.description().size() - 1).startsWith("Verdict:"));
  }

  @Test
  void aSoundFitHasNoWarning() {
    assertEquals(
        List.of(), fit(draw("individual")).notes().stream().filter(Note::warning).toList());
  }

  @Test
  void commonDateIsFoundWithoutTheFactorModelToo() {
    Panel panel = draw("common");
    for (Fit fit : List.of(fit(panel, "collapse", true), fit(Panels.withGaps(panel, 0.12)))) {
      assertEquals(List.of(3), Panels.dates(fit));
      assertEquals(List.of(), fit.table(Tables.FactorValue.class));
    }
    assertEquals(List.of(3), Panels.dates(fit(panel, "max_lags", 3)));
    Fit banded = fit(panel, "max_lags", 3, "factors", 2);
    assertEquals("common", banded.verdict());
    assertTrue(warns(banded, "poorly identified"));
  }

  @Test
  void correlatedCommonBreaksSpoilTheDefaultAndAreFound() {
    Panel calm = draw("none");
    double[] path = {0, 0, 0, 1, 1, 2, 2};
    Variable loading = Panels.noise(calm, 5);
    Fit fit = fit(Panels.withEffect(calm, (t, i) -> path[t] * loading.get(0, i)));
    assertEquals(List.of(3, 5), Panels.dates(fit));
    assertTrue(warns(fit, "Try `factors = 2`."));
    assertEquals(1, Panels.compared(fit, "factor").get(0).estimate(), 0.03);
  }

  @Test
  void feedbackLeavesNoVerdict() {
    Fit both = fit(draw("feedback"));
    assertNull(both.verdict());
    assertTrue(warns(both, "`moments = \"lags\"`"));
    assertFalse(warns(both, "MA order"));
    assertEquals(List.of(), fit(draw("feedback"), "moments", "lags").notes());
  }

  @Test
  void warnsWhereTheFitAssumesTooMuch() {
    assertTrue(warns(fit(draw("individual"), "factors", 3), "breaks that this fit does not allow"));
    assertTrue(warns(fit(draw("common"), "ma", -1), "breaks that this fit does not allow"));
    assertTrue(warns(fit(draw("ma1")), "rejects `ma = 0`"));
    assertTrue(warns(fit(draw("random-walk")), "instruments are weak"));
    assertTrue(warns(fit(draw("random-walk"), "moments", "no_break"), "cannot check"));
    assertTrue(warns(fit(Panels.draw("none", 100, 7)), "60 moments for only 100 units"));
    assertTrue(warns(fit(Panels.draw("none", 100, 7), "steps", 0), "may miss breaks"));
  }

  @ParameterizedTest
  @CsvSource({"bic", "hqic", "sequential"})
  void choosesOrders(String criterion) {
    List<String> designs = List.of("none", "individual", "ma1");
    for (int q = -1; q <= 1; q++) {
      Panel panel = draw(designs.get(q + 1));
      Fit fit = fit(panel, "ma", "auto", "criterion", criterion);
      assertEquals(q, fit.glance().get("ma"));
      assertEquals(fit(panel, "ma", q).estimates(), fit.estimates());
      assertEquals(4, fit.table(Tables.OrderChoice.class).size());
      assertEquals(
          q, fit(panel, "ma", "auto", "criterion", criterion, "max_lags", 1).glance().get("ma"));
    }
    assertEquals(
        2, fit(draw("common"), "factors", "auto", "criterion", criterion).glance().get("factors"));
  }

  @Test
  void threePeriodsGiveAnEstimateButNoVerdict() {
    Panel size = Panel.of(draw("none").outcome(), List.of(), 3000, 3);
    Panel three = size.withOutcome(Panels.variable(size, "y", draw("ar1-none").outcome()::get));
    Fit fit = fit(Panels.withRegressors(three, Panels.lag(three, three.outcome())));
    assertEquals(0.2, Panels.slopes(fit)[0], 3 * Panels.errors(fit)[0]);
    assertNull(fit.verdict());
    assertTrue(Panels.notes(fit, "left out: ma_order, ahn_schmidt"));
  }
}
