package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.Variable;

/**
 * One drawn panel and its truth.
 *
 * @param presample the leading periods that only supply lags; the truth's periods start after them
 * @param columns each as {@code values[period][unit]}, the presample included
 */
public record Sample(Truth truth, int presample, Map<String, double[][]> columns) {
  /** A sample with only its outcome so far, and no presample. */
  public static Sample of(Truth truth, double[][] y) {
    return new Sample(truth, 0, Map.of(Formula.OUTCOME, y));
  }

  /** This sample with a further column. */
  public Sample with(String name, double[][] values) {
    Map<String, double[][]> more = new LinkedHashMap<>(columns);
    more.put(name, values);
    return new Sample(truth, presample, Collections.unmodifiableMap(more));
  }

  public Sample withPresample(int periods) {
    return new Sample(truth, periods, columns);
  }

  public int units() {
    return columns.get(Formula.OUTCOME)[0].length;
  }

  /** All periods, the presample included. */
  public int periods() {
    return columns.get(Formula.OUTCOME).length;
  }

  /** The panel that the public functions make from these columns and this formula. */
  public Panel panel(Formula formula) {
    Map<String, Variable> made = new HashMap<>();
    Variable outcome = Variable.of(Term.plain(Formula.OUTCOME), columns.get(Formula.OUTCOME));
    List<Variable> regressors = variables(formula.regressors(), made);
    return Panel.of(outcome, regressors, units(), periods())
        .withModel(regressors, variables(formula.instruments(), made), formula.intercept());
  }

  private List<Variable> variables(List<Formula.Lagged> wanted, Map<String, Variable> made) {
    return wanted.stream()
        .map(column -> made.computeIfAbsent(column.term().name(), name -> variable(column)))
        .toList();
  }

  private Variable variable(Formula.Lagged column) {
    double[][] source = columns.get(column.source());
    double[] missing = new double[units()];
    Arrays.fill(missing, Double.NaN);
    double[][] values = new double[source.length][];
    Arrays.setAll(values, t -> t < column.lag() ? missing : source[t - column.lag()]);
    return Variable.of(column.term(), values);
  }
}
