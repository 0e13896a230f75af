package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** A random panel with one factor and unit slopes near 1, as arrays that a test may change. */
final class Draw {
  final int units;
  final int periods;
  final double[][] y;
  final double[][][] x;
  final double[][][] z;
  final Rng rng;

  /** A change to one cell. */
  interface Cells {
    void visit(int t, int i);
  }

  /** With instruments, the first regressor is endogenous and the others instrument themselves. */
  Draw(long seed, int units, int periods, int regressors, int excluded) {
    this.units = units;
    this.periods = periods;
    rng = Rng.of(seed);
    y = new double[periods][units];
    x = new double[regressors][periods][units];
    z = new double[excluded][periods][units];
    double[] factor = new double[periods];
    for (int t = 0; t < periods; t++) {
      factor[t] = rng.normal();
    }
    for (int i = 0; i < units; i++) {
      double intercept = rng.normal();
      double loading = 1 + 0.5 * rng.normal();
      double slope = 1 + 0.2 * rng.normal();
      for (int t = 0; t < periods; t++) {
        double error = rng.normal();
        for (double[][] instrument : z) {
          instrument[t][i] = factor[t] + rng.normal();
          x[0][t][i] += instrument[t][i] + 0.5 * error / excluded;
        }
        y[t][i] = intercept + loading * factor[t] + error;
        for (double[][] regressor : x) {
          regressor[t][i] += 0.5 + 0.5 * factor[t] + rng.normal();
          y[t][i] += slope * regressor[t][i];
        }
      }
    }
  }

  Draw each(Cells change) {
    for (int t = 0; t < periods; t++) {
      for (int i = 0; i < units; i++) {
        change.visit(t, i);
      }
    }
    return this;
  }

  /** Raises every unit's first slope from this date on. */
  Draw shift(int date, double size) {
    return each((t, i) -> y[t][i] += t >= date ? size * x[0][t][i] : 0);
  }

  Draw gaps(double share) {
    return each((t, i) -> y[t][i] = rng.uniform() < share ? Double.NaN : y[t][i]);
  }

  Panel panel() {
    List<Variable> regressors = variables("x", x);
    List<Variable> instruments = variables("z", z);
    if (z.length > 0) {
      instruments.addAll(regressors.subList(1, x.length));
    }
    return Panel.of(Variable.of(Term.plain("y"), y), regressors, units, periods)
        .withInstruments(instruments);
  }

  static CceSample sample(Panel panel, boolean averages) {
    UnitSource source = MemorySource.of(panel);
    return CceSample.of(source, source.schema(), averages, false, Run.onThreads(2));
  }

  /** One unit of a panel that fits in a tile. */
  static UnitSeries series(CceSample sample, int unit) {
    return sample.reader().on(((MemorySource) sample.source()).tileOf(unit)).read(unit);
  }

  private static List<Variable> variables(String stem, double[][][] columns) {
    List<Variable> variables = new ArrayList<>();
    for (double[][] values : columns) {
      variables.add(Variable.of(Term.plain(stem + (variables.size() + 1)), values));
    }
    return variables;
  }
}
