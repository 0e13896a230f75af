package org.panelbreaks.effects;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.effects.Panels.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

class FactorGmmTest {
  private static final int UNITS = 400;
  private static final int PERIODS = 5;
  private static final int RANK = 2;

  private final Panel panel = Panels.draw("common", UNITS, PERIODS);
  private final SimpleMatrix y = centred(panel.outcome());
  private final SimpleMatrix x1 = centred(panel.regressors().get(0));
  private final SimpleMatrix x2 = centred(panel.regressors().get(1));
  private final SimpleMatrix z = x1.concatColumns(x2).svd(true).getU();

  private static SimpleMatrix centred(Variable variable) {
    SimpleMatrix values = new SimpleMatrix(UNITS, PERIODS);
    for (int t = 0; t < PERIODS; t++) {
      values.setColumn(t, 0, Panels.centred(variable.at(t)));
    }
    return values;
  }

  private static SimpleMatrix stacked(SimpleMatrix matrix) {
    return new SimpleMatrix(matrix.getDDRM().data);
  }

  private SimpleMatrix residuals(SimpleMatrix parameters) {
    return y.minus(x1.scale(parameters.get(0))).minus(x2.scale(parameters.get(1)));
  }

  /** The parameters are the slopes and then A; the basis is U and then V. */
  private SimpleMatrix removed(SimpleMatrix basis, SimpleMatrix parameters) {
    double[] entries = parameters.rows(2, parameters.getNumRows()).getDDRM().data;
    SimpleMatrix a = new SimpleMatrix(PERIODS - RANK, RANK, true, entries);
    return residuals(parameters)
        .mult(basis.cols(RANK, PERIODS).minus(basis.cols(0, RANK).mult(a.transpose())));
  }

  private SimpleMatrix covariance(SimpleMatrix removed) {
    SimpleMatrix moments = new SimpleMatrix(UNITS, removed.getNumCols() * z.getNumCols());
    for (int i = 0; i < UNITS; i++) {
      moments.setRow(i, removed.getRow(i).kron(z.getRow(i)));
    }
    return moments.transpose().mult(moments);
  }

  private static SimpleMatrix influence(SimpleMatrix jacobian, SimpleMatrix weight) {
    SimpleMatrix weighted = jacobian.transpose().mult(weight);
    return weighted.mult(jacobian).solve(weighted);
  }

  /** Step one alternates singular vectors and least squares; step two is Gauss and Newton's. */
  @Test
  void agreesWithAPlainVersion() {
    SimpleMatrix first = new SimpleMatrix(2 + (PERIODS - RANK) * RANK, 1);
    SimpleMatrix turning = null;
    for (int round = 0; round < 300; round++) {
      turning = residuals(first).transpose().mult(z).svd().getU();
      SimpleMatrix small = turning.cols(RANK, PERIODS);
      UnaryOperator<SimpleMatrix> products = v -> stacked(v.mult(small).transpose().mult(z));
      SimpleMatrix design = products.apply(x1).concatColumns(products.apply(x2));
      first.insertIntoThis(0, 0, design.solve(products.apply(y)));
    }
    SimpleMatrix basis = turning;
    UnaryOperator<SimpleMatrix> moments = p -> stacked(removed(basis, p).transpose().mult(z));
    UnaryOperator<SimpleMatrix> weightAt = p -> covariance(removed(basis, p)).invert();
    SimpleMatrix weight = weightAt.apply(first);
    SimpleMatrix second = first;
    for (int round = 0; round < 30; round++) {
      SimpleMatrix jacobian = PlainGmm.derivative(moments, second);
      second = second.minus(influence(jacobian, weight).mult(moments.apply(second)));
    }
    SimpleMatrix left = moments.apply(second);
    SimpleMatrix jacobian = PlainGmm.derivative(moments, second);
    SimpleMatrix firstInfluence =
        influence(PlainGmm.derivative(moments, first), SimpleMatrix.identity(left.getNumRows()));
    SimpleMatrix firstCovariance = firstInfluence.mult(weight.solve(firstInfluence.transpose()));
    SimpleMatrix plain = jacobian.transpose().mult(weight).mult(jacobian).invert();
    SimpleMatrix drift =
        plain
            .mult(jacobian.transpose())
            .mult(PlainGmm.derivative(p -> weightAt.apply(p).mult(left), first))
            .negative();
    SimpleMatrix total = influence(jacobian, weight).plus(drift.mult(firstInfluence));
    SimpleMatrix corrected = total.mult(weight.solve(total.transpose()));

    Fit fit = fit(panel, "factors", RANK);
    assertArrayEquals(second.rows(0, 2).getDDRM().data, Panels.slopes(fit), 1e-6);
    assertArrayEquals(
        corrected.extractMatrix(0, 2, 0, 2).getDDRM().data, Panels.covariance(fit), 1e-8);
    assertEquals(left.dot(weight.mult(left)), Panels.test(fit, "hansen_j").statistic(), 1e-4);
    assertEquals((PERIODS - RANK) * (2 * PERIODS - RANK) - 2, Panels.test(fit, "hansen_j").df());
    Fit oneStep = fit(panel, "factors", RANK, "steps", 1);
    assertArrayEquals(first.rows(0, 2).getDDRM().data, Panels.slopes(oneStep), 1e-6);
    assertArrayEquals(
        firstCovariance.extractMatrix(0, 2, 0, 2).getDDRM().data, Panels.covariance(oneStep), 1e-8);
  }

  @Test
  void noFactorInOneStepIsPooledLeastSquares() {
    SimpleMatrix pooled = stacked(x1).concatColumns(stacked(x2)).solve(stacked(y));
    assertArrayEquals(
        pooled.getDDRM().data, Panels.slopes(fit(panel, "factors", 0, "steps", 1)), 1e-6);
  }

  @ParameterizedTest
  @CsvSource({"1, 2, 5", "0, 3, -1", "-2, 0.5, 0.25"})
  void piOfExample418(double a, double b, double d) {
    SimpleMatrix theta =
        new SimpleMatrix(new double[][] {{1, 1, 1, 1, 1, 1, 1}, {a, a, a, b, b, d, d}}).transpose();
    double h = Math.sqrt(0.5);
    double c = Math.signum(b - d) / Math.hypot(b - d, Math.hypot(d - a, a - b));
    double[][] printed = {
      {h, -h, 0, 0, 0, 0, 0},
      {0, h, -h, 0, 0, 0, 0},
      {0, 0, c * (b - d), 0, c * (d - a), c * (a - b), 0},
      {0, 0, 0, h, -h, 0, 0},
      {0, 0, 0, 0, 0, h, -h}
    };
    for (SimpleMatrix basis : List.of(theta, FactorShapes.normalised(theta.cols(0, 2)))) {
      SimpleMatrix tied = FactorShapes.averaged(basis, new int[] {3, 5});
      List<double[]> pi = FactorShapes.pi(tied);
      assertEquals(printed.length, pi.size());
      for (int row = 0; row < printed.length; row++) {
        assertArrayEquals(printed[row], pi.get(row), 1e-13);
      }
    }
  }

  @Test
  void reportsThetaInThePapersFormAndPiFromItsRegimes() {
    Fit fit = fit(Panels.draw("common", 2000, PERIODS), "factors", RANK);
    SimpleMatrix theta = new SimpleMatrix(PERIODS, RANK);
    fit.table(Tables.FactorValue.class)
        .forEach(v -> theta.set(v.time(), v.factor() - 1, v.value()));
    assertTrue(theta.transpose().mult(theta).isIdentical(SimpleMatrix.identity(RANK), 1e-12));
    assertEquals(0, theta.get(0, 1));
    assertEquals(List.of(2), Panels.dates(fit));
    double h = Math.sqrt(0.5);
    assertArrayEquals(
        new double[] {h, -h, 0, 0, 0, 0, 0, h, -h, 0, 0, 0, 0, h, -h},
        fit.table(Tables.PiEntry.class).stream().mapToDouble(Tables.PiEntry::value).toArray(),
        1e-12);
  }

  @Test
  void combinedModelFindsAFactorBesideIndividualBreaks() {
    Panel individual = Panels.draw("individual", 8000, 7);
    double[] path = {0, 1, 0.5, 2, 1, 1.5, 0};
    Variable loading = Panels.noise(individual, 3);
    Panel both = Panels.withEffect(individual, (t, i) -> path[t] * loading.get(0, i));
    Fit fit = fit(both, "factors", "auto", "moments", List.of("lags", "leads"));
    assertEquals(2, fit.glance().get("factors"));
    assertEquals(1, Panels.slopes(fit)[0], 0.04);
    assertEquals("individual", fit.verdict());
    SimpleMatrix theta = new SimpleMatrix(7, 2);
    fit.table(Tables.FactorValue.class)
        .forEach(v -> theta.set(v.time(), v.factor() - 1, v.value()));
    assertArrayEquals(
        path, theta.mult(theta.transpose()).mult(new SimpleMatrix(path)).getDDRM().data, 0.05);
    for (Fit simpler : List.of(fit(both), fit(both, "factors", 2))) {
      assertTrue(Math.abs(Panels.slopes(simpler)[0] - 1) > 0.1);
    }
  }

  @Test
  void factorsUseTheUnitsWithNoGap() {
    Variable outcome = panel.outcome();
    Panel gapped =
        panel.withOutcome(
            Panels.variable(
                panel, "y", (t, i) -> i >= 300 && t == 1 ? Double.NaN : outcome.get(t, i)));
    Panel size = Panels.draw("common", 300, PERIODS);
    Variable[] kept =
        panel.modelVariables().stream()
            .map(v -> Panels.variable(size, v.name(), v::get))
            .toArray(Variable[]::new);
    Panel cut = Panels.withRegressors(size, Arrays.copyOfRange(kept, 1, 3)).withOutcome(kept[0]);
    Fit fit = fit(gapped, "factors", RANK);
    assertArrayEquals(Panels.slopes(fit(cut, "factors", RANK)), Panels.slopes(fit), 1e-6);
    assertEquals(300, fit.glance().get("units"));
    assertTrue(Panels.notes(fit, "Left out 100 units with a gap"));
  }

  @Test
  void factorsInADynamicModel() {
    Panel autoregression = Panels.draw("ar1-none", 8000, 7);
    Fit fit = fit(autoregression, "factors", 1);
    assertEquals(0.2, Panels.slopes(fit)[0], 3 * Panels.errors(fit)[0]);
    assertTrue(Panels.errors(fit)[0] < 0.02);
    assertEquals(List.of(), Panels.dates(fit));
  }
}
