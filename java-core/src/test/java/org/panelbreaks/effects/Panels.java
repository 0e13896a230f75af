package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.simulation.Setup;

/** Panels for the tests, and short ways to read a fit. */
final class Panels {
  private Panels() {}

  interface Cell {
    double at(int period, int unit);
  }

  static Panel draw(String design, int units, int periods) {
    Setup setup = Setup.of(options("design", "kruiniger-" + design, "n", units, "t", periods));
    return setup.draw(1, 0).panel(setup.call(Options.none()).formula());
  }

  static Options options(Object... pairs) {
    Options options = Options.none();
    for (int j = 0; j < pairs.length; j += 2) {
      options = options.with((String) pairs[j], pairs[j + 1]);
    }
    return options;
  }

  static Fit fit(Panel panel, Object... pairs) {
    return EffectBreaks.withDefaults().with(options(pairs)).fit(panel);
  }

  static Variable variable(Panel like, Term term, Cell cell) {
    double[][] values = new double[like.periodCount()][like.unitCount()];
    for (int t = 0; t < values.length; t++) {
      for (int i = 0; i < values[t].length; i++) {
        values[t][i] = cell.at(t, i);
      }
    }
    return Variable.of(term, values);
  }

  static Variable variable(Panel like, String name, Cell cell) {
    return variable(like, Term.plain(name), cell);
  }

  static Variable noise(Panel like, long seed) {
    Rng rng = Rng.of(seed);
    return variable(like, "noise", (t, i) -> rng.normal());
  }

  static Variable lag(Panel panel, Variable of) {
    Term term = new Term("l(" + of.name() + ")", "l", true, of == panel.outcome() ? 1 : 0);
    return variable(panel, term, (t, i) -> t == 0 ? Double.NaN : of.get(t - 1, i));
  }

  static Panel withRegressors(Panel panel, Variable... regressors) {
    return panel.withModel(List.of(regressors), List.of(), true);
  }

  /** The model y ~ l(y) + x1. */
  static Panel dynamic(Panel panel) {
    return withRegressors(panel, lag(panel, panel.outcome()), panel.regressors().get(0));
  }

  /** Blanks the outcome in this share of the cells. */
  static Panel withGaps(Panel panel, double share) {
    Rng rng = Rng.of(7);
    Variable y = panel.outcome();
    return panel.withOutcome(
        variable(panel, "y", (t, i) -> rng.uniform() < share ? Double.NaN : y.get(t, i)));
  }

  /** Adds a further effect to a static design, in the regressors and the outcome alike. */
  static Panel withEffect(Panel panel, Cell effect) {
    Variable x1 = panel.regressors().get(0);
    Variable x2 = panel.regressors().get(1);
    return withRegressors(
            panel,
            variable(panel, "x1", (t, i) -> x1.get(t, i) + effect.at(t, i)),
            variable(panel, "x2", (t, i) -> x2.get(t, i) + 0.5 * effect.at(t, i)))
        .withOutcome(
            variable(panel, "y", (t, i) -> panel.outcome().get(t, i) + 1.75 * effect.at(t, i)));
  }

  static double[] slopes(Fit fit) {
    return fit.estimates().stream().mapToDouble(row -> row.value().estimate()).toArray();
  }

  static double[] errors(Fit fit) {
    return fit.estimates().stream().mapToDouble(row -> row.value().stdError()).toArray();
  }

  static double[] covariance(Fit fit) {
    int size = fit.estimates().size();
    return IntStream.range(0, size * size).mapToDouble(j -> fit.vcov(j / size, j % size)).toArray();
  }

  static List<Tables.Comparison> compared(Fit fit, String estimator) {
    return fit.table(Tables.Comparison.class).stream()
        .filter(row -> row.estimator().equals(estimator))
        .toList();
  }

  static Tables.Test test(Fit fit, String name) {
    return fit.tests().stream().filter(row -> row.test().equals(name)).findFirst().orElseThrow();
  }

  static List<Integer> dates(Fit fit) {
    return Sequence.dates(fit.breaks());
  }

  static boolean warns(Fit fit, String words) {
    return fit.notes().stream().filter(Note::warning).anyMatch(n -> n.text().contains(words));
  }

  static boolean notes(Fit fit, String words) {
    return fit.notes().stream().anyMatch(note -> note.text().contains(words));
  }

  /** The values less their mean, with zeros for NaN. */
  static double[] centred(double[] values) {
    double mean = Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
    return Arrays.stream(values).map(value -> Double.isNaN(value) ? 0 : value - mean).toArray();
  }
}
