package org.panelbreaks.common;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.Variable;

/** Units that are each seen for a few of many periods, against the same data on a full grid. */
class SparsePanelTest {
  private static final int PERIODS = 60;
  private static final int SEEN = 5;
  private static final int DATE = 25;

  /** Unit 0 is alone in the first period. With clusters, neighbours in time share one. */
  private static Panel sparse(int units, boolean clustered, boolean instrumented) {
    Rng rng = Rng.of(1);
    int count = units * SEEN;
    double[] days = column(count, r -> r % SEEN + (r < SEEN ? 0 : 1 + r / SEEN % (PERIODS - SEEN)));
    double[] z = column(count, r -> rng.normal());
    double[] x = column(count, r -> 30 + z[r] + 0.3 * rng.normal());
    double[] w = column(count, r -> rng.normal());
    double[] y = column(count, r -> (days[r] < DATE ? 1 : 2) * x[r] + w[r] + rng.normal());
    Rows.Builder rows =
        Rows.of(Key.of("unit", column(count, r -> r / SEEN)), "day", days)
            .outcome("y", y)
            .regressor("x", x)
            .regressor("w", w);
    if (instrumented) {
      rows.instrument("z", z).instrument("w", w);
    }
    if (clustered) {
      rows.cluster(Key.of("site", column(count, r -> r / SEEN % (11 * (PERIODS - SEEN)))));
    }
    return rows.layOut().panel();
  }

  private static double[] column(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }

  private static Panel onGrid(Panel panel) {
    return panel
        .withOutcome(onGrid(panel, List.of(panel.outcome())).get(0))
        .withModel(onGrid(panel, panel.regressors()), onGrid(panel, panel.instruments()), true);
  }

  private static List<Variable> onGrid(Panel panel, List<Variable> variables) {
    return variables.stream().map(v -> Draws.mapped(panel, v, value -> value)).toList();
  }

  @Property(tries = 64, seed = "1")
  void tilesOfFewPeriodsGiveTheFitOfTheFullGrid(
      @ForAll Effects effects,
      @ForAll boolean clustered,
      @ForAll boolean instrumented,
      @ForAll boolean partial,
      @ForAll boolean jackknife) {
    Panel panel = sparse(1500, clustered, instrumented);
    Panel grid = onGrid(panel);
    assertTrue(MemorySource.of(panel).tileOf(700).slots() < PERIODS / 2);
    assertEquals(PERIODS, MemorySource.of(grid).tileOf(700).slots());
    CommonBreaks all =
        CommonBreaks.withDefaults()
            .withEffects(effects)
            .withBreaks(1)
            .withVcov(jackknife ? Vcov.JACKKNIFE : Vcov.CLUSTER);
    CommonBreaks procedure = partial ? all.withBreaking("x") : all;
    Fit found = procedure.fit(panel);
    assertEquals(DATE, found.breaks().get(0).date());
    assertSameFit(procedure.fit(grid), found);
  }

  private static void assertSameFit(Fit expected, Fit found) {
    double[] wanted = numbers(expected);
    double[] numbers = numbers(found);
    assertEquals(wanted.length, numbers.length);
    for (int k = 0; k < wanted.length; k++) {
      double slack = Double.isNaN(wanted[k]) ? 0 : 1e-6 * Math.max(1e-3, Math.abs(wanted[k]));
      assertEquals(wanted[k], numbers[k], slack, "number " + k);
    }
  }

  private static double[] numbers(Fit fit) {
    DoubleStream.Builder all = DoubleStream.builder().add((Double) fit.glance().get("ssr"));
    fit.estimates().forEach(row -> all.add(row.value().estimate()).add(row.value().stdError()));
    fit.breaks().forEach(row -> all.add(row.statistic()).add(row.dateLow()).add(row.dateHigh()));
    fit.tests().forEach(row -> all.add(row.statistic()));
    fit.table(Tables.PeriodEstimate.class).forEach(r -> all.add(r.estimate()).add(r.stdError()));
    return all.build().toArray();
  }
}
