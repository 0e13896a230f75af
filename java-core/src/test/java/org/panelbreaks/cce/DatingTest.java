package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** The running sums against a refit at every date. */
class DatingTest {
  private static CceLoss loss(Panel panel, boolean averages) {
    SlopeLayout slopes = SlopeLayout.allBreaking(panel.regressors().size());
    return new CceLoss(Draw.sample(panel, averages), slopes, false);
  }

  private static int[] datesAlone(Panel panel, int minLength, int breaks) {
    UnitSource source = MemorySource.of(panel);
    return UnitDating.of(source, source.schema(), minLength, Run.onThreads(2)).best(breaks);
  }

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
      Draw draw = new Draw(seed, 4, 22, 2, 0).gaps(0.05);
      // One unit comes late and one leaves early, so some pairs fall outside their rows.
      draw.each((t, i) -> draw.y[t][i] *= (i == 0 && t < 7) || (i == 1 && t > 14) ? Double.NaN : 1);
      Panel panel = draw.panel();
      Dense dense = new Dense(panel, true, List.of());
      Scored found = new CceDating(loss(panel, true), 3).best(2);
      double least = Double.POSITIVE_INFINITY;
      for (int first = 3; first <= 16; first++) {
        for (int second = first + 3; second <= 19; second++) {
          least = Math.min(least, dense.ssr(false, first, second));
        }
      }
      assertEquals(least, found.loss(), 1e-10 * least);
      assertEquals(least, dense.ssr(false, found.partition().dates()), 1e-10 * least);
    }
  }

  @Test
  void pairsAreFoundAcrossStripsOfALongPanel() {
    Panel panel = new Draw(2, 2, 700, 1, 0).shift(450, 40).shift(610, -40).panel();
    assertArrayEquals(new int[] {450, 610}, datesAlone(panel, 5, 2));
  }

  @Test
  void theGridOfAVeryLongPanelLeadsToTheBestPair() {
    for (int seed = 0; seed < 3; seed++) {
      // A short bump, which one break alone hardly sees.
      Panel panel = new Draw(seed, 3, 2100, 1, 0).shift(901, 1).shift(953, -1).gaps(0.05).panel();
      CceLoss loss = loss(panel, false);
      Scored exact = BestDates.tryAll(new DateSearch(new PairLoss(loss, 1), 20), 2);
      Scored found = new CceDating(loss, 20).best(2);
      assertEquals(exact.partition(), found.partition());
      assertEquals(exact.loss(), found.loss(), 1e-9 * exact.loss());
    }
    assertArrayEquals(new int[] {367, 734}, datesAlone(new Draw(1, 2, 1101, 1, 0).panel(), 367, 2));
  }

  @Test
  void datingAloneFindsTheDatesOrSaysThatItCannot() {
    Panel panel = new Draw(3, 30, 40, 1, 0).shift(8, 2).shift(20, -2).shift(31, 2).panel();
    assertArrayEquals(new int[] {8, 20, 31}, datesAlone(panel, 4, 3));
    assertNull(datesAlone(panel, 11, 3));
    assertNull(datesAlone(new Draw(3, 30, 4, 3, 0).panel(), 1, 1));
  }

  @Test
  void everyNumberOfBreaksThatFitsIsReached() {
    Panel panel = new Draw(4, 10, 20, 1, 0).shift(7, 3).shift(14, 3).panel();
    CceDating dating = new CceDating(loss(panel, true), 5);
    assertArrayEquals(new int[] {5, 10, 15}, dating.best(dating.mostBreaks()).partition().dates());
    assertRefused(() -> dating.best(4), "room for 3 breaks", "`min_length`");
  }

  @Test
  void tiesGoToTheEarliestDate() {
    Draw draw = new Draw(5, 20, 30, 1, 0);
    draw.each((t, i) -> draw.x[0][t][i] *= t >= 12 && t < 17 ? 0 : 1).shift(15, 5);
    assertArrayEquals(new int[] {12}, datesAlone(draw.panel(), 3, 1));
  }

  @Test
  void regressorsFarFromZeroLoseNoAccuracy() {
    Draw draw = new Draw(6, 5, 30, 2, 0);
    draw.each((t, i) -> draw.x[0][t][i] += 1e5).each((t, i) -> draw.x[1][t][i] -= 3e5);
    double[] losses = loss(draw.panel(), false).additions(Partition.of(30), 3);
    Dense dense = new Dense(draw.panel(), false, List.of());
    for (int date = 3; date <= 27; date++) {
      assertEquals(dense.ssr(false, date), losses[date], 1e-6);
    }
  }
}
