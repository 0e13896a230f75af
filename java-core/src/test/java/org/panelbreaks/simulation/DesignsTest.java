package org.panelbreaks.simulation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Refusals;

/** The drawn panels against the dates, shares and moments that the papers state. */
class DesignsTest {
  private static final int MANY = 40_000;

  static Options size(String design, int n, int t) {
    return Options.none().with("design", design).with("n", n).with("t", t);
  }

  static Sample draw(Options arguments) {
    return Setup.of(arguments).draw(0, 0);
  }

  private static double moment(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum / a.length;
  }

  private static double[] path(Truth truth, int group) {
    return Arrays.stream(truth.slopes()[group]).mapToDouble(slopes -> slopes[0]).toArray();
  }

  /** The errors, over sigma = 0.5, of a static design. */
  private static double[][] errors(Sample sample, boolean unitEffects) {
    double[][] x = sample.columns().get("x");
    double[][] errors = new double[x.length][sample.units()];
    for (int i = 0; i < sample.units(); i++) {
      int unit = i;
      double effect = unitEffects ? Arrays.stream(x).mapToDouble(v -> v[unit]).sum() / x.length : 0;
      for (int t = 0; t < x.length; t++) {
        int[] members = sample.truth().membersAt(t);
        double slope = sample.truth().slopes()[members == null ? 0 : members[i]][t][0];
        errors[t][i] = (sample.columns().get("y")[t][i] - slope * x[t][i] - effect) / 0.5;
      }
    }
    return errors;
  }

  @Test
  void qianAndSuBreakAtTheStatedPeriods() {
    Truth still = draw(size("qian-su-1", 5, 6).with("true_breaks", 2)).truth();
    assertArrayEquals(new double[] {1, 1, 1, 0, 1, 1}, path(still, 0));
    Truth dynamic = draw(size("qian-su-1d", 5, 6).with("true_breaks", 2)).truth();
    assertArrayEquals(new double[] {0.3, 0.3, 0.3, 0.7, 0.3, 0.3}, path(dynamic, 0));
    assertArrayEquals(new int[] {12, 24, 36}, draw(size("qian-su-1i", 5, 50)).truth().dates()[0]);
    assertEquals(5, draw(size("qian-su-2i", 5, 200)).truth().dates()[0].length);
  }

  @Test
  void thesesHaveTheStatedGroups() {
    Truth bon = draw(size("bon-1", 50, 10)).truth();
    assertArrayEquals(new double[] {1, 1, 1, 1, 2, 2, 2, 3, 3, 3}, path(bon, 0));
    assertArrayEquals(new double[] {3, 3, 4, 4, 4, 4, 4, 5, 5, 5}, path(bon, 1));
    int[] members = bon.members()[0];
    assertArrayEquals(
        new int[][] {{17, 0, 0}, {0, 17, 0}, {0, 0, 16}},
        FoundGroups.crossTable(members, 3, members));
    Truth wu = draw(size("wu-5", 100, 10)).truth();
    assertArrayEquals(
        new int[][] {{20, 10, 0}, {0, 20, 10}, {10, 0, 30}},
        FoundGroups.crossTable(wu.membersAt(3), 3, wu.membersAt(4)));
  }

  @Test
  void errorsHaveTheStatedMoments() {
    record Expected(String design, double variance, double lagged, double withX) {}
    for (Expected expected :
        List.of(
            new Expected("qian-su-1", 1, 0, 0),
            new Expected("qian-su-2", 1, 0.5, 0),
            new Expected("qian-su-3", 1, 0, 0),
            new Expected("qian-su-6", 1, 0, 0.3),
            new Expected("serial-correlation", 1, 0.8, 0),
            new Expected("unequal-variances", 1.8, 0, 0),
            new Expected("bon-2", 1, 0, 0.3),
            new Expected("wu-4", 1, 0, Math.sqrt(1.0 / 3)),
            new Expected("wu-6", 4.0 / 3, 2.0 / 3, 0))) {
      Sample sample = draw(size(expected.design(), MANY, 6).with("sigma", 0.5));
      double[][] u = errors(sample, !List.of("bon-2", "wu-6").contains(expected.design()));
      assertEquals(expected.variance(), moment(u[4], u[4]), 0.05, expected.design());
      assertEquals(expected.lagged(), moment(u[4], u[3]), 0.03, expected.design());
      sample
          .columns()
          .forEach(
              (name, values) -> {
                if (!name.equals("y")) {
                  double wanted = name.equals("x") ? expected.withX() : 0;
                  assertEquals(wanted, moment(u[4], values[4]), 0.05, expected.design() + name);
                }
              });
    }
  }

  @Test
  void dynamicPanelsStartStationaryAndKeepTheirPeriods() {
    Setup setup = Setup.of(size("qian-su-1d-persistent", MANY, 6).with("sigma", 0.6));
    Panel panel = setup.draw(0, 0).panel(setup.call(Options.none()).formula());
    assertEquals(7, panel.periodCount());
    double[] start = panel.regressors().get(0).at(1);
    assertEquals((0.64 + 0.36) / 0.36 + 25 * 0.04 / 12, moment(start, start), 0.07);
    assertArrayEquals(start, panel.instruments().get(0).at(2));
    assertTrue(Double.isNaN(panel.instruments().get(0).get(1, 0)));
  }

  @Test
  void everyDesignDrawsAtItsSmallestSize() {
    for (Design design : Designs.all()) {
      int breaks = design.breakCounts().stream().max(Integer::compare).orElse(Scenario.FIXED);
      Options arguments = size(design.name(), design.leastUnits(), design.leastPeriods(breaks));
      Sample sample = draw(arguments.with("true_breaks", breaks < 0 ? null : breaks));
      design.calls().forEach(call -> assertTrue(sample.panel(call.formula()).outcome().isFull(0)));
      if (breaks >= 0) {
        assertEquals(breaks, sample.truth().dates()[0].length, design.name());
      }
    }
  }

  @Test
  void noTrueGroupIsEverEmpty() {
    for (Design design : GroupedDesigns.all()) {
      for (int n = design.leastUnits(); n < 40; n++) {
        Truth truth = draw(size(design.name(), n, 6)).truth();
        for (int[] members : truth.members()) {
          assertEquals(truth.groups(), Arrays.stream(members).distinct().count(), design.name());
        }
      }
    }
  }

  @Test
  void streamsDifferBySeedAndReplication() {
    Setup setup = Setup.of(size("qian-su-1", 3, 6));
    double[][] y = setup.draw(1, 2).columns().get("y");
    assertArrayEquals(y, setup.draw(1, 2).columns().get("y"));
    assertFalse(Arrays.deepEquals(y, setup.draw(2, 1).columns().get("y")));
  }

  @Test
  void badSizesNameTheRemedy() {
    assertRefused(size("qian-su", 5, 6), "The designs are qian-su-1, ");
    assertRefused(size("qian-su-1", 5, 4).with("true_breaks", 2), "`t` must be at least 5");
    assertRefused(size("qian-su-1", 5, 9).with("true_breaks", 3), "0 or 1 or 2");
    assertRefused(size("bon-1", 50, 9).with("true_breaks", 1), "Leave `true_breaks` out");
    assertRefused(size("bon-1", 50, 9).with("sigma", 0), "`sigma` must be");
    assertRefused(size("qian-su-1", 40_000_000, 40_000), "Lower `n` or `t`");
  }

  private static void assertRefused(Options arguments, String part) {
    Refusals.assertRefused(() -> Setup.of(arguments), part);
  }
}
