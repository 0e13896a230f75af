package org.panelbreaks.benchmarks;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Seeded data for the benchmarks. */
public final class Panels {
  private Panels() {}

  /** The design of {@code common} in panels.py: two breaks, with unit and period effects. */
  public static Panel common(int units, int periods, int regressors) {
    Rng rng = Rng.of(1);
    double[] unitEffects = normals(rng, 1, units)[0];
    double[][] y = normals(rng, periods, units);
    double[][][] x = new double[regressors][periods][units];
    for (int t = 0; t < periods; t++) {
      double slope = t >= periods / 3 && t < 2 * periods / 3 ? 1.5 : 1;
      double periodEffect = rng.normal();
      for (int i = 0; i < units; i++) {
        double effects = unitEffects[i] + periodEffect;
        y[t][i] += effects;
        for (double[][] regressor : x) {
          regressor[t][i] = rng.normal() + 0.5 * effects;
          y[t][i] += slope * regressor[t][i];
        }
      }
    }
    List<Variable> variables =
        IntStream.range(0, regressors)
            .mapToObj(j -> Variable.of(Term.plain("x" + (j + 1)), x[j]))
            .toList();
    return Panel.of(Variable.of(Term.plain("y"), y), variables, units, periods);
  }

  /** Standard normal draws. */
  public static double[][] normals(Rng rng, int rows, int columns) {
    double[][] values = new double[rows][columns];
    for (double[] row : values) {
      for (int c = 0; c < columns; c++) {
        row[c] = rng.normal();
      }
    }
    return values;
  }

  /** The core's cross-products, on one thread and with every regressor breaking. */
  public static CrossProducts sums(Panel panel, Effects effects) {
    Run run = Run.onThreads(1);
    UnitSource source = MemorySource.of(panel);
    Regressors regressors = Regressors.of(source.schema(), effects, null, null);
    Equations equations = Equations.of(source, effects, regressors, run);
    return CrossProducts.of(equations, UnitSet.usable(source, equations.rows()), run);
  }
}
