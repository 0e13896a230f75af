package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.effects.Panels.fit;
import static org.panelbreaks.effects.Panels.variable;
import static org.panelbreaks.effects.Panels.withRegressors;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Variable;

class EffectBreaksTest {
  private static final List<String> BOTH = List.of("lags", "leads");

  private final Panel panel = Panels.draw("individual", 2500, 6);
  private final Variable y = panel.outcome();
  private final Variable x1 = panel.regressors().get(0);
  private final Variable x2 = panel.regressors().get(1);

  private static double[] statistics(Fit fit) {
    return fit.tests().stream().mapToDouble(Tables.Test::statistic).toArray();
  }

  @Test
  void typedSettingsEqualTheNamedArguments() {
    EffectBreaks typed =
        EffectBreaks.withDefaults()
            .withMoments(MomentSet.LAGS)
            .withMa(1)
            .withMaxLags(2)
            .withCollapse(true);
    Fit named = fit(panel, "moments", "lags", "ma", 1, "max_lags", 2, "collapse", true);
    assertEquals(named.settings(), typed.fit(panel).settings());
    assertEquals(named.estimates(), typed.fit(panel).estimates());
    assertEquals(
        fit(panel, "ma", "auto", "criterion", "hqic").settings(),
        EffectBreaks.withDefaults()
            .withAutoMa()
            .withCriterion(Criterion.HQIC)
            .fit(panel)
            .settings());
  }

  @Test
  void oneStepWithoutBreaksIsTheWithinEstimator() {
    Fit fit = fit(panel, "moments", "no_break", "steps", 1);
    List<Tables.Comparison> within = Panels.compared(fit, "within");
    for (int k = 0; k < 2; k++) {
      assertEquals(within.get(k).estimate(), Panels.slopes(fit)[k], 1e-12);
      assertEquals(within.get(k).stdError(), Panels.errors(fit)[k], 1e-12);
    }
  }

  @Test
  void withinEqualsLeastSquaresOnDummiesWithGaps() {
    int units = 60;
    Panel gapped = Panels.withGaps(Panels.draw("individual", units, 6), 0.06);
    List<double[]> rows = new ArrayList<>();
    for (int cell = 0; cell < 6 * units; cell++) {
      int t = cell % 6;
      int i = cell / 6;
      double[] row = new double[3 + units + 6];
      IntStream.range(0, 3).forEach(v -> row[v] = gapped.modelVariables().get(v).get(t, i));
      row[3 + i] = 1;
      row[3 + units + t] = 1;
      rows.add(Double.isNaN(row[0]) ? new double[row.length] : row);
    }
    SimpleMatrix all = new SimpleMatrix(rows.toArray(double[][]::new));
    SimpleMatrix slopes = all.cols(1, all.getNumCols() - 1).solve(all.getColumn(0));
    List<Tables.Comparison> within = Panels.compared(fit(gapped), "within");
    assertEquals(slopes.get(0), within.get(0).estimate(), 1e-10);
    assertEquals(slopes.get(1), within.get(1).estimate(), 1e-10);
  }

  @Test
  void threadsAndDetailChangeNothing() {
    EffectBreaks defaults = EffectBreaks.withDefaults();
    for (EffectBreaks estimator : List.of(defaults, defaults.withAutoFactors())) {
      Panel gapped = Panels.withGaps(panel, 0.02);
      Fit one = estimator.fit(gapped, Run.onThreads(1), Detail.FULL);
      Fit many = estimator.fit(gapped, Run.onThreads(5), Detail.FULL);
      assertEquals(one.estimates(), many.estimates());
      assertEquals(one.tests(), many.tests());
      assertEquals(one.glance(), many.glance());
      Fit brief = estimator.fit(gapped, Run.onThreads(2), Detail.ESTIMATES);
      assertEquals(one.estimates(), brief.estimates());
      assertEquals(one.verdict(), brief.verdict());
    }
  }

  @Test
  void unitsMixingAndPeriodEffectsChangeNothing() {
    Panel common = Panels.withGaps(Panels.draw("common", 1500, 6), 0.03);
    Variable a = common.regressors().get(0);
    Variable b = common.regressors().get(1);
    Panel changed =
        withRegressors(
                common,
                variable(common, "x1", (t, i) -> 1e-8 * (a.get(t, i) + 40 * t * t)),
                variable(common, "x2", (t, i) -> 1e8 * (b.get(t, i) - 3 * a.get(t, i))))
            .withOutcome(
                variable(common, "y", (t, i) -> 1e4 * (common.outcome().get(t, i) - 90 * t)));
    for (Object[] options :
        new Object[][] {{}, {"collapse", true}, {"factors", 2}, {"factors", 1, "moments", BOTH}}) {
      Fit before = fit(common, options);
      Fit after = fit(changed, options);
      assertEquals(Panels.slopes(before)[1], Panels.slopes(after)[1] * 1e4, 1e-6);
      assertEquals(Panels.errors(before)[1], Panels.errors(after)[1] * 1e4, 1e-6);
      assertArrayEquals(statistics(before), statistics(after), 1e-3);
    }
  }

  @Test
  void entryThatDependsOnTheEffectsIsNoBreak() {
    Panel calm = Panels.draw("none", 20_000, 7);
    Variable size = Panels.noise(calm, 11);
    Panel large = Panels.withEffect(calm, (t, i) -> 5 * size.get(0, i));
    Fit fit =
        fit(
            large.withOutcome(
                variable(
                    calm,
                    "y",
                    (t, i) -> t < 2 * size.get(0, i) ? Double.NaN : large.outcome().get(t, i))));
    assertEquals(1, Panels.slopes(fit)[0], 0.015);
    assertEquals("none", fit.verdict());
  }

  @Test
  void aMissingValueIsAMissingRow() {
    Panels.Cell hole = (t, i) -> (t + i) % 11 == 0 ? Double.NaN : 0;
    Variable holedX1 = variable(panel, "x1", (t, i) -> x1.get(t, i) + hole.at(t, i));
    Variable holedX2 = variable(panel, "x2", (t, i) -> x2.get(t, i) + hole.at(t, i));
    Variable holedY = variable(panel, "y", (t, i) -> y.get(t, i) + hole.at(t, i));
    Fit noRow = fit(withRegressors(panel, holedX1, holedX2).withOutcome(holedY));
    Fit noValue = fit(withRegressors(panel, x1, holedX2));
    assertEquals(noRow.estimates(), noValue.estimates());
    assertEquals(noRow.tests(), noValue.tests());
    assertTrue(Panels.notes(noValue, "for a missing value"));
    assertTrue(Panels.notes(noValue, "for want of a neighbouring period"));
  }

  @Test
  void nothingIsDifferencedAcrossAGapInTime() {
    Periods skipping =
        new Periods(
            "time",
            IntStream.range(0, 6).toArray(),
            new long[] {0, 1, 2, 4, 5, 6},
            List.of("1", "2", "3", "5", "6", "7"),
            List.of());
    Variable jump = Panels.noise(panel, 2);
    Variable shifted = variable(panel, "y", (t, i) -> y.get(t, i) + (t > 2 ? jump.get(0, i) : 0));
    Panel gapped =
        new Panel(
            panel.units(),
            skipping,
            y,
            panel.regressors(),
            List.of(),
            true,
            null,
            null,
            null,
            15000);
    Fit fit = fit(gapped);
    assertEquals(2 * 4 * 3, fit.glance().get("instruments"));
    assertArrayEquals(Panels.slopes(fit), Panels.slopes(fit(gapped.withOutcome(shifted))), 1e-12);
  }

  @Test
  void aLaggedRegressorDrawsOnItsOriginal() {
    Panel large = Panels.draw("individual", 20_000, 7);
    Variable x = large.regressors().get(0);
    Panel withLag = withRegressors(large, Panels.lag(large, x), x, large.regressors().get(1));
    assertArrayEquals(new double[] {0, 1, -0.5}, Panels.slopes(fit(withLag)), 0.04);
    assertArrayEquals(new double[] {0, 1, -0.5}, Panels.slopes(fit(withLag, "steps", 0)), 0.15);
    assertTrue(Panels.warns(fit(withRegressors(panel, Panels.lag(panel, x1))), "shifted in time"));
  }

  @Test
  void sparseDummiesWork() {
    Variable rare = variable(panel, "rare", (t, i) -> i == 4 && t % 3 == 1 ? 1 : 0);
    Variable late = variable(panel, "late", (t, i) -> t > 2 && i % 7 == t ? 1 : 0);
    Fit fit = fit(withRegressors(panel, x1, x2, rare, late));
    assertEquals(1, Panels.slopes(fit)[0], 0.1);
    assertEquals(0, Panels.slopes(fit)[3], 3 * Panels.errors(fit)[3]);
    assertTrue(Panels.warns(fit, "`rare` changes in only 1 unit"));
  }

  @Test
  void residualsAreTheEquationsOwn() {
    Panel gapped = Panels.withGaps(panel, 0.1);
    Fit fit = fit(gapped);
    FittedValues values = FittedValues.of(gapped, fit.predictor(), Run.onThreads(1));
    double[] slopes = Panels.slopes(fit);
    Variable error =
        variable(
            panel,
            "e",
            (t, i) ->
                gapped.outcome().get(t, i) - slopes[0] * x1.get(t, i) - slopes[1] * x2.get(t, i));
    double squares = 0;
    for (int t = 1; t < 6; t++) {
      double[] changes = PlainGmm.column(error, List.of(), t, true);
      double[] expected = Panels.centred(changes);
      for (int i = 0; i < expected.length; i++) {
        assertEquals(expected[i] + 0 * changes[i], values.differencedResidual(t, i), 1e-10);
        squares += expected[i] * expected[i];
      }
    }
    assertEquals(squares, (double) fit.glance().get("ssr"), 1e-6);
    double[] ofUnit = IntStream.range(0, 6).mapToDouble(t -> values.residual(t, 0)).toArray();
    assertEquals(0, Arrays.stream(ofUnit).filter(Double::isFinite).sum(), 1e-10);
  }

  @Test
  void factorResidualsAreOrthogonalToTheFactors() {
    Fit fit = fit(panel, "factors", 2);
    FittedValues values = FittedValues.of(panel, fit.predictor(), Run.onThreads(1));
    double[] products = new double[2];
    fit.table(Tables.FactorValue.class)
        .forEach(row -> products[row.factor() - 1] += row.value() * values.residual(row.time(), 9));
    assertArrayEquals(new double[2], products, 1e-10);
  }

  private static void assertRefused(String words, Panel panel, Object... options) {
    String message = assertThrows(PanelException.class, () -> fit(panel, options)).getMessage();
    assertTrue(message.contains(words), message);
  }

  @Test
  void refusesBadArguments() {
    assertRefused("no argument `alpha`", panel, "alpha", 0.1);
    assertRefused("not \"lag\"", panel, "moments", "lag");
    assertRefused("one name or more", panel, "moments", List.of());
    assertRefused("\"auto\" or a whole number of at least -1", panel, "ma", 0.5);
    assertRefused("0, 1 or 2", panel, "steps", 3);
    assertRefused("simple IV", panel, "steps", 0, "factors", 2);
    assertRefused("no MA order", panel, "moments", "no_break", "ma", 1);
    assertRefused("Add `moments`", panel, "factors", 2, "ma", 1);
    assertRefused("instead of `collapse`", panel, "factors", 2, "collapse", true);
    assertRefused("at least 1", panel, "factors", 0, "moments", BOTH);
    assertRefused("cannot both", panel, "factors", "auto", "ma", "auto", "moments", BOTH);
    assertRefused("too large", panel, "factors", 6);
    assertRefused("has 0 moments for 2 parameters", panel, "ma", 4);
    assertRefused("for a dynamic model", panel, "moments", "outcome_levels");
    assertRefused("there are none", Panels.draw("ar1-none", 99, 5), "moments", "lags");
  }

  @Test
  void refusesBadData() {
    Grouping groups = new Grouping(panel.units(), IntStream.range(0, 2500).toArray());
    assertRefused("`weights`", panel.withWeights(x1));
    assertRefused("`cluster`", panel.withClusters(groups));
    assertRefused("`groups`", panel.withKnownGroups(groups));
    assertRefused("after `|`", panel.withInstruments(panel.regressors()));
    assertRefused("no regressor", withRegressors(panel));
    assertRefused("60 moments and only 60 units", Panels.draw("none", 60, 7));
    assertRefused("`max_lags`", Panels.draw("none", 60, 7), "factors", 2);
    assertRefused("the limit is 500", Panels.draw("none", 3, 501));
    assertRefused("nothing to difference", Panels.draw("none", 1, 5));
    assertRefused("too few: 0", Panels.withGaps(Panels.draw("none", 200, 12), 0.5), "factors", 1);
    assertRefused(
        "does not change", withRegressors(panel, variable(panel, "c", (t, i) -> i * 0.1)));
    assertRefused("same for all", withRegressors(panel, variable(panel, "t", (t, i) -> t * 0.1)));
    assertRefused("linear combination", withRegressors(panel, x1, variable(panel, "b", x1::get)));
    assertRefused("exactly", panel.withOutcome(variable(panel, "y", (t, i) -> x1.get(t, i) + i)));
    Variable once = variable(panel, "once", (t, i) -> t > 2 ? i % 2 : 0);
    assertRefused("slope of `once`", withRegressors(panel, once));
  }
}
