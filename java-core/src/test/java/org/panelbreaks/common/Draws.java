package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/** Seeded panels for tests. */
public final class Draws {
  private Draws() {}

  /** A value for each period and unit. */
  public interface Cell {
    double at(int t, int unit);
  }

  /** The true slope of a regressor. */
  public interface Slope {
    double at(int t, int unit, int regressor);
  }

  public static Variable variable(String name, int units, int periods, Cell cell) {
    double[][] values = new double[periods][units];
    for (int t = 0; t < periods; t++) {
      for (int i = 0; i < units; i++) {
        values[t][i] = cell.at(t, i);
      }
    }
    return Variable.of(Term.plain(name), values);
  }

  /** y = x'b + sigma u, with regressors x0, x1, ... */
  public static Panel panel(
      int units, int periods, int size, double sigma, long seed, Slope slope) {
    Rng rng = Rng.of(seed);
    List<Variable> x = new ArrayList<>();
    for (int j = 0; j < size; j++) {
      x.add(variable("x" + j, units, periods, (t, i) -> rng.normal()));
    }
    Variable y =
        variable(
            "y",
            units,
            periods,
            (t, i) -> {
              double sum = sigma * rng.normal();
              for (int j = 0; j < size; j++) {
                sum += slope.at(t, i, j) * x.get(j).get(t, i);
              }
              return sum;
            });
    return Panel.of(y, x, units, periods);
  }

  /** Adds a noisy copy of each regressor as its instrument, and one more for the first. */
  public static Panel instrumented(Panel panel, long seed) {
    Rng rng = Rng.of(seed, 1);
    List<Variable> z = new ArrayList<>();
    for (int j = 0; j <= panel.regressors().size(); j++) {
      Variable x = panel.regressors().get(j % panel.regressors().size());
      z.add(like(panel, "z" + j, (t, i) -> x.get(t, i) + 0.5 * rng.normal()));
    }
    return panel.withInstruments(z);
  }

  public static Panel withGaps(Panel panel, double share, long seed) {
    Rng rng = Rng.of(seed, 2);
    return withOutcome(
        panel, (t, i) -> rng.uniform() < share ? Double.NaN : panel.outcome().get(t, i));
  }

  public static Panel withOutcome(Panel panel, Cell cell) {
    return panel.withOutcome(like(panel, "y", cell));
  }

  /** Adds to the outcome. */
  public static Panel plus(Panel panel, Cell extra) {
    return withOutcome(panel, (t, i) -> panel.outcome().get(t, i) + extra.at(t, i));
  }

  public static Variable like(Panel panel, String name, Cell cell) {
    return variable(name, panel.unitCount(), panel.periodCount(), cell);
  }

  public static Variable mapped(Panel panel, Variable variable, DoubleUnaryOperator map) {
    return like(panel, variable.name(), (t, i) -> map.applyAsDouble(variable.get(t, i)));
  }

  /** Labels units in turn with 0 to count - 1. */
  public static Grouping inTurn(Panel panel, int count) {
    int[] labels = new int[panel.unitCount()];
    Arrays.setAll(labels, unit -> unit % count);
    return new Grouping(Labels.counting("label", count), labels);
  }
}
