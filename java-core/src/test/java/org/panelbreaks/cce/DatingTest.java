package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;

/** The running sums against a refit at every date. */
class DatingTest {
  private static final Run RUN = Run.onThreads(2);

  static int[] dates(Fit fit) {
    return fit.breaks().stream().mapToInt(Tables.Break::date).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "true, true, 0, 0, false, false, 1",
    "false, true, 0, 0, false, false, 1",
    "false, false, 0, 0, false, false, 2",
    "true, true, 0.15, 0, false, false, 2",
    "true, true, 0.1, 0, true, false, 3",
    "true, true, 0, 2, false, false, 1",
    "true, true, 0.1, 2, true, true, 2"
  })
  void theProfileEqualsRefitting(
      boolean averages,
      boolean intercept,
      double gaps,
      int excluded,
      boolean partial,
      boolean instrumented,
      int breaks) {
    Panel panel =
        new Draw(1, 6, 30, 2, excluded).shift(12, 1).gaps(gaps).panel().withIntercept(intercept);
    CceBreaks estimator =
        CceBreaks.withDefaults()
            .withMethod(Method.PUBLISHED)
            .withBreaks(breaks)
            .withAverages(averages)
            .withDating(instrumented ? CceBreaks.Dating.IV : CceBreaks.Dating.OLS);
    Fit fit = (partial ? estimator.withBreaking("x1") : estimator).fit(panel);
    Dense dense = new Dense(panel, averages, partial ? List.of("x2") : List.of());
    double least = dense.ssr(instrumented, dates(fit));
    List<Tables.ProfilePoint> profile = fit.table(Tables.ProfilePoint.class);
    assertTrue(profile.size() > 20);
    for (Tables.ProfilePoint point : profile) {
      int[] moved = dates(fit);
      moved[point.breakNumber() - 1] = point.date();
      assertEquals(dense.ssr(instrumented, moved), point.loss(), 1e-10 * least);
      assertTrue(point.loss() >= least * (1 - 1e-10));
    }
    for (Tables.Candidate candidate : fit.table(Tables.Candidate.class)) {
      assertEquals(dense.ssr(instrumented, candidate.dates()), candidate.loss(), 1e-10 * least);
    }
  }

  @Test
  void twoDatesAreTheBestOfAllPairs() {
    for (int seed = 0; seed < 4; seed++) {
      Panel panel = new Draw(seed, 4, 22, 2, 0).gaps(0.05).panel();
      Dense dense = new Dense(panel, true, List.of());
      UnitDating.Dates found = UnitDating.of(panel, true, true, 3, RUN).best(2);
      double least = Double.POSITIVE_INFINITY;
      for (int first = 3; first <= 16; first++) {
        for (int second = first + 3; second <= 19; second++) {
          least = Math.min(least, dense.ssr(false, first, second));
        }
      }
      assertEquals(least, found.ssr(), 1e-10 * least);
      assertEquals(least, dense.ssr(false, found.dates()), 1e-10 * least);
    }
  }

  @Test
  void pairsAreFoundAcrossStripsOfALongPanel() {
    Panel panel = new Draw(2, 2, 700, 1, 0).shift(450, 40).shift(610, -40).panel();
    assertArrayEquals(
        new int[] {450, 610}, UnitDating.of(panel, false, true, 5, RUN).best(2).dates());
  }

  @Test
  void datingAloneAgreesWithItself() {
    Panel panel = new Draw(3, 30, 40, 1, 0).shift(8, 2).shift(20, -2).shift(31, 2).panel();
    UnitDating dating = UnitDating.of(panel, true, true, 4, RUN);
    UnitDating.Dates best = dating.best(3);
    assertArrayEquals(new int[] {8, 20, 31}, best.dates());
    assertEquals(best.ssr(), dating.ssr(best.dates()), 1e-9);
    UnitDating.Profile middle = dating.profile(best.dates(), 1);
    assertEquals(12, middle.dates()[0]);
    assertEquals(16, middle.dates().length);
    assertEquals(dating.ssr(new int[] {8, 12, 31}), middle.ssr()[0], 1e-9);
  }

  @Test
  void everyNumberOfBreaksThatFitsIsReached() {
    Panel panel = new Draw(4, 10, 20, 1, 0).shift(7, 3).shift(14, 3).panel();
    UnitDating dating = UnitDating.of(panel, true, true, 5, RUN);
    assertArrayEquals(new int[] {5, 10, 15}, dating.best(dating.mostBreaks()).dates());
    assertRefused(() -> dating.best(4), "room for 3 breaks", "`min_length`");
  }

  @Test
  void tiesGoToTheEarliestDate() {
    Draw draw = new Draw(5, 20, 30, 1, 0);
    draw.each((t, i) -> draw.x[0][t][i] *= t >= 12 && t < 17 ? 0 : 1).shift(15, 5);
    assertArrayEquals(
        new int[] {12}, UnitDating.of(draw.panel(), false, true, 3, RUN).best(1).dates());
  }

  @Test
  void regressorsFarFromZeroLoseNoAccuracy() {
    Draw draw = new Draw(6, 5, 30, 2, 0);
    draw.each((t, i) -> draw.x[0][t][i] += 1e5).each((t, i) -> draw.x[1][t][i] -= 3e5);
    UnitDating.Profile profile =
        UnitDating.of(draw.panel(), false, true, 3, RUN).profile(new int[] {10}, 0);
    Dense dense = new Dense(draw.panel(), false, List.of());
    for (int k = 0; k < profile.dates().length; k++) {
      assertEquals(dense.ssr(false, profile.dates()[k]), profile.ssr()[k], 1e-6);
    }
  }
}
