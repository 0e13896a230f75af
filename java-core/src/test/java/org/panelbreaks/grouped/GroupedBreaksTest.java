package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.panelbreaks.common.DenseFit;
import org.panelbreaks.common.Draws;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

class GroupedBreaksTest {
  private static final GroupedBreaks DEFAULT = GroupedBreaks.withDefaults().withStarts(20);

  /** Every third unit is in group 2. The second regressor's slope is the same for all. */
  private static Panel twoGroups(int units, long seed) {
    return Draws.panel(
        units,
        12,
        2,
        0.3,
        seed,
        (t, i, j) -> j == 1 ? -0.5 : i % 3 == 2 ? (t < 7 ? -1 : -2) : t < 4 ? 1 : 2);
  }

  private static List<Integer> groups(Fit fit) {
    return fit.table(Tables.Membership.class).stream().map(Tables.Membership::group).toList();
  }

  private static void assertTruth(Fit fit, int units) {
    assertEquals(IntStream.range(0, units).mapToObj(i -> i % 3 == 2 ? 2 : 1).toList(), groups(fit));
    assertEquals(List.of(4, 7), fit.breaks().stream().map(Tables.Break::date).toList());
  }

  @Property(seed = "1")
  void itFindsTheGroupsTheirNumberAndTheirDates(
      @ForAll Effects effects, @ForAll boolean instruments) {
    Panel panel = Draws.withGaps(twoGroups(120, 1), 0.05, 1);
    assertTruth(
        DEFAULT.withEffects(effects).fit(instruments ? Draws.instrumented(panel, 1) : panel), 120);
  }

  @Property(seed = "2")
  void sharedSlopesAndClustersMatchOneDenseRegression(
      @ForAll Effects effects, @ForAll boolean shared) {
    Panel plain = Draws.withGaps(twoGroups(48, 2), 0.1, 2);
    Panel panel = shared ? plain : plain.withClusters(Draws.inTurn(plain, 20));
    GroupedBreaks procedure = DEFAULT.withEffects(effects).withGroups(2).withBreaks(1);
    Fit fit = (shared ? procedure.withShared("x1") : procedure.withBreaking("x0")).fit(panel);
    assertTruth(fit, 48);
    new DenseFit(panel, fit, effects, (t, i) -> i % 3 == 2 ? 2 : 1).assertMatches(fit, 1e-9);
  }

  @ParameterizedTest
  @EnumSource
  void theTableOfChoicesHasTheReportedSumOfSquares(Effects effects) {
    Panel plain = Draws.withGaps(twoGroups(60, 3), 0.1, 3);
    Fit fit =
        DEFAULT
            .withEffects(effects)
            .withGroups(3)
            .fit(plain.withWeights(Draws.like(plain, "w", (t, i) -> 1 + i % 4)));
    double ssr = fit.table(Tables.GroupChoice.class).get(0).ssr();
    assertEquals(1, (double) fit.glance().get("ssr") / ssr, 1e-8);
  }

  @ParameterizedTest
  @EnumSource
  void threadsAndScaleDoNotChangeAHardSearch(Method method) {
    Panel panel = Draws.instrumented(Draws.panel(70, 6, 1, 1, 4, (t, i, j) -> 0.3 * (i % 3)), 4);
    GroupedBreaks procedure = DEFAULT.withMethod(method).withGroups(3).withSeed(9);
    Fit one = procedure.fit(panel, Run.onThreads(1), Detail.FULL);
    Fit many = procedure.fit(panel, Run.onThreads(4), Detail.FULL);
    assertEquals(one.table(Tables.Membership.class), many.table(Tables.Membership.class));
    assertEquals(one.estimates(), many.estimates());
    if (method == Method.CALIBRATED) {
      Panel scaled = panel.withOutcome(Draws.mapped(panel, panel.outcome(), y -> 1e6 * y + 3));
      assertEquals(groups(one), groups(procedure.fit(scaled)));
      assertMentions(one.notes().toString(), "Many units are uncertain");
    }
  }

  @Property(seed = "3", tries = 20)
  void aDummyThatSmallGroupsLackMayHaveAnyScale(@ForAll long seed) {
    Panel plain = Draws.panel(45, 8, 2, 0.5, seed, (t, i, j) -> t < 4 ? 1 : 2);
    Rng rng = Rng.of(seed, 7);
    Variable dummy =
        Draws.like(plain, "policy", (t, i) -> t >= 2 && t <= 5 && rng.uniform() < 0.5 ? 1 : 0);
    List<List<Integer>> found = new ArrayList<>();
    for (double scale : new double[] {1, 0.7, 1.3, 11}) {
      List<Variable> x = new ArrayList<>(plain.regressors());
      x.add(Draws.mapped(plain, dummy, value -> scale * value));
      Panel panel = plain.withModel(x, List.of(), true);
      found.add(groups(DEFAULT.withGroups(5).withBreaks(1).fit(panel)));
    }
    assertEquals(1, found.stream().distinct().count());
  }

  @Test
  void aLargePanelIsScreenedOnASubsample() {
    assertTruth(DEFAULT.withMaxGroups(3).withStarts(6).fit(twoGroups(4500, 5)), 4500);
  }

  @Test
  void aVeryLargePanelFitsOnlyTheNumberThatASampleChose() {
    Panel panel = twoGroups(10_500, 5);
    Fit chosen = DEFAULT.withMaxGroups(3).withStarts(6).fit(panel);
    Options two = Options.none().with("groups", 2).with("criterion", "mixture");
    Fit given = DEFAULT.withMaxGroups(3).withStarts(6).with(two).fit(panel);
    assertTruth(chosen, 10_500);
    assertEquals(given.estimates(), chosen.estimates());
    List<Tables.GroupChoice> rows = chosen.table(Tables.GroupChoice.class);
    assertEquals(List.of(false, true, false), rows.stream().map(row -> row.chosen()).toList());
    assertEquals(1, rows.get(1).ssr() / given.table(Tables.GroupChoice.class).get(0).ssr(), 0.05);
  }

  @Test
  void lastingErrorsDoNotPassForGroups() {
    Rng rng = Rng.of(6);
    double[][][] series = new double[2][20][150];
    for (double[][] values : series) {
      for (int t = 0; t < 20; t++) {
        for (int i = 0; i < 150; i++) {
          values[t][i] = t == 0 ? rng.normal() : 0.8 * values[t - 1][i] + 0.6 * rng.normal();
        }
      }
    }
    Variable y = Draws.variable("y", 150, 20, (t, i) -> series[0][t][i] + series[1][t][i]);
    Panel panel = Panel.of(y, List.of(Variable.of(Term.plain("x"), series[0])), 150, 20);
    assertEquals(1, DEFAULT.withEffects(Effects.NONE).fit(panel).glance().get("groups"));
  }

  @Test
  void aLaggedOutcomeWithUnitEffectsIsEstimatedWithoutBias() {
    Rng rng = Rng.of(7);
    double[][] x = new double[42][600];
    double[][] y = new double[42][600];
    for (int i = 0; i < 600; i++) {
      double effect = 0.5 * rng.normal();
      for (int t = 1; t < 42; t++) {
        x[t][i] = rng.normal();
        y[t][i] =
            (i % 3 == 2 ? 0.2 * y[t - 1][i] - x[t][i] : 0.6 * y[t - 1][i] + x[t][i])
                + effect
                + 0.5 * rng.normal();
      }
    }
    Variable regressor = Draws.variable("x", 600, 12, (t, i) -> x[30 + t][i]);
    Variable lag =
        Draws.variable("", 600, 12, (t, i) -> y[29 + t][i]).as(Term.laggedOutcome("y", 1));
    Variable older =
        Draws.variable("", 600, 12, (t, i) -> y[28 + t][i]).as(Term.laggedOutcome("y", 2));
    Fit fit =
        DEFAULT
            .withMaxGroups(3)
            .fit(
                Panel.of(
                        Draws.variable("y", 600, 12, (t, i) -> y[30 + t][i]),
                        List.of(lag, regressor),
                        600,
                        12)
                    .withInstruments(List.of(older, regressor)));
    double[] truth = {0.6, 1, 0.2, -1};
    assertEquals(truth.length, fit.estimates().size());
    for (int c = 0; c < truth.length; c++) {
      assertEquals(truth[c], fit.estimates().get(c).value().estimate(), 0.04);
    }
  }

  @Test
  void tooManyGroupsAreRefusedAndTinyOnesNamed() {
    Panel panel = twoGroups(12, 8);
    assertRefused(() -> DEFAULT.withGroups(4).fit(panel), "cannot hold 4 groups", "at most 3");
    assertRefused(
        () -> DEFAULT.fit(panel.withKnownGroups(Draws.inTurn(panel, 11))),
        "label \"2\" is too small");
    Fit fit = DEFAULT.withGroups(3).fit(panel);
    assertEquals(3, groups(fit).stream().distinct().count());
    assertTrue(fit.notes().toString().contains("the fewest that can be fitted"));
  }
}
