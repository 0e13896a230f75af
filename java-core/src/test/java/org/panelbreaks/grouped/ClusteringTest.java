package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

class ClusteringTest {
  private static final int GROUPS = 3;

  /** The sizes take each route: products kept, and made anew in several tasks or in one. */
  @ParameterizedTest
  @CsvSource({"60, 8, 0", "60, 8, 3", "9000, 5, 0", "3000, 5, 2"})
  void afterManyMovesTheFitIsEachGroupsOwnRegression(int units, int periods, int from) {
    Rng rng = Rng.of(units, periods);
    double[][] x = new double[periods][units];
    double[][] y = new double[periods][units];
    for (int t = 0; t < periods; t++) {
      for (int i = 0; i < units; i++) {
        x[t][i] = 3 + rng.normal();
        y[t][i] = i % GROUPS * x[t][i] + rng.normal();
      }
    }
    Variable regressor = Variable.of(Term.plain("x"), x);
    Panel panel = Panel.of(Variable.of(Term.plain("y"), y), List.of(regressor), units, periods);
    int[] first = IntStream.range(0, units).map(i -> rng.below(GROUPS)).toArray();
    int[] last = IntStream.range(0, units).map(i -> i % GROUPS).toArray();

    double squares = squaresAfter(panel, from, first, last, Run.onThreads(1));
    assertEquals(plainSquares(x, y, from), squares, 1e-9 * squares);
    assertEquals(squares, squaresAfter(panel, from, first, last, Run.onThreads(3)));
  }

  private static double squaresAfter(Panel panel, int from, int[] first, int[] last, Run run) {
    Model model =
        Model.of(
            MemorySource.of(panel),
            BreakSettings.read(GroupedBreaks.SIGNATURE, Options.none().with("effects", "unit")),
            run);
    UnitSource source = model.source();
    EquationRun equations = EquationRun.of(model.sums(), from, panel.periodCount(), false);
    SquaredResiduals loss = new SquaredResiduals(source, equations, false, run);
    Descent descent = new Descent(loss, loss.fits(GROUPS), groups(source, first, run), 1, run);
    descent.fit();
    descent.assign(groups(source, last, run));
    descent.fit();
    return descent.loss();
  }

  private static UnitGroups groups(UnitSource source, int[] byUnit, Run run) {
    return UnitGroups.of(
        source, GROUPS, tile -> Indices.map(tile.shape().units(), unit -> byUnit[unit]), run);
  }

  private static double plainSquares(double[][] x, double[][] y, int from) {
    double[][] sums = new double[GROUPS][3];
    for (int t = Math.max(from, 1); t < x.length; t++) {
      for (int i = 0; i < x[t].length; i++) {
        double dx = x[t][i] - x[t - 1][i];
        double dy = y[t][i] - y[t - 1][i];
        sums[i % GROUPS][0] += dx * dx;
        sums[i % GROUPS][1] += dx * dy;
        sums[i % GROUPS][2] += dy * dy;
      }
    }
    return Arrays.stream(sums).mapToDouble(s -> s[2] - s[1] * s[1] / s[0]).sum();
  }
}
