package org.panelbreaks.common;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/** Fits at given dates, against plain regressions. */
class CommonFitTest {
  private static final CommonBreaks AT_DATES = CommonBreaks.withDefaults().withDates(3, 4, 6);

  private static Panel panel(long seed) {
    return Draws.panel(30, 8, 2, 1, seed, (t, i, j) -> t < 3 ? 1 : 2 - j);
  }

  @Property(tries = 32, seed = "1")
  void leastSquaresAndItsJackknifeMatchDummies(
      @ForAll Effects effects,
      @ForAll boolean weighted,
      @ForAll boolean clustered,
      @ForAll boolean partial) {
    Panel panel = Draws.withGaps(panel(1), 0.15, 1);
    Rng rng = Rng.of(5);
    panel =
        weighted
            ? panel.withWeights(Draws.like(panel, "w", (t, i) -> 0.2 + 3 * rng.uniform()))
            : panel;
    panel = clustered ? panel.withClusters(Draws.inTurn(panel, 13)) : panel;
    CommonBreaks procedure = AT_DATES.withEffects(effects);
    Fit fit = (partial ? procedure.withBreaking("x1") : procedure).fit(panel);
    new DenseFit(panel, fit, effects, (t, i) -> 1).assertMatches(fit, 1e-9);
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "UNIT"})
  void twoStageLeastSquaresPoolsTheFirstStageByRegime(Effects effects) {
    Panel panel = Draws.withGaps(Draws.instrumented(panel(2), 2), 0.1, 2);
    Fit fit = AT_DATES.withEffects(effects).fit(panel);
    new DenseFit(panel, fit, effects, (t, i) -> 1).assertMatches(fit, 1e-9);
  }

  @ParameterizedTest
  @EnumSource
  void byPeriodIsTheFitWithEveryDate(Effects effects) {
    Panel panel = panel(3);
    Fit free = AT_DATES.withEffects(effects).withDates(1, 2, 3, 4, 5, 6, 7).fit(panel);
    List<Tables.PeriodEstimate> rows =
        AT_DATES.withEffects(effects).fit(panel).table(Tables.PeriodEstimate.class);
    assertEquals(free.estimates().size(), rows.size());
    for (int r = 0; r < rows.size(); r++) {
      assertEquals(free.estimates().get(r).value().estimate(), rows.get(r).estimate(), 1e-10);
      assertEquals(free.estimates().get(r).value().stdError(), rows.get(r).stdError(), 1e-10);
    }
  }

  @Test
  void interceptsFarFromZeroKeepTheirCovariance() {
    Panel near = panel(4);
    Panel far =
        Draws.plus(near, (t, i) -> 50)
            .withModel(
                List.of(Draws.mapped(near, near.regressors().get(0), x -> x + 30)),
                List.of(),
                true);
    Fit fit = AT_DATES.withEffects(Effects.NONE).fit(far);
    new DenseFit(far, fit, Effects.NONE, (t, i) -> 1).assertMatches(fit, 1e-4);
  }

  @ParameterizedTest
  @EnumSource(names = {"UNIT", "TWOWAY"})
  void unitsOfVeryDifferentSizeLoseNoDigits(Effects effects) {
    Rng rng = Rng.of(6);
    Panel plain = panel(6);
    Variable sizes = Draws.like(plain, "size", (t, i) -> 1e7 * rng.normal());
    Variable x = Draws.like(plain, "x", (t, i) -> sizes.get(0, i) + rng.normal());
    Panel panel =
        Draws.withOutcome(plain, (t, i) -> (t < 4 ? 1 : 1.5) * x.get(t, i) + 0.01 * rng.normal())
            .withModel(List.of(x), List.of(), true);
    Fit fit = CommonBreaks.withDefaults().withEffects(effects).fit(panel);
    assertEquals(List.of(4), fit.breaks().stream().map(Tables.Break::date).toList());
    assertEquals(1, fit.estimates().get(0).value().estimate(), 0.003);
    assertEquals(0.5, fit.table(Tables.Change.class).get(0).value().estimate(), 1e-8);
    assertTrue(fit.estimates().get(0).value().stdError() < 0.002);
  }

  @Test
  void aCoefficientThatRestsOnOneUnitHasNoErrorAndLeavesTheTest() {
    Panel plain = panel(7);
    Variable lone = Draws.like(plain, "lone", (t, i) -> i == 0 ? t % 2 : 0);
    Panel panel = plain.withModel(List.of(plain.regressors().get(0), lone), List.of(), true);
    Fit fit = CommonBreaks.withDefaults().withDates(4).fit(panel);
    for (Tables.Estimate row : fit.estimates()) {
      assertEquals(row.variable().equals("lone"), Double.isNaN(row.value().stdError()), row.term());
    }
    double t = fit.table(Tables.Change.class).get(0).value().statistic();
    assertEquals(t * t, fit.breaks().get(0).statistic(), 1e-9);
    assertMentions(fit.notes().toString(), "`lone.r1`", "rests on one unit");
  }

  @Test
  void theClusteredErrorMeetsTheJackknifeInALargePanel() {
    Panel panel = Draws.panel(20_000, 3, 1, 1, 8, (t, i, j) -> t);
    CommonBreaks procedure = CommonBreaks.withDefaults().withDates(1, 2);
    double jackknife = procedure.fit(panel).vcov(1, 1);
    assertEquals(1, procedure.withVcov(Vcov.CLUSTER).fit(panel).vcov(1, 1) / jackknife, 1e-3);
  }
}
