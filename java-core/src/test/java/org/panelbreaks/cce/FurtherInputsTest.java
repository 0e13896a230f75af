package org.panelbreaks.cce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.cce.DatingTest.dates;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Weights, clusters, trends and known factors, and the slopes by period. */
class FurtherInputsTest {
  private static final CceBreaks DEFAULT = CceBreaks.withDefaults();
  private static final Run SERIAL = Run.onThreads(1);

  /** A draw whose unit i is a copy of another's unit. */
  private static Draw copies(Draw draw, int units, IntUnaryOperator original) {
    Draw more = new Draw(0, units, draw.periods, draw.x.length, 0);
    return more.each(
        (t, i) -> {
          more.y[t][i] = draw.y[t][original.applyAsInt(i)];
          for (int j = 0; j < draw.x.length; j++) {
            more.x[j][t][i] = draw.x[j][t][original.applyAsInt(i)];
          }
        });
  }

  private static Grouping clusters(int units, int count) {
    return new Grouping(
        Labels.counting("region", count), IntStream.range(0, units).map(i -> i % count).toArray());
  }

  private static Variable column(String name, double[][] values) {
    return Variable.of(Term.plain(name), values);
  }

  @Test
  void aUnitOfWeightTwoCountsAsTwoCopiesInOneCluster() {
    Draw draw = new Draw(1, 20, 50, 2, 0).shift(25, 1).gaps(0.05);
    double[][] weights = new double[50][20];
    draw.each((t, i) -> weights[t][i] = i < 7 ? 2 : 1);
    CceBreaks estimator = DEFAULT.withBreaks(1);
    Fit weighted = estimator.fit(draw.panel().withWeights(column("w", weights)));
    Fit copied =
        estimator.fit(copies(draw, 27, i -> i % 20).panel().withClusters(clusters(27, 20)));
    assertArrayEquals(new int[] {25}, dates(weighted));
    assertEquals(copied.breaks().get(0).dateLow(), weighted.breaks().get(0).dateLow());
    assertEquals((double) copied.glance().get("ssr"), (double) weighted.glance().get("ssr"), 1e-8);
    for (int c = 0; c < 4; c++) {
      Interval expected = copied.estimates().get(c).value();
      assertEquals(expected.estimate(), weighted.estimates().get(c).value().estimate(), 1e-10);
      assertEquals(expected.confLow(), weighted.estimates().get(c).value().confLow(), 1e-10);
    }
    List<Tables.PeriodEstimate> periods = copied.table(Tables.PeriodEstimate.class);
    assertEquals(100, periods.size());
    for (int row = 0; row < periods.size(); row++) {
      Tables.PeriodEstimate own = weighted.table(Tables.PeriodEstimate.class).get(row);
      assertEquals(periods.get(row).estimate(), own.estimate(), 1e-9);
      assertEquals(periods.get(row).stdError(), own.stdError(), 1e-9);
    }
  }

  @Test
  void rowsAreWeightedWithinUnitsAndTheErrorIsTheJackknifeOverClusters() {
    Draw draw = new Draw(2, 12, 30, 1, 0);
    double[][] weights = new double[30][12];
    draw.each((t, i) -> weights[t][i] = (1 + i) * (0.2 + draw.rng.uniform()));
    Panel panel = draw.panel().withWeights(column("w", weights)).withClusters(clusters(12, 5));
    Fit fit = DEFAULT.withAverages(false).withBreaks(0).fit(panel);
    double[] sums = new double[6];
    double[] totals = new double[6];
    for (int i = 0; i < 12; i++) {
      SimpleMatrix design = new SimpleMatrix(30, 2);
      SimpleMatrix y = new SimpleMatrix(30, 1);
      double weight = 0;
      for (int t = 0; t < 30; t++) {
        double root = Math.sqrt(weights[t][i]);
        design.setRow(t, 0, root * draw.x[0][t][i], root);
        y.set(t, root * draw.y[t][i]);
        weight += weights[t][i];
      }
      for (int without = 0; without < 6; without++) {
        sums[without] += without == i % 5 ? 0 : weight * design.solve(y).get(0);
        totals[without] += without == i % 5 ? 0 : weight;
      }
    }
    double mean = sums[5] / totals[5];
    double squares =
        IntStream.range(0, 5).mapToDouble(g -> Math.pow(sums[g] / totals[g] - mean, 2)).sum();
    assertEquals(mean, fit.estimates().get(0).value().estimate(), 1e-10);
    assertEquals(0.8 * squares, fit.vcov(0, 0), 1e-12);
    assertEquals(4, fit.df(0));
    assertRefused(
        () -> DEFAULT.fit(panel.withClusters(clusters(12, 1))), "`region`", "one cluster");
  }

  @Test
  void unitsThatMoveTogetherRaiseNoFalseAlarmOnceClustered() {
    int[] alarms = new int[3];
    for (int seed = 0; seed < 40; seed++) {
      Draw draw = new Draw(seed, 30, 40, 1, 0);
      Panel calm = copies(draw, 150, i -> i % 30).panel();
      Panel broken = copies(draw.shift(20, 1.5), 150, i -> i % 30).panel();
      List<Panel> panels =
          List.of(
              calm, calm.withClusters(clusters(150, 30)), broken.withClusters(clusters(150, 30)));
      for (int k = 0; k < 3; k++) {
        alarms[k] += DEFAULT.fit(panels.get(k), SERIAL, Detail.ESTIMATES).breaks().size();
      }
    }
    assertTrue(alarms[0] >= 10 && alarms[1] <= 2 && alarms[2] >= 38, Arrays.toString(alarms));
  }

  @Test
  void aTrendOrAKnownFactorEqualsARegressorOfEachUnit() {
    Draw draw = new Draw(3, 10, 40, 2, 0).shift(20, 1).gaps(0.05);
    draw.each((t, i) -> draw.x[1][t][i] = t).each((t, i) -> draw.y[t][i] += 0.1 * i * t);
    Panel both = draw.panel();
    Panel one = both.withModel(both.regressors().subList(0, 1), List.of(), true);
    CceBreaks estimator = DEFAULT.withAverages(false).withDates(20);
    Interval expected = estimator.fit(both).estimates().get(0).value();
    Panel known = one.withKnownFactors(both.regressors().subList(1, 2));
    for (Fit fit : List.of(estimator.withTrend(true).fit(one), estimator.fit(known))) {
      assertEquals(expected.estimate(), fit.estimates().get(0).value().estimate(), 1e-10);
      assertEquals(expected.stdError(), fit.estimates().get(0).value().stdError(), 1e-10);
      assertFalse(fit.predictor().newPeriods());
    }
    assertRefused(() -> estimator.withTrend(true).fit(both), "`x2` repeats the `trend`");
    assertRefused(
        () -> estimator.fit(one.withKnownFactors(one.regressors())),
        "`x1`",
        "differs between units in 1");
  }

  @Test
  void slopesByPeriodShowABlipAndCoverTheTruth() {
    for (int excluded = 0; excluded < 2; excluded++) {
      Draw draw = new Draw(4, 3000, 40, 1, excluded).shift(20, 1).shift(9, 0.5).shift(10, -0.5);
      List<Tables.PeriodEstimate> periods =
          DEFAULT.withDates(20).fit(draw.gaps(0.05).panel()).table(Tables.PeriodEstimate.class);
      assertEquals(1.5, periods.get(9).estimate(), 0.1);
      long covered =
          periods.stream()
              .filter(
                  row -> Math.abs(row.estimate() - (row.time() < 20 ? 1 : 2)) < 2 * row.stdError())
              .count();
      assertTrue(covered >= 34 && periods.get(0).stdError() < 0.05, covered + " of 39");
    }
  }
}
