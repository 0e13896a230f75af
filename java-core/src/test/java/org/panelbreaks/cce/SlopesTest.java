package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.cce.CceBreaks.SlopeFit;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Panel;

/** The units' slopes, their mean and the instruments' checks against dense algebra. */
class SlopesTest {
  private static final int UNITS = 9;

  static Tables.Test test(Fit fit, String name) {
    return fit.tests().stream().filter(row -> row.test().equals(name)).findFirst().orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "BY_REGIME, true, 0, 0, false",
    "WHOLE, true, 0, 0, false",
    "BY_REGIME, false, 0.1, 0, true",
    "WHOLE, true, 0.1, 0, true",
    "BY_REGIME, true, 0.1, 1, false",
    "WHOLE, true, 0, 2, false",
    "BY_REGIME, true, 0, 2, true",
    "WHOLE, false, 0.1, 1, true"
  })
  void slopesEqualTheDenseFit(
      SlopeFit form, boolean averages, double gaps, int excluded, boolean partial) {
    Panel panel = new Draw(1, UNITS, 60, 2, excluded).shift(20, 1).gaps(gaps).panel();
    CceBreaks estimator =
        CceBreaks.withDefaults()
            .withDates(41, 20)
            .withSlopes(form)
            .withAverages(averages)
            .withDebias(false)
            .withTrim(0);
    Fit fit = (partial ? estimator.withBreaking("x1") : estimator).fit(panel);
    Dense dense = new Dense(panel, averages, partial ? List.of("x2") : List.of());
    FittedValues values = FittedValues.of(panel, fit.predictor(), Run.onThreads(1));
    int size = fit.estimates().size();
    SimpleMatrix slopes = new SimpleMatrix(size, UNITS);
    double ssr = 0;
    for (int unit = 0; unit < UNITS; unit++) {
      SimpleMatrix[] own = dense.unitFit(unit, form == SlopeFit.BY_REGIME, 20, 41);
      slopes.setColumn(unit, own[0]);
      ssr += own[1].dot(own[1]);
      int[] rows = dense.rows(unit);
      for (int r = 0; r < rows.length; r++) {
        assertEquals(own[1].get(r), values.residual(rows[r], unit), 1e-9);
      }
    }
    assertEquals(ssr, (double) fit.glance().get("ssr"), 1e-8);
    List<Tables.UnitSlope> table = fit.table(Tables.UnitSlope.class);
    assertEquals(size * UNITS, table.size());
    for (int row = 0; row < table.size(); row++) {
      assertEquals(slopes.get(row % size, table.get(row).unit()), table.get(row).estimate(), 1e-9);
    }
    SimpleMatrix mean = slopes.mult(SimpleMatrix.ones(UNITS, 1)).divide(UNITS);
    SimpleMatrix centred = slopes.minus(mean.mult(SimpleMatrix.ones(1, UNITS)));
    SimpleMatrix covariance = centred.mult(centred.transpose()).divide(UNITS * (UNITS - 1));
    for (int a = 0; a < size; a++) {
      assertEquals(mean.get(a), fit.estimates().get(a).value().estimate(), 1e-9);
      for (int b = 0; b < size; b++) {
        assertEquals(covariance.get(a, b), fit.vcov(a, b), 1e-9);
      }
    }
    int step = partial ? 1 : 2;
    Interval change = fit.table(Tables.Change.class).get(0).value();
    assertEquals(mean.get(step) - mean.get(0), change.estimate(), 1e-9);
    double spread = centred.getRow(step).minus(centred.getRow(0)).normF();
    assertEquals(spread / Math.sqrt(UNITS * (UNITS - 1)), change.stdError(), 1e-9);
    if (partial) {
      assertEquals(change.pValue(), test(fit, "mean_change").pValue(), 1e-9);
      assertEquals(
          List.of("x1.r1", "x1.r2", "x1.r3", "x2"),
          fit.estimates().stream().map(Tables.Estimate::term).toList());
    }
  }

  @Test
  void aTrimmedMeanHasTheWinsorisedError() {
    double[] slopes = {-50, 1, 2, 3, Double.NaN, 4, 5, 6, 7, 9, 400};
    List<UnitFit> units =
        IntStream.range(0, slopes.length)
            .mapToObj(i -> new UnitFit(i, i, 1, null, new double[] {slopes[i]}, null, 0))
            .toList();
    Interval mean = new MeanGroup(units, 0.1).interval(0, 0.95);
    assertEquals(37 / 8.0, mean.estimate(), 1e-12);
    // The winsorised values are 1, 1, 2, ..., 7, 9, 9: their sum is 47 and their squares' 303.
    double error = Math.sqrt((303 - 47 * 4.7) / 9) / (0.8 * Math.sqrt(10));
    assertEquals(error, mean.stdError(), 1e-12);
    assertEquals(37 / 8.0 + 2.364624 * error, mean.confHigh(), 1e-5);
  }

  @Test
  void theFirstStageIsTheMedianUnitsF() {
    Panel panel = new Draw(2, UNITS, 40, 2, 2).panel();
    Dense dense = new Dense(panel, true, List.of());
    int[] rows = IntStream.range(0, 22).toArray();
    double[] strengths = new double[UNITS];
    double j = 0;
    for (int unit = 0; unit < UNITS; unit++) {
      SimpleMatrix x = dense.columns(panel.regressors(), unit, rows);
      SimpleMatrix included = Dense.join(dense.controls(rows), x.getColumn(1));
      SimpleMatrix all =
          Dense.join(included, dense.columns(panel.instruments(), unit, rows).cols(0, 2));
      SimpleMatrix targets = Dense.join(x.getColumn(0), dense.outcome(unit, rows));
      SimpleMatrix before = residualProducts(included, targets);
      SimpleMatrix after = residualProducts(all, targets);
      int df = rows.length - all.getNumCols();
      strengths[unit] = (before.get(0, 0) / after.get(0, 0) - 1) * df / 2;
      SimpleMatrix ratio = after.solve(before);
      double kappa =
          ratio.trace() / 2 - Math.sqrt(Math.pow(ratio.trace() / 2, 2) - ratio.determinant());
      j += (df + 1) * (1 - 1 / kappa);
    }
    Arrays.sort(strengths);
    Fit fit = CceBreaks.withDefaults().withDates(22).fit(panel);
    assertEquals(strengths[UNITS / 2], test(fit, "first_stage_f").statistic(), 1e-8);
    assertEquals(2, test(fit, "first_stage_f").df());
    assertEquals(j, test(fit, "hansen_j").statistic(), 1e-8);
    assertEquals(Tails.chiSquared(j, UNITS), test(fit, "hansen_j").pValue(), 1e-8);
  }

  @Test
  void aRepeatedInstrumentAddsNoDegreeOfFreedom() {
    Draw draw = new Draw(3, UNITS, 40, 1, 3);
    draw.each((t, i) -> draw.z[2][t][i] = draw.z[0][t][i] - 2 * draw.z[1][t][i]);
    Fit fit = CceBreaks.withDefaults().withBreaks(0).fit(draw.panel());
    assertEquals(2, test(fit, "first_stage_f").df());
    assertEquals(UNITS, test(fit, "hansen_j").df());
  }

  @Test
  void theWholeFormUnderstatesAChangeThatByRegimeRecovers() {
    Panel panel = new Draw(4, 300, 50, 1, 0).shift(25, 1).panel();
    CceBreaks estimator = CceBreaks.withDefaults().withDates(25);
    Interval byRegime = estimator.fit(panel).table(Tables.Change.class).get(0).value();
    Interval whole =
        estimator.withSlopes(SlopeFit.WHOLE).fit(panel).table(Tables.Change.class).get(0).value();
    assertEquals(1, byRegime.estimate(), 3 * byRegime.stdError());
    assertTrue(whole.confHigh() < 1);
  }

  private static SimpleMatrix residualProducts(SimpleMatrix design, SimpleMatrix targets) {
    SimpleMatrix residuals = targets.minus(Dense.fit(design, targets));
    return residuals.transpose().mult(residuals);
  }
}
