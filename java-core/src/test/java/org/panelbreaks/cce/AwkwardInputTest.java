package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.panelbreaks.cce.DatingTest.dates;
import static org.panelbreaks.panel.Refusals.assertMentions;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Gaps, odd columns and wrong arguments: what is fitted, what is said, and what is refused. */
class AwkwardInputTest {
  private static final CceBreaks DEFAULT = CceBreaks.withDefaults();

  private static String notes(Fit fit) {
    return fit.notes().stream().map(Note::text).collect(Collectors.joining("\n"));
  }

  private static String warnings(Fit fit) {
    return fit.notes().stream()
        .filter(Note::warning)
        .map(Note::text)
        .collect(Collectors.joining("\n"));
  }

  private static Interval estimate(Fit fit, int row) {
    return fit.estimates().get(row).value();
  }

  @Test
  void aTidyPanelGetsNoWarning() {
    assertEquals("", warnings(DEFAULT.fit(new Draw(1, 40, 60, 2, 0).shift(30, 1).panel())));
    assertEquals("", warnings(DEFAULT.fit(new Draw(1, 40, 60, 2, 2).shift(30, 1).panel())));
    assertMentions(notes(DEFAULT.fit(new Draw(1, 40, 60, 2, 0).panel())), "weak evidence");
  }

  @Test
  void unitsTakePartWhereTheyCan() {
    Draw draw = new Draw(2, 20, 50, 1, 0).shift(25, 2);
    draw.each(
        (t, i) ->
            draw.y[t][i] *= i == 0 || (i == 1 && t > 2) || (i == 2 && t < 23) ? Double.NaN : 1);
    Fit fit = DEFAULT.fit(draw.panel());
    assertArrayEquals(new int[] {25}, dates(fit));
    assertMentions(
        notes(fit),
        "Left out 120 of 1000 rows",
        "1 unit with no usable row: 1.",
        "(3 rows) with fewer than the 5 complete rows",
        "in the regime from 1: 3. The mean is over the other 17.",
        "Left out 2 rows in regimes");
    assertEquals(18, fit.glance().get("units"));
    assertEquals(17 * 50 + 25L, fit.glance().get("rows"));
    List<Tables.UnitSlope> slopes = fit.table(Tables.UnitSlope.class);
    assertEquals(new Tables.UnitSlope(2, 2, "x1", slopes.get(0).estimate()), slopes.get(0));
    double mean =
        slopes.stream().filter(s -> s.regime() == 1).mapToDouble(s -> s.estimate()).sum() / 17;
    assertEquals(mean, estimate(fit, 0).estimate(), 1e-12);
  }

  @Test
  void periodsWithNoRowAreSkipped() {
    Draw draw = new Draw(3, 20, 50, 1, 0).shift(30, 2);
    Panel panel = draw.each((t, i) -> draw.y[t][i] *= t < 2 || t == 9 ? Double.NaN : 1).panel();
    Fit fit = DEFAULT.fit(panel);
    assertArrayEquals(new int[] {30}, dates(fit));
    assertEquals(2, fit.estimates().get(0).start());
    assertEquals(29, fit.estimates().get(0).end());
    assertEquals(estimate(fit, 1), estimate(DEFAULT.withDates(30).fit(panel), 1));
    assertRefused(() -> DEFAULT.withDates(9).fit(panel), "`dates` has 10", "after 3");
  }

  @Test
  void aDummyThatIsZeroInOneRegimeHasABlankSlopeThere() {
    Draw draw = new Draw(4, 20, 60, 2, 0).shift(30, 2);
    draw.each((t, i) -> draw.y[t][i] -= draw.x[1][t][i]);
    draw.each((t, i) -> draw.x[1][t][i] = t >= 35 ? draw.rng.below(2) : 0);
    Fit fit = DEFAULT.fit(draw.panel());
    assertArrayEquals(new int[] {30}, dates(fit));
    assertTrue(Double.isNaN(estimate(fit, 1).estimate()));
    assertEquals(1, estimate(fit, 0).estimate(), 0.3);
    assertEquals(0, estimate(fit, 3).estimate(), 0.4);
    assertMentions(warnings(fit), "No unit has", "`x2` in the regime from 1");
  }

  @Test
  void aDummyOfOneUnitHasThatUnitsSlope() {
    Draw draw = new Draw(5, 20, 60, 2, 0);
    draw.each((t, i) -> draw.y[t][i] -= draw.x[1][t][i]);
    draw.each((t, i) -> draw.x[1][t][i] = i == 4 ? t % 2 : 0);
    Fit fit = DEFAULT.fit(draw.each((t, i) -> draw.y[t][i] += 3 * draw.x[1][t][i]).panel());
    assertEquals(3, estimate(fit, 1).estimate(), 1);
    assertTrue(estimate(fit, 0).stdError() > 0);
    assertMentions(warnings(fit), "19 units", "no standard error");
  }

  @Test
  void slopesThatOneUnitCannotTellApartStayOutOfTheMean() {
    Draw draw = new Draw(6, 12, 40, 3, 0);
    draw.each((t, i) -> draw.x[2][t][i] = i == 0 ? 2 * draw.x[0][t][i] : draw.x[2][t][i]);
    List<Tables.UnitSlope> slopes =
        DEFAULT.withBreaks(0).fit(draw.panel()).table(Tables.UnitSlope.class);
    assertEquals(
        List.of("x2"), slopes.stream().filter(s -> s.unit() == 0).map(s -> s.variable()).toList());
  }

  @Test
  void oneUnitHasSlopesAndDatesButNoErrors() {
    Fit fit = DEFAULT.fit(new Draw(7, 1, 100, 1, 0).shift(50, 9).panel());
    assertEquals(50, fit.breaks().get(0).date(), 1);
    assertEquals(9, fit.table(Tables.Change.class).get(0).value().estimate(), 1);
    assertTrue(Double.isNaN(estimate(fit, 0).stdError()));
    assertEquals(false, fit.settings().get("averages"));
    assertMentions(notes(fit), "the averages would be the data", "one unit has none");
  }

  @Test
  void twoUnitsKeepSlopesOfTheirOwn() {
    Panel panel = new Draw(7, 2, 100, 1, 0).shift(50, 9).panel();
    Fit fit = DEFAULT.fit(panel);
    assertEquals(DEFAULT.withAverages(false).fit(panel).estimates(), fit.estimates());
    assertTrue(estimate(fit, 0).stdError() > 1e-3);
    assertMentions(notes(fit), "would give both the same slopes");
  }

  @Test
  void dataWithNoNoiseGiveTheExactBreak() {
    Draw draw = new Draw(8, 12, 50, 1, 0);
    draw.each((t, i) -> draw.y[t][i] = i + (t < 20 ? 1 : 2) * draw.x[0][t][i]);
    Fit fit = DEFAULT.withAverages(false).fit(draw.panel());
    assertArrayEquals(new int[] {20}, dates(fit));
    assertEquals(2, estimate(fit, 1).estimate(), 1e-12);
    assertEquals(20, fit.breaks().get(0).dateLow());
    assertEquals(20, fit.breaks().get(0).dateHigh());
  }

  @Test
  void doubtsAreRaised() {
    CceBreaks one = DEFAULT.withBreaks(1);
    Draw weak = new Draw(9, 100, 30, 1, 1);
    weak.each((t, i) -> weak.z[0][t][i] += 5 * weak.rng.normal());
    assertMentions(
        warnings(one.withDebias(false).fit(weak.panel())),
        "are weak",
        "far more units",
        "do not confirm");
    assertMentions(warnings(one.fit(new Draw(9, 20, 40, 1, 6).panel())), "too many instruments");
    Draw invalid = new Draw(9, 30, 60, 1, 2);
    invalid.each((t, i) -> invalid.y[t][i] += invalid.z[0][t][i]);
    assertMentions(warnings(one.fit(invalid.panel())), "J test rejects");

    Panel panel = new Draw(9, 30, 80, 1, 0).shift(25, 1).shift(50, 1).panel();
    assertMentions(warnings(one.withAverages(false).fit(panel)), "Turn `averages` on");
    assertMentions(
        warnings(DEFAULT.withMaxBreaks(1).fit(panel)), "a further break", "`max_breaks`");
    assertMentions(notes(one.withMinLength(35).fit(panel)), "the least length allowed");
    assertMentions(notes(DEFAULT.withDates(6).fit(panel)), "cannot be tested unit by unit");
    Variable lag = panel.regressors().get(0).as(Term.laggedOutcome("y", 1));
    assertMentions(
        warnings(one.fit(panel.withModel(List.of(lag), List.of(), true))), "`l(y)`", "bias");
    assertMentions(warnings(one.fit(new Draw(9, 4, 40, 1, 0).panel())), "fewer than 10 units");

    Draw wild = new Draw(9, 40, 40, 1, 0);
    wild.each((t, i) -> wild.x[0][t][i] *= i == 6 ? 0.01 : 1);
    assertMentions(warnings(one.fit(wild.panel())), "that of 7", "`trim`");
  }

  @Test
  void regressorsWithNoSlopeAreNamed() {
    Draw draw = new Draw(10, 12, 40, 2, 0);
    draw.each((t, i) -> draw.x[1][t][i] = 0.1 * i);
    assertRefused(() -> DEFAULT.fit(draw.panel()), "`x2` does not change within units");
    draw.each((t, i) -> draw.x[1][t][i] = 2000.1 + t);
    assertRefused(() -> DEFAULT.fit(draw.panel()), "`x2` moves alike", "`averages`");
    draw.each((t, i) -> draw.x[1][t][i] = 1 - 3 * draw.x[0][t][i]);
    assertRefused(() -> DEFAULT.fit(draw.panel()), "`x2` is collinear");
    draw.each((t, i) -> draw.y[t][i] = i);
    assertRefused(() -> DEFAULT.fit(draw.panel()), "`y` does not change within units");
    Draw useless = new Draw(10, 12, 40, 1, 1);
    useless.each((t, i) -> useless.z[0][t][i] = i);
    assertRefused(
        () -> DEFAULT.fit(useless.panel()), "instruments identify no unit's slope of `x1`");
  }

  @Test
  void sharesInSinglePrecisionRepeatEachOtherInEveryRegime() {
    for (double spread : new double[] {0.1, 1e-3}) {
      assertRefused(() -> DEFAULT.fit(shares(spread, 60)), "`x3` is collinear");
      Fit fit = DEFAULT.withDates(30).fit(shares(spread, 30));
      for (int row = 0; row < 8; row++) {
        assertEquals(row < 3, Double.isNaN(estimate(fit, row).estimate()), "Row " + row);
      }
      assertMentions(warnings(fit), "`x1`, `x2`, `x3` in the regime from 1");
    }
  }

  /** Three of four regressors sum to one before a date. */
  private static Panel shares(double spread, int until) {
    Draw draw = new Draw(10, 12, 60, 4, 0);
    return draw.each(
            (t, i) -> {
              double first = 0.3 + spread * draw.x[0][t][i];
              double second = 0.4 + spread * draw.x[1][t][i];
              double rest = t < until ? 0 : spread * draw.x[2][t][i];
              draw.x[0][t][i] = (float) first;
              draw.x[1][t][i] = (float) second;
              draw.x[2][t][i] = (float) (1 - first - second - rest);
            })
        .panel();
  }

  @Test
  void wrongArgumentsAreRefusedWithTheRemedy() {
    Panel panel = new Draw(11, 12, 24, 1, 0).panel();
    CceBreaks published = DEFAULT.withMethod(Method.PUBLISHED);
    assertRefused(() -> DEFAULT.withMinLength(13).fit(panel), "no room for a break in 24");
    assertRefused(
        () -> DEFAULT.with(Options.none().with("effects", "unit")), "no argument `effects`");
    assertRefused(() -> DEFAULT.withBreaks(24).fit(panel), "room for 23 breaks, not 24");
    assertRefused(() -> DEFAULT.withBreaks(1).withMinLength(3).fit(panel), "at least 4 periods");
    assertRefused(
        () -> published.withSlopes(CceBreaks.SlopeFit.BY_REGIME).withDates(2).fit(panel),
        "regime of 2 usable periods",
        "\"whole\"");
    assertRefused(() -> DEFAULT.withDates(0).fit(panel), "cannot start a new regime");
    assertRefused(() -> DEFAULT.withDates(9, 9).fit(panel), "10 twice");
    assertRefused(() -> DEFAULT.withDates(9).withBreaks(2).fit(panel), "`n_breaks` is 2");
    assertRefused(() -> DEFAULT.withBreaks(2).withMaxBreaks(1).fit(panel), "`max_breaks` is 1");
    assertRefused(() -> DEFAULT.withTrim(0.5).fit(panel), "`trim` must be");
    assertRefused(() -> DEFAULT.withBreaking("w").fit(panel), "`w`", "Choose among x1");
    assertRefused(() -> DEFAULT.withDating(CceBreaks.Dating.IV).fit(panel), "needs instruments");
    assertRefused(() -> published.fit(new Draw(11, 12, 4, 1, 0).panel()), "needs 5", "`method`");
    assertRefused(
        () -> DEFAULT.fit(new Draw(11, 12, 2, 1, 0).panel()), "Too few periods", "`averages`");
  }

  @Test
  void modelsThatItCannotFitAreRefused() {
    Panel panel = new Draw(12, 12, 40, 2, 0).panel();
    Grouping grouping = new Grouping(Labels.counting("region", 1), new int[12]);
    assertRefused(() -> DEFAULT.fit(panel.withKnownGroups(grouping)), "`groups`");
    assertRefused(() -> DEFAULT.fit(panel.withModel(List.of(), List.of(), true)), "no regressor");
    assertRefused(
        () -> DEFAULT.fit(panel.withInstruments(panel.regressors().subList(0, 1))),
        "2 regressors and 1 instrument");
  }

  @Test
  void aCancelledRunStops() {
    Run run = Run.onThreads(2);
    run.cancel();
    Panel panel = new Draw(13, 12, 40, 1, 0).panel();
    assertThrows(CancellationException.class, () -> DEFAULT.fit(panel, run, Detail.FULL));
  }

  @Test
  void deathsFollowCasesLessCloselyAfterTheFirstWaves() throws IOException {
    Path file = Path.of("../../shared/data/covid_states.csv");
    assumeTrue(Files.exists(file), "The COVID-19 panel is not in ../shared beside the checkout.");
    List<String[]> lines =
        Files.readAllLines(file).stream().skip(1).map(l -> l.split(",")).toList();
    Rows.Builder rows =
        Rows.of(
                Key.of("state", lines.stream().map(line -> line[0]).toArray(String[]::new)),
                "date",
                lines.stream().map(line -> line[1]).toArray(String[]::new))
            .outcome("deaths", laggedChange(lines, 3, 0));
    for (int lag = 1; lag <= 3; lag++) {
      rows = rows.regressor("cases" + lag, laggedChange(lines, 2, lag));
    }
    Panel panel = rows.layOut().panel();
    Fit fit = DEFAULT.fit(panel);
    assertEquals("2020-09-23", panel.periods().label(fit.breaks().get(0).date()));
    for (Tables.Estimate row : fit.estimates()) {
      assertEquals(0.005, row.value().estimate(), 0.005);
    }
    assertTrue(estimate(fit, 3).estimate() < estimate(fit, 0).estimate());
    assertMentions(
        notes(fit), "AS, FSM, PW, RMI", "If units differ in size", "regressors are extreme");
  }

  private static double[] laggedChange(List<String[]> lines, int column, int lag) {
    return IntStream.range(0, lines.size())
        .mapToDouble(
            row ->
                row > lag && lines.get(row - lag - 1)[0].equals(lines.get(row)[0])
                    ? Double.parseDouble(lines.get(row - lag)[column])
                        - Double.parseDouble(lines.get(row - lag - 1)[column])
                    : Double.NaN)
        .toArray();
  }
}
