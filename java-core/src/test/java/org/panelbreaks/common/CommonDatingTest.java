package org.panelbreaks.common;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.List;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** Which dates are found, and what they must not depend on. */
class CommonDatingTest {
  private static final CommonBreaks DEFAULT = CommonBreaks.withDefaults();

  private static Panel twoBreaks(int units, long seed) {
    return Draws.panel(units, 12, 2, 1, seed, (t, i, j) -> t < 4 ? 1 : t < 9 ? 1.6 - j : 0.8);
  }

  private static List<Integer> dates(Fit fit) {
    return fit.breaks().stream().map(Tables.Break::date).toList();
  }

  @Property(tries = 60, seed = "2")
  void datesAndPValuesIgnoreScaleAndOrigin(
      @ForAll Effects effects,
      @ForAll boolean instruments,
      @ForAll @IntRange(max = 1000) int seed) {
    Panel plain = Draws.withGaps(twoBreaks(80, seed), 0.05, seed);
    Panel panel = instruments ? Draws.instrumented(plain, seed) : plain;
    Rng rng = Rng.of(seed, 3);
    UnaryOperator<Variable> changed =
        variable -> {
          double scale = Math.pow(10, 16 * rng.uniform() - 8);
          // With unit effects alone, a regressor's origin times the jump is part of the model.
          boolean free = effects != Effects.UNIT || variable == panel.outcome();
          double origin = free ? 1e5 * rng.normal() : 0;
          return Draws.mapped(panel, variable, value -> scale * (value + origin));
        };
    Panel other =
        panel
            .withOutcome(changed.apply(panel.outcome()))
            .withModel(
                panel.regressors().stream().map(changed).toList(),
                panel.instruments().stream().map(changed).toList(),
                true);
    Fit expected = DEFAULT.withEffects(effects).fit(panel);
    Fit actual = DEFAULT.withEffects(effects).fit(other);
    assertEquals(dates(expected), dates(actual));
    for (int b = 0; b < expected.breaks().size(); b++) {
      assertEquals(1, actual.breaks().get(b).pValue() / expected.breaks().get(b).pValue(), 1e-6);
    }
  }

  @Test
  void threadsChangeNoBit() {
    Panel panel = Draws.withGaps(Draws.instrumented(twoBreaks(9000, 1), 1), 0.02, 1);
    Fit one = DEFAULT.fit(panel, Run.onThreads(1), Detail.FULL);
    Fit many = DEFAULT.fit(panel, Run.onThreads(5), Detail.FULL);
    assertEquals(List.of(4, 9), dates(one));
    assertEquals(one.estimates(), many.estimates());
    assertEquals(one.breaks(), many.breaks());
    assertEquals(one.tests(), many.tests());
    assertEquals(one.glance(), many.glance());
  }

  @Property(tries = 40, seed = "3")
  void briefFitsChooseWhatFullOnesDo(
      @ForAll Method method,
      @ForAll Effects effects,
      @ForAll boolean instruments,
      @ForAll @IntRange(max = 1000) int seed) {
    Panel panel = instruments ? Draws.instrumented(twoBreaks(50, seed), seed) : twoBreaks(50, seed);
    CommonBreaks procedure = DEFAULT.withMethod(method).withEffects(effects);
    assertEquals(
        procedure.fit(panel).estimates(),
        procedure.fit(panel, Run.onThreads(1), Detail.ESTIMATES).estimates());
  }

  @Test
  void shocksCommonToAPeriodAreNoBreaks() {
    Panel plain = Draws.panel(200, 12, 1, 1, 4, (t, i, j) -> 1);
    Variable x = Draws.mapped(plain, plain.regressors().get(0), value -> value + 3);
    Panel panel =
        Draws.plus(plain, (t, i) -> t % 5 == 2 ? 8 : 0).withModel(List.of(x), List.of(), true);
    assertEquals(List.of(), dates(DEFAULT.fit(panel)));
    assertNotEquals(List.of(), dates(DEFAULT.withEffects(Effects.UNIT).fit(panel)));
  }

  @Test
  void thePublishedCriterionDependsOnTheOutcomesUnits() {
    Panel panel = twoBreaks(200, 5);
    Panel smaller = panel.withOutcome(Draws.mapped(panel, panel.outcome(), y -> y / 100));
    assertEquals(List.of(4, 9), dates(DEFAULT.withMethod(Method.PUBLISHED).fit(panel)));
    assertEquals(List.of(), dates(DEFAULT.withMethod(Method.PUBLISHED).fit(smaller)));
  }

  @Property(seed = "4")
  void limitsOnBreaksHold(@ForAll Method method, @ForAll Effects effects) {
    CommonBreaks procedure = DEFAULT.withMethod(method).withEffects(effects);
    Panel panel = twoBreaks(300, 6);
    assertEquals(1, procedure.withMaxBreaks(1).fit(panel).breaks().size());
    assertEquals(5, procedure.withBreaks(5).fit(panel).breaks().size());
    for (Tables.Estimate row : procedure.withMinLength(4).fit(panel).estimates()) {
      assertTrue(row.end() - row.start() >= 3);
    }
    assertRefused(() -> procedure.withBreaks(3).withMinLength(4).fit(panel), "`n_breaks` = 3");
  }

  @Test
  void aRegimeWithNoRowToSpareIsNamed() {
    Panel whole = Draws.panel(40, 10, 2, 1, 7, (t, i, j) -> 1);
    for (int rows : new int[] {3, 4}) {
      Panel panel = Draws.plus(whole, (t, i) -> t == 9 && i >= rows ? Double.NaN : 0);
      Options options = Options.none().with("vcov", "cluster").with("dates", List.of(9));
      String notes = DEFAULT.withEffects(Effects.TIME).with(options).fit(panel).notes().toString();
      assertEquals(rows == 3, notes.contains("of regime 2 are only rounding"), notes);
    }
  }

  @Test
  void anExactFitHasItsBreakAndNoOther() {
    Fit fit = DEFAULT.fit(Draws.panel(40, 10, 2, 0, 7, (t, i, j) -> t < 6 ? 1 : 2));
    assertEquals(List.of(6), dates(fit));
    assertMentions(fit.notes().toString(), "almost exactly");
  }

  @Test
  void aDummyThatIsZeroEarlyRulesDatesOutAndSaysSo() {
    Panel plain = Draws.panel(100, 12, 1, 0.5, 8, (t, i, j) -> t < 3 ? 1 : 2);
    Variable dummy = Draws.like(plain, "d", (t, i) -> t >= 6 && (i + t) % 3 == 0 ? 1 : 0);
    Panel panel = plain.withModel(List.of(plain.regressors().get(0), dummy), List.of(), true);
    assertMentions(DEFAULT.fit(panel).notes().toString(), "cannot be placed", "`breaking`");
    assertEquals(List.of(3), dates(DEFAULT.withBreaking("x0").fit(panel)));
    assertRefused(() -> DEFAULT.withDates(3).fit(panel), "`d`");
  }

  @Test
  void aWeakBreakHasAWideSetAndAStrongOneASinglePeriod() {
    Panel weak = Draws.panel(30, 60, 1, 1, 9, (t, i, j) -> t < 30 ? 1 : 1.25);
    Tables.Break wide = DEFAULT.withBreaks(1).fit(weak).breaks().get(0);
    assertTrue(
        wide.dateLow() <= 30 && 30 <= wide.dateHigh() && wide.dateHigh() - wide.dateLow() > 2);
    Tables.Break sharp = DEFAULT.fit(twoBreaks(500, 9)).breaks().get(0);
    assertEquals(List.of(4, 4), List.of(sharp.dateLow(), sharp.dateHigh()));
  }

  @Test
  void shocksWithLoadingsOfBothSignsAreNoticed() {
    Panel plain = Draws.panel(30, 30, 1, 1, 10, (t, i, j) -> 1);
    Rng rng = Rng.of(10, 1);
    Variable draws = Draws.like(plain, "draws", (t, i) -> rng.normal());
    Panel panel = Draws.plus(plain, (t, i) -> 3 * draws.get(0, i) * draws.get(t, 0));
    assertMentions(DEFAULT.fit(panel).notes().toString(), "both signs", "`cce_breaks`");
    assertEquals(List.of(), DEFAULT.fit(plain).notes());
  }
}
