package org.panelbreaks.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Options;

/** The metrics of made-up fits, against values worked out separately. */
class ScoresTest {
  private static Tables.Estimate slope(int group, int start, int end, String name, double value) {
    Interval interval = new Interval(value, 0.1, 0, 0, value - 0.2, value + 0.2);
    return new Tables.Estimate(group, 1, start, end, name, name, interval);
  }

  /** The values by metric, with any group's number appended to the name. */
  private static Map<String, Double> score(Options arguments, Fit.Builder fit) {
    Setup setup = Setup.of(arguments);
    Scores scores = new Scores(Options.none(), Detail.FULL);
    setup.design().score(setup.draw(0, 0), fit.build(), scores);
    Map<String, Double> named = new HashMap<>();
    scores.values().forEach((m, v) -> named.put(m.name() + (m.group() > 0 ? m.group() : ""), v));
    return named;
  }

  @Test
  void aLateBreakInADynamicPanel() {
    Fit.Builder fit =
        Fit.of(Catalogue.signature("common_breaks")).add(new Tables.Break(1, 5, 0, 0, 4, 5));
    for (String name : List.of("l(y)", "x")) {
      fit.add(slope(1, 1, 4, name, 0.3)).add(slope(1, 5, 6, name, 0.7));
    }
    Map<String, Double> got =
        score(DesignsTest.size("qian-su-1d", 4, 6).with("true_breaks", 1), fit);
    assertEquals(1, got.get("right_count"));
    assertEquals(0, got.get("exact_dates"));
    assertEquals(1.0 / 6, got.get("hausdorff"));
    assertEquals(1, got.get("date_coverage"));
    assertEquals(0, got.get("single_date"));
    assertEquals(Math.sqrt(0.16 / 6), got.get("rmse"), 1e-12);
    assertEquals(5.0 / 6, got.get("coverage"), 1e-12);
  }

  @Test
  void hausdorffLooksBothWays() {
    assertEquals(7, BreakScores.hausdorff(new int[] {3}, new int[] {3, 10}));
    assertEquals(7, BreakScores.hausdorff(new int[] {3, 10}, new int[] {3}));
    assertTrue(Double.isNaN(BreakScores.hausdorff(new int[0], new int[] {3})));
  }

  @Test
  void mergedGroupsLeaveOneTrueGroupWithoutAPartner() {
    // Wu's groups are units 0-2, 3-5 and 6-9. The fit has the last as 1, and the others as 2.
    Fit.Builder fit = Fit.of(Catalogue.signature("grouped_breaks"));
    for (int unit = 0; unit < 10; unit++) {
      fit.add(new Tables.Membership(unit, unit < 5 ? 2 : 1, 1, Tables.NONE));
    }
    fit.add(slope(1, 0, 9, "x", 1.5)).add(slope(2, 0, 9, "x", 2));
    fit.add(new Tables.Break(2, 4, 0, 0, 4, 4)).add(new Tables.Break(2, 7, 0, 0, 7, 7));
    Map<String, Double> got = score(DesignsTest.size("wu-1", 10, 10), fit);
    assertEquals(0.3, got.get("misclassified"));
    assertEquals(0, got.get("right_groups"));
    assertEquals(1, got.get("exact_dates1"));
    assertEquals(0, got.get("right_count2"));
    assertEquals(1, got.get("right_count3"));
    assertEquals((4 * 10 + 3 * 3) / 100.0, got.get("coverage"), 1e-12);
  }

  @Test
  void pairingIsTheBestOfAllRelabellings() {
    Options arguments = DesignsTest.size("wu-1", 12, 6);
    int[] truth = DesignsTest.draw(arguments).truth().members()[0];
    for (int seed = 0; seed < 50; seed++) {
      Rng rng = Rng.of(seed);
      int[][] table = new int[3][4];
      Fit.Builder fit = Fit.of(Catalogue.signature("grouped_breaks"));
      for (int unit = 0; unit < truth.length; unit++) {
        int group = rng.below(4);
        table[truth[unit]][group]++;
        fit.add(new Tables.Membership(unit, group + 1, 1, Tables.NONE));
        fit.add(slope(group + 1, 0, 5, "x", 0));
      }
      int best = 0;
      for (int code = 0; code < 64; code++) {
        int a = code % 4;
        int b = code / 4 % 4;
        int c = code / 16;
        if (a != b && b != c && a != c) {
          best = Math.max(best, table[0][a] + table[1][b] + table[2][c]);
        }
      }
      assertEquals(1 - best / 12.0, score(arguments, fit).get("misclassified"), 1e-12);
    }
  }

  @Test
  void regroupingIsScoredOnEachSideOfTheBreak() {
    Options arguments = DesignsTest.size("wu-5", 20, 10);
    int[] before = DesignsTest.draw(arguments).truth().members()[0];
    Fit.Builder fit =
        Fit.of(Catalogue.signature("regrouped_breaks"))
            .add(new Tables.Break(Tables.NONE, 4, 0, 0, 4, 4));
    for (int unit = 0; unit < before.length; unit++) {
      fit.add(new Tables.Membership(unit, before[unit] + 1, 1, 1));
      fit.add(new Tables.Membership(unit, before[unit] + 1, 1, 2));
    }
    double[][] levels = {{5, 3}, {3, 8}, {1.5, 1.5}};
    for (int group = 1; group <= 3; group++) {
      fit.add(slope(group, 0, 3, "x", levels[group - 1][0]));
      fit.add(slope(group, 4, 9, "x", levels[group - 1][1]));
    }
    Map<String, Double> got = score(arguments, fit);
    assertEquals(0, got.get("misclassified_before"));
    assertEquals(0.3, got.get("misclassified_after"));
    assertEquals(1, got.get("exact_dates"));
    assertEquals(1 - 0.3 * 0.6, got.get("coverage"), 1e-12);
  }

  @Test
  void monteCarloErrorsMatchTheSpreadOfRepeatedStudies() {
    int studies = 1500;
    for (Summary summary : Summary.values()) {
      double[] figures = new double[studies];
      double[] errors = new double[studies];
      for (int study = 0; study < studies; study++) {
        double[] values = Series.WHITE.draw(1, 300, Rng.of(study))[0];
        for (int r = 0; summary == Summary.ROOT_MEAN && r < values.length; r++) {
          values[r] *= values[r];
        }
        figures[study] = summary.of(values).value();
        errors[study] = summary.of(values).error();
      }
      double ratio = Summary.MEAN.of(errors).value() / Summary.SPREAD.of(figures).value();
      assertEquals(1, ratio, 0.07, summary.name());
      boolean scale = summary == Summary.ROOT_MEAN || summary == Summary.SPREAD;
      assertEquals(scale ? 1 : 0, Summary.MEAN.of(figures).value(), 0.01, summary.name());
    }
  }
}
