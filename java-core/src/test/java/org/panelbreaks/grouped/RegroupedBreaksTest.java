package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.panelbreaks.common.DenseFit;
import org.panelbreaks.common.Draws;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

class RegroupedBreaksTest {
  private static final RegroupedBreaks DEFAULT =
      RegroupedBreaks.withDefaults().withStarts(20).withMaxGroups(3);

  /** Of every six units, four start in group 1; one leaves it at period 8, and returns at 16. */
  private static int group(int t, int unit) {
    return unit % 6 >= (t / 8 == 1 ? 3 : 4) ? 2 : 1;
  }

  private static Panel moving(int units, int periods, long seed) {
    return Draws.panel(
        units, periods, 1, 0.2, seed, (t, i, j) -> (group(t, i) == 1 ? 1 : -1) * (1 + t / 8));
  }

  private static List<Integer> dates(Fit fit) {
    return fit.breaks().stream().map(Tables.Break::date).toList();
  }

  @Property(seed = "1")
  void itFindsSeveralBreaksAndWhoMoves(@ForAll Effects effects, @ForAll boolean instruments) {
    Panel panel = instruments ? Draws.instrumented(moving(120, 24, 1), 1) : moving(120, 24, 1);
    Fit fit = DEFAULT.withEffects(effects).fit(panel);
    assertEquals(List.of(8, 16), dates(fit));
    for (Tables.Membership row : fit.table(Tables.Membership.class)) {
      assertEquals(group(8 * (row.regime() - 1), row.unit()), row.group());
    }
    assertEquals(
        List.of(new Tables.Move(8, 1, 2, 20), new Tables.Move(16, 2, 1, 20)),
        fit.table(Tables.Move.class).stream().filter(m -> m.fromGroup() != m.toGroup()).toList());
  }

  @ParameterizedTest
  @EnumSource
  void stableGroupsHaveNoBreakEvenWhenTheNoiseChanges(Effects effects) {
    Panel calm = Draws.panel(90, 16, 1, 0.3, 2, (t, i, j) -> i % 2 * 2);
    Panel noise = Draws.panel(90, 16, 0, 0.6, 3, null);
    Fit fit =
        DEFAULT
            .withEffects(effects)
            .fit(Draws.plus(calm, (t, i) -> t < 8 ? 0 : noise.outcome().get(t, i)));
    assertEquals(List.of(), dates(fit));
    assertEquals(2, fit.glance().get("groups"));
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "TIME"})
  void theCovarianceSpansTheRegimes(Effects effects) {
    Panel panel = Draws.withGaps(moving(36, 16, 4), 0.05, 4);
    Fit fit =
        DEFAULT
            .withEffects(effects)
            .withMethod(Method.PUBLISHED)
            .withGroups(2)
            .withVcov(Vcov.JACKKNIFE)
            .fit(panel);
    assertEquals(List.of(8), dates(fit));
    new DenseFit(panel, fit, effects, RegroupedBreaksTest::group).assertMatches(fit, 1e-9);
  }

  private static Panel weighted(Panel panel) {
    return panel.withWeights(Draws.like(panel, "w", (t, i) -> 1 + (3 * i + t * t) % 5));
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "TIME"})
  void weightsAndClustersMatchADenseFit(Effects effects) {
    Panel plain = Draws.withGaps(moving(36, 16, 4), 0.05, 4);
    Panel panel = weighted(plain).withClusters(Draws.inTurn(plain, 17));
    Fit fit = DEFAULT.withEffects(effects).withGroups(2).withVcov(Vcov.JACKKNIFE).fit(panel);
    assertEquals(List.of(8), dates(fit));
    new DenseFit(panel, fit, effects, RegroupedBreaksTest::group).assertMatches(fit, 1e-9);
    // The groups share clusters, so their tests are joined into one p-value.
    assertEquals(
        2,
        fit.tests().stream()
            .filter(test -> test.test().equals("no_break"))
            .findAny()
            .orElseThrow()
            .df());
  }

  @ParameterizedTest
  @EnumSource
  void theWeightedProfileAndGroupsHaveTheFitsSumOfSquares(Effects effects) {
    Panel plain = moving(60, 16, 6);
    Panel panel = plain.withWeights(Draws.like(plain, "w", (t, i) -> (i + t) % 2 == 0 ? 1 : 5));
    Fit fit = DEFAULT.withEffects(effects).withGroupsByRegime(2, 2).fit(panel);
    double ssr = (double) fit.glance().get("ssr");
    double least =
        fit.table(Tables.ProfilePoint.class).stream()
            .mapToDouble(Tables.ProfilePoint::loss)
            .min()
            .orElseThrow();
    // The search takes off each kind of effect once, which under uneven weights leaves a little.
    double slack = effects == Effects.TWOWAY ? 0.05 * ssr : 1e-8;
    assertEquals(ssr, 60 * 3 * least, slack);
    double chosen =
        fit.table(Tables.GroupChoice.class).stream().mapToDouble(Tables.GroupChoice::ssr).sum();
    assertEquals(ssr, chosen, slack);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void twoWayEffectsWithGapsMatchDummies(boolean weights) {
    Panel plain = Draws.withGaps(Draws.plus(moving(36, 16, 5), (t, i) -> i + t * t % 7), 0.1, 5);
    Panel panel = weights ? weighted(plain) : plain;
    Fit fit = DEFAULT.withDates(8).withGroups(2).fit(panel);
    List<Tables.Membership> members =
        fit.table(Tables.Membership.class).stream()
            .filter(m -> m.regime() == 1 && m.group() == 1)
            .toList();
    SimpleMatrix x = new SimpleMatrix(8 * members.size(), 9 + members.size());
    SimpleMatrix y = new SimpleMatrix(x.getNumRows(), 1);
    for (int row = 0; row < x.getNumRows(); row++) {
      int unit = members.get(row / 8).unit();
      if (!Double.isNaN(panel.outcome().get(row % 8, unit))) {
        double root = weights ? Math.sqrt(panel.weights().get(row % 8, unit)) : 1;
        y.set(row, root * panel.outcome().get(row % 8, unit));
        x.set(row, 0, root * panel.regressors().get(0).get(row % 8, unit));
        x.set(row, 1 + row % 8, root);
        x.set(row, 9 + row / 8, root);
      }
    }
    assertEquals(x.pseudoInverse().mult(y).get(0), fit.estimates().get(0).value().estimate(), 1e-9);
  }

  @ParameterizedTest
  @EnumSource
  void theProfileAtTheEstimateIsTheFitsSumOfSquares(Effects effects) {
    Fit fit = DEFAULT.withEffects(effects).withGroupsByRegime(2, 3).fit(moving(60, 16, 6));
    List<Tables.ProfilePoint> profile = fit.table(Tables.ProfilePoint.class);
    double least = profile.stream().mapToDouble(Tables.ProfilePoint::loss).min().orElseThrow();
    assertEquals((double) fit.glance().get("ssr"), 60 * least, 1e-8);
    assertEquals(
        List.of(2, 3),
        fit.table(Tables.GroupChoice.class).stream().map(Tables.GroupChoice::groups).toList());
    assertTrue(
        IntStream.range(1, profile.size())
            .allMatch(p -> profile.get(p).date() > profile.get(p - 1).date()));
  }

  @Property(tries = 8, seed = "2")
  void surplusBreaksDoNotMoveWithTheOutcomesUnits(@ForAll long seed) {
    Panel panel = Draws.panel(60, 12, 1, 0.5, seed, (t, i, j) -> 1 + 1.5 * (i % 2) + t / 6);
    Panel scaled = panel.withOutcome(Draws.mapped(panel, panel.outcome(), y -> 1024 * y));
    RegroupedBreaks two = DEFAULT.withBreaks(2).withStarts(5);
    assertEquals(dates(two.fit(panel)), dates(two.fit(scaled)));
  }

  /** Each unit's x wanders about its own level, and y is continuous where the slope turns. */
  private static Panel turning(int groups, double jump) {
    Rng rng = Rng.of(8);
    double[][] x = new double[30][100];
    for (int t = 0; t < x.length; t++) {
      for (int i = 0; i < x[t].length; i++) {
        x[t][i] = t == 0 ? rng.normal() : x[t - 1][i] + 0.05 * rng.normal();
      }
    }
    Variable y =
        Draws.variable(
            "y",
            100,
            30,
            (t, i) ->
                (2 * (i % groups) - 0.3 + t / 15 * jump) * (x[t][i] - x[14][i])
                    + 0.02 * rng.normal());
    return Panel.of(y, List.of(Variable.of(Term.plain("x"), x)), 100, 30);
  }

  @ParameterizedTest
  @CsvSource({"1, UNIT", "1, TWOWAY", "2, TWOWAY"})
  void aSlopeThatTurnsIsFound(int groups, Effects effects) {
    RegroupedBreaks procedure = DEFAULT.withEffects(effects).withGroups(groups).withStarts(5);
    // Period 14 lies on both lines, so it belongs to either regime.
    List<Integer> found = dates(procedure.fit(turning(groups, -0.5)));
    assertTrue(List.of(List.of(14), List.of(15)).contains(found), found.toString());
    assertTrue(procedure.withDates(15).fit(turning(groups, -0.5)).breaks().get(0).pValue() < 1e-6);
    assertEquals(List.of(), dates(procedure.fit(turning(groups, 0))));
  }

  @Test
  void argumentsThatDisagreeAreRefused() {
    Panel panel = moving(36, 16, 7);
    assertRefused(
        () -> DEFAULT.withGroupsByRegime(2, 2).withBreaks(2).fit(panel), "one for each regime");
    assertRefused(() -> DEFAULT.withBreaks(8).fit(panel), "Too few periods");
    assertRefused(() -> DEFAULT.withDates(1).fit(panel), "no unit with enough rows");
  }
}
