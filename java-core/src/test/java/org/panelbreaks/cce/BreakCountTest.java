package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.cce.DatingTest.dates;

import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.search.Partition;

/** The test that chooses the number of breaks: its algebra, its level and its power. */
class BreakCountTest {
  private static final Run RUN = Run.onThreads(1);

  /** One side's breaking slopes, their classical covariance and its degrees of freedom. */
  private record Side(SimpleMatrix slopes, SimpleMatrix covariance, int df) {}

  @ParameterizedTest
  @CsvSource({"0, 3", "0.1, 3", "0.1, 2", "0, 1"})
  void theStatisticEqualsRefittingEachSide(double gaps, int breaking) {
    Draw draw = new Draw(1, 8, 70, 3, 0).shift(30, 0.4);
    draw.each((t, i) -> draw.y[t][i] += t > 0 ? 0.3 * draw.y[t - 1][i] : 0).gaps(gaps);
    Panel panel = draw.panel();
    CceSample sample = Draw.sample(panel, true);
    SlopeLayout slopes =
        new SlopeLayout(
            IntStream.range(0, breaking).toArray(), IntStream.range(breaking, 3).toArray());
    ErrorModel errors = ErrorModel.estimate(sample, slopes, Partition.of(70));
    Dense dense = new Dense(panel, true, List.of());
    double statistic = 0;
    for (int unit = 0; unit < 8; unit++) {
      Side left = side(dense, unit, 0, 35, errors.rho(), breaking);
      Side right = side(dense, unit, 35, 70, errors.rho(), breaking);
      SimpleMatrix inverse = left.covariance().plus(right.covariance()).invert();
      SimpleMatrix change = right.slopes().minus(left.slopes());
      double wald = change.dot(inverse.mult(change)) / errors.inflation();
      double spread = 0;
      for (Side side : List.of(left, right)) {
        SimpleMatrix share = inverse.mult(side.covariance());
        spread += share.mult(share).trace() / side.df();
      }
      double fewer = Math.min(left.df(), right.df());
      double imbalance = 1 - 0.5 * fewer / Math.max(left.df(), right.df());
      double bias = 1.4 * Math.sqrt(breaking) * imbalance / (fewer * fewer);
      statistic -=
          2 * Math.log(Tails.fisher(wald / breaking, breaking, breaking / spread)) / (1 + bias);
    }
    StabilityTest.Result result =
        new StabilityTest(sample, slopes, 16).ofBreak(Partition.of(70, 35), 0, false);
    assertEquals(statistic, result.statistic(), 1e-7);
    assertEquals(Tails.chiSquared(statistic, 16), result.pValue(), 1e-8);
  }

  @Test
  void batchesOfLanesChangeNoSum() {
    CceSample sample = Draw.sample(new Draw(9, 25, 60, 2, 0).gaps(0.05).panel(), true);
    ErrorModel errors =
        new ErrorModel(sample.reader(), SlopeLayout.allBreaking(2), Partition.of(60), 0.2, 1);
    int[] cuts = IntStream.rangeClosed(18, 42).toArray();
    double[][] sums = new double[2][2 * cuts.length];
    UnitChows[] batches = {new UnitChows(errors, 1), new UnitChows(errors, 1000)};
    for (int b = 0; b < 2; b++) {
      for (int unit = 0; unit < 25; unit++) {
        batches[b].add(errors.regress(Draw.series(sample, unit), 0), cuts, 0, cuts.length, sums[b]);
      }
      batches[b].flush(sums[b]);
    }
    assertEquals(50, sums[0][cuts.length]);
    assertArrayEquals(sums[0], sums[1], 1e-9);
  }

  @Test
  void aSlopeThatOneSideLacksLeavesTheTest() {
    Draw draw = new Draw(2, 1, 60, 2, 0).shift(30, 0.5);
    CceSample sample =
        Draw.sample(draw.each((t, i) -> draw.x[1][t][i] *= t < 40 ? 0 : 1).panel(), false);
    SlopeLayout first = new SlopeLayout(new int[] {0}, new int[] {1});
    double[] pValues =
        List.of(SlopeLayout.allBreaking(2), first).stream()
            .map(slopes -> new ErrorModel(sample.reader(), slopes, Partition.of(60), 0, 1))
            .mapToDouble(
                errors -> {
                  double[] sums = new double[2];
                  new UnitChows(errors, 1)
                      .add(errors.regress(Draw.series(sample, 0), 0), new int[] {30}, 0, 1, sums);
                  return Math.exp(-sums[0] / 2);
                })
            .toArray();
    assertTrue(pValues[0] > 0 && pValues[0] < 1);
    assertEquals(pValues[1], pValues[0], 1e-9);
  }

  @Test
  void theFastTailEqualsTheLibrarys() {
    for (int p : new int[] {1, 2, 3, 4, 7, 30, 199}) {
      for (double nu : new double[] {7, 7.3, 23.9, 24.1, 180.5, 40_000}) {
        for (double wald = 1e-9; wald < 5000; wald *= 1.7) {
          double expected = Tails.fisher(wald / p, p, nu);
          assertEquals(expected, FisherTail.of(wald, p, nu), 1e-5 * expected);
        }
      }
    }
  }

  @Test
  void serialCorrelationIsEstimatedWithoutItsShortSampleBias() {
    for (double gaps : new double[] {0, 0.1}) {
      Draw draw = new Draw(3, 400, 30, 1, 0);
      draw.each((t, i) -> draw.y[t][i] = draw.rng.normal() + (t > 0 ? 0.6 * draw.y[t - 1][i] : 0));
      CceSample sample = Draw.sample(draw.gaps(gaps).panel(), true);
      ErrorModel errors = ErrorModel.estimate(sample, SlopeLayout.allBreaking(1), Partition.of(30));
      assertEquals(0.6, errors.rho(), 0.04);
    }
  }

  @Test
  void errorsThatGrowWithTheRegressorRaiseFewFalseAlarms() {
    long alarms =
        withBreaks(
            seed -> {
              Draw draw = new Draw(seed, 50, 50, 1, 0);
              return draw.each((t, i) -> draw.y[t][i] += draw.x[0][t][i] * draw.rng.normal());
            });
    assertTrue(alarms <= 8, alarms + " of 100");
  }

  @Test
  void aShortSideRaisesNoFalseAlarmInAVeryWidePanel() {
    CceSample sample = Draw.sample(new Draw(7, 30_000, 70, 3, 0).panel(), true);
    StabilityTest.Result result =
        new StabilityTest(sample, SlopeLayout.allBreaking(3), 16)
            .ofBreak(Partition.of(70, 16), 0, false);
    assertEquals(60_000, result.df());
    // The ratio's standard error is 0.006, and Welch's approximation alone gives about 1.03.
    assertEquals(0.995, result.statistic() / result.df(), 0.015);
  }

  @ParameterizedTest
  @CsvSource({"0.1, true", "0.5, false"})
  void aBreakThatOnlyAWidePanelShowsIsCalledFaint(double jump, boolean faint) {
    Panel panel = new Draw(8, 20_000, 40, 1, 0).shift(20, jump).panel();
    Fit fit = CceBreaks.withDefaults().withDates(20).fit(panel);
    assertTrue(fit.breaks().get(0).pValue() < 0.05);
    assertEquals(faint, fit.notes().stream().anyMatch(note -> note.text().contains("is faint")));
  }

  @Test
  void gapsRaiseFewFalseAlarms() {
    long alarms = withBreaks(seed -> new Draw(seed, 30, 60, 2, 0).gaps(0.15));
    assertTrue(alarms <= 8, alarms + " of 100");
  }

  @ParameterizedTest
  @CsvSource({"1", "8"})
  void narrowPanelsShowAJumpOfEightStandardErrors(int units) {
    double jump = 8 * Math.sqrt(4.0 / units / 400);
    assertTrue(withBreaks(seed -> new Draw(seed, units, 400, 1, 0)) <= 5);
    assertTrue(withBreaks(seed -> new Draw(seed, units, 400, 1, 0).shift(200, jump)) >= 90);
  }

  @Test
  void theNumberIsChosenAndEachBreakHasItsTestAndSet() {
    Panel panel = new Draw(4, 60, 100, 1, 0).shift(25, 1).shift(50, -1).shift(80, 1).panel();
    Fit fit = CceBreaks.withDefaults().fit(panel);
    assertArrayEquals(new int[] {25, 50, 80}, dates(fit));
    for (Tables.Break found : fit.breaks()) {
      assertTrue(found.pValue() < 1e-4);
      assertTrue(found.dateLow() <= found.date() && found.date() <= found.dateHigh());
      assertTrue(found.dateHigh() - found.dateLow() <= 3);
    }
    assertEquals(4, fit.table(Tables.Candidate.class).size());
    assertEquals(2, CceBreaks.withDefaults().withMaxBreaks(2).fit(panel).breaks().size());
  }

  @Test
  void aShorterLeastLengthFindsCloserBreaks() {
    Draw draw = new Draw(5, 40, 160, 1, 0);
    int[] truth = IntStream.range(1, 8).map(j -> 20 * j).toArray();
    IntStream.of(truth).forEach(date -> draw.shift(date, date % 40 == 0 ? -1.5 : 1.5));
    assertArrayEquals(truth, dates(CceBreaks.withDefaults().withMinLength(15).fit(draw.panel())));
  }

  @Test
  void aSearchedDateHasALargerPValueThanTheSameDateGiven() {
    Panel panel = new Draw(6, 40, 60, 1, 0).shift(30, 0.45).panel();
    Fit searched = CceBreaks.withDefaults().withBreaks(1).fit(panel);
    Tables.Break given =
        CceBreaks.withDefaults().withDates(dates(searched)).fit(panel).breaks().get(0);
    assertEquals(SlopesTest.test(searched, "no_break").pValue(), searched.breaks().get(0).pValue());
    assertTrue(searched.breaks().get(0).pValue() > given.pValue());
    assertEquals(Tables.NONE, given.dateLow());
  }

  @Test
  void dateSetsCoverWhereTheDateIsOftenMissed() {
    int exact = 0;
    int covered = 0;
    for (int seed = 0; seed < 100; seed++) {
      Panel panel = new Draw(seed, 20, 40, 1, 0).shift(20, 0.3).panel();
      Tables.Break found = CceBreaks.withDefaults().withBreaks(1).fit(panel).breaks().get(0);
      exact += found.date() == 20 ? 1 : 0;
      covered += found.dateLow() <= 20 && 20 <= found.dateHigh() ? 1 : 0;
    }
    assertTrue(exact < 70 && covered >= 93, exact + " exact, " + covered + " covered");
  }

  private static long withBreaks(LongFunction<Draw> draws) {
    return LongStream.range(0, 100)
        .mapToObj(
            seed -> CceBreaks.withDefaults().fit(draws.apply(seed).panel(), RUN, Detail.ESTIMATES))
        .filter(fit -> !fit.breaks().isEmpty())
        .count();
  }

  private static Side side(Dense dense, int unit, int from, int to, double rho, int breaking) {
    List<Integer> present = IntStream.of(dense.rows(unit)).boxed().toList();
    int[] rows =
        IntStream.range(from, to).filter(t -> present.containsAll(List.of(t - 1, t))).toArray();
    int[] before = IntStream.of(rows).map(t -> t - 1).toArray();
    SimpleMatrix x = design(dense, unit, rows).minus(design(dense, unit, before).scale(rho));
    SimpleMatrix y = dense.outcome(unit, rows).minus(dense.outcome(unit, before).scale(rho));
    SimpleMatrix solution = x.solve(y);
    int df = rows.length - x.getNumCols();
    double variance = Math.pow(y.minus(x.mult(solution)).normF(), 2) / df;
    SimpleMatrix covariance = x.transpose().mult(x).invert().scale(variance);
    return new Side(
        solution.rows(0, breaking), covariance.extractMatrix(0, breaking, 0, breaking), df);
  }

  private static SimpleMatrix design(Dense dense, int unit, int[] rows) {
    return Dense.join(dense.columns(dense.panel().regressors(), unit, rows), dense.controls(rows));
  }
}
