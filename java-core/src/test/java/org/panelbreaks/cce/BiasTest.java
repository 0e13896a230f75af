package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** The corrections of order 1 / T, against dense algebra and against the truth. */
class BiasTest {
  private static final int UNITS = 6000;
  private static final int PERIODS = 60;
  private static final int BURN_IN = 20;
  private static final CceBreaks AT_THE_MIDDLE =
      CceBreaks.withDefaults().withDates(PERIODS / 2).withAverages(false);

  @ParameterizedTest
  @CsvSource({"1, 1", "3, 1", "2, 2", "4, 2"})
  void eachRegimeHasFullersEstimator(int excluded, int endogenous) {
    Panel drawn = new Draw(1, 7, 60, 2, excluded).shift(22, 1).gaps(0.05).panel();
    Panel panel = drawn.withInstruments(drawn.instruments().subList(0, excluded + 2 - endogenous));
    Dense dense = new Dense(panel, true, List.of());
    Fit fit = CceBreaks.withDefaults().withDates(22).fit(panel);
    assertEquals(28, fit.table(Tables.UnitSlope.class).size());
    for (Tables.UnitSlope slope : fit.table(Tables.UnitSlope.class)) {
      int unit = slope.unit();
      int[] rows =
          IntStream.of(dense.rows(unit)).filter(t -> t < 22 == (slope.regime() == 1)).toArray();
      SimpleMatrix h = dense.controls(rows);
      SimpleMatrix x = dense.columns(panel.regressors(), unit, rows);
      SimpleMatrix y = dense.outcome(unit, rows);
      SimpleMatrix z = Dense.join(h, dense.columns(panel.instruments(), unit, rows));
      SimpleMatrix targets = Dense.join(x.cols(0, endogenous), y);
      SimpleMatrix included = Dense.join(h, x.cols(endogenous, 2));
      double liml =
          left(z, targets).solve(left(included, targets)).eig().getEigenvalues().stream()
              .mapToDouble(value -> value.real)
              .min()
              .orElseThrow();
      double k = liml - 1.0 / (rows.length - z.getNumCols());
      SimpleMatrix design = Dense.join(x, h);
      SimpleMatrix weighted = design.minus(design.minus(Dense.fit(z, design)).scale(k)).transpose();
      SimpleMatrix solution = weighted.mult(design).solve(weighted.mult(y));
      assertEquals(solution.get("x1".equals(slope.variable()) ? 0 : 1), slope.estimate(), 1e-7);
    }
  }

  private static SimpleMatrix left(SimpleMatrix design, SimpleMatrix targets) {
    SimpleMatrix residuals = targets.minus(Dense.fit(design, targets));
    return residuals.transpose().mult(residuals);
  }

  /** The outcome's lags have slopes 0.5 and then 0.3, and -0.2 throughout. */
  @ParameterizedTest
  @CsvSource({"plain", "instrumented", "gaps", "weights", "differenced", "partial"})
  void aLaggedOutcomeLeavesNoBias(String kind) {
    Rng rng = Rng.of(3);
    double[][] y = new double[BURN_IN + PERIODS][UNITS];
    double[][] x = new double[y.length][UNITS];
    double[][] z = new double[y.length][UNITS];
    double[][] w = new double[y.length][UNITS];
    for (int t = 2; t < y.length; t++) {
      for (int i = 0; i < UNITS; i++) {
        w[t][i] = "weights".equals(kind) ? 1 + rng.below(3) : 1;
        double error = rng.normal() / Math.sqrt(w[t][i]);
        z[t][i] = 2 * rng.normal();
        x[t][i] = z[t][i] + ("instrumented".equals(kind) ? error : 0) + rng.normal();
        double slope = t < BURN_IN + PERIODS / 2 ? 0.5 : 0.3;
        y[t][i] = i % 3 + slope * y[t - 1][i] - 0.2 * y[t - 2][i] + 0.3 * x[t][i] + error;
      }
    }
    Variable first = column(Term.laggedOutcome("y", 1), (t, i) -> y[t - 1][i]);
    Variable second = column(Term.laggedOutcome("y", 2), (t, i) -> y[t - 2][i]);
    Variable regressor = column(Term.plain("x"), (t, i) -> x[t][i]);
    double missing = "gaps".equals(kind) ? 0.1 : 0;
    Variable outcome =
        column(Term.plain("y"), (t, i) -> rng.uniform() < missing ? Double.NaN : y[t][i]);
    double truth = 0.5;
    if ("differenced".equals(kind)) {
      outcome = column(new Term("d(y)", "d(y)", true, 0, 0, "y"), (t, i) -> y[t][i] - y[t - 1][i]);
      first = first.as(new Term("l(y)", "l(y)", true, 0, 1, null));
      second =
          column(
              new Term("l(d(y))", "l(d(y))", true, 1, 1, null),
              (t, i) -> y[t - 1][i] - y[t - 2][i]);
      truth = 0.5 - 0.2 - 1;
    }
    Panel panel = Panel.of(outcome, List.of(first, second, regressor), UNITS, PERIODS);
    if ("instrumented".equals(kind)) {
      panel =
          panel.withInstruments(List.of(column(Term.plain("z"), (t, i) -> z[t][i]), first, second));
    }
    panel =
        "weights".equals(kind)
            ? panel.withWeights(column(Term.plain("w"), (t, i) -> w[t][i]))
            : panel;
    CceBreaks estimator =
        "partial".equals(kind) ? AT_THE_MIDDLE.withBreaking("l(y)") : AT_THE_MIDDLE;
    double plain = firstSlope(estimator.withDebias(false), panel) - truth;
    double corrected = firstSlope(estimator, panel) - truth;
    // The mean's standard error is 0.002.
    assertTrue(plain < -0.015 && Math.abs(corrected) < 0.006, plain + " became " + corrected);
  }

  @Test
  void aTermThatOnlyHoldsTheLagIsNotCorrectedAndSaysSo() {
    Draw draw = new Draw(4, 20, 40, 1, 0);
    for (double factor : new double[] {1, 2}) {
      draw.each((t, i) -> draw.x[0][t][i] = t == 0 ? Double.NaN : factor * draw.y[t - 1][i]);
      Panel panel = draw.panel();
      Variable lag = panel.regressors().get(0).as(Term.laggedOutcome("y", 1));
      panel = panel.withModel(List.of(lag), List.of(), true);
      CceBreaks estimator = CceBreaks.withDefaults().withBreaks(0);
      boolean warned = estimator.fit(panel).notes().toString().contains("short-regime bias");
      assertEquals(factor == 2, warned);
      assertEquals(
          warned, firstSlope(estimator, panel) == firstSlope(estimator.withDebias(false), panel));
    }
  }

  @Test
  void aWidePanelsInstrumentedSlopesAreCentredOnTheTruth() {
    Draw draw = new Draw(5, UNITS, PERIODS, 1, 2);
    draw.each(
        (t, i) -> {
          double error = draw.rng.normal();
          draw.x[0][t][i] = draw.z[0][t][i] + draw.z[1][t][i] + error + draw.rng.normal();
          draw.y[t][i] = draw.x[0][t][i] + 2 * error;
        });
    Panel panel = draw.panel();
    Panel exact = panel.withInstruments(panel.instruments().subList(0, 1));
    for (Panel model : List.of(panel, exact)) {
      Interval slope =
          AT_THE_MIDDLE.fit(model, Run.onThreads(2), Detail.ESTIMATES).estimates().get(0).value();
      assertEquals(1, slope.estimate(), 3 * slope.stdError());
    }
    assertFalse(firstSlope(AT_THE_MIDDLE.withDebias(false).withTrim(0), exact) > 0.99);
  }

  private static double firstSlope(CceBreaks estimator, Panel panel) {
    return estimator
        .fit(panel, Run.onThreads(2), Detail.ESTIMATES)
        .estimates()
        .get(0)
        .value()
        .estimate();
  }

  private static Variable column(Term term, ToDoubleBiFunction<Integer, Integer> cell) {
    double[][] values = new double[PERIODS][UNITS];
    for (int t = 0; t < PERIODS; t++) {
      for (int i = 0; i < UNITS; i++) {
        values[t][i] = cell.applyAsDouble(BURN_IN + t, i);
      }
    }
    return Variable.of(term, values);
  }
}
