package org.panelbreaks.moments;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

class CrossSectionMeansTest {
  private static final int UNITS = 9000;
  private static final int PERIODS = 5;

  @Test
  void meansAreWeightedAndOverTheCompleteRows() {
    Rng rng = Rng.of(1);
    double[][] y = new double[PERIODS][UNITS];
    double[][] x = new double[PERIODS][UNITS];
    double[][] w = new double[PERIODS][UNITS];
    double[] sums = new double[PERIODS];
    double[] weights = new double[PERIODS];
    for (int t = 0; t < PERIODS; t++) {
      for (int i = 0; i < UNITS; i++) {
        boolean missing = t == 1 || (t > 2 && i % 7 == 3);
        y[t][i] = t + rng.normal();
        x[t][i] = missing ? Double.NaN : i == 300 ? 1 : 0;
        w[t][i] = rng.below(4);
        sums[t] += missing ? 0 : w[t][i] * y[t][i];
        weights[t] += missing ? 0 : w[t][i];
      }
    }
    UnitSource source =
        MemorySource.of(
            Panel.of(column("y", y), List.of(column("x", x)), UNITS, PERIODS)
                .withWeights(column("w", w)));
    Run run = Run.onThreads(2);
    UsableRows rows = UsableRows.of(source, RowNeeds.of(source.schema(), false), run);
    CrossSectionMeans means =
        CrossSectionMeans.of(source, rows, source.schema().modelFields(), run);
    assertEquals(PERIODS - 1, means.of(0).length);
    for (int t = 0; t < rows.periods(); t++) {
      int period = rows.panelPeriod(t);
      assertEquals(sums[period] / weights[period], means.of(0)[t], 1e-12);
    }
    assertFalse(means.belongsToOneUnit(0));
    assertTrue(means.belongsToOneUnit(1));
  }

  private static Variable column(String name, double[][] values) {
    return Variable.of(Term.plain(name), values);
  }
}
