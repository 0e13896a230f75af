package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A model's data in memory, with its gaps. A cell with no row and a cell with a missing value look
 * the same: NaN. Use {@link Rows} to lay out a table in long form.
 *
 * @param regressors in the formula's order, without the intercept
 * @param instruments the whole list as written, without the intercept; empty for least squares
 * @param intercept whether the formula has one; each estimator decides what that means
 * @param weights analytic weights, or null
 * @param clusters each unit's cluster, or null where units are the clusters
 * @param knownGroups each unit's known group, or null
 * @param rows the rows in the user's table, used or not
 * @param knownFactors series that are the same for all units
 */
public record Panel(
    Labels units,
    Periods periods,
    Variable outcome,
    List<Variable> regressors,
    List<Variable> instruments,
    boolean intercept,
    Variable weights,
    Grouping clusters,
    Grouping knownGroups,
    long rows,
    List<Variable> knownFactors) {

  /** The intercept's name in results. */
  public static final String INTERCEPT = "(Intercept)";

  /** Copies the lists. */
  public Panel {
    regressors = List.copyOf(regressors);
    instruments = List.copyOf(instruments);
    knownFactors = List.copyOf(knownFactors);
  }

  /** A panel with no known factors. */
  public Panel(
      Labels units,
      Periods periods,
      Variable y,
      List<Variable> x,
      List<Variable> z,
      boolean intercept,
      Variable weights,
      Grouping clusters,
      Grouping groups,
      long rows) {
    this(units, periods, y, x, z, intercept, weights, clusters, groups, rows, List.of());
  }

  /** A panel with an intercept in its formula, whose units and periods count from 1. */
  public static Panel of(Variable outcome, List<Variable> regressors, int units, int periods) {
    return new Panel(
        Labels.counting("unit", units),
        Periods.counting("time", periods),
        outcome,
        regressors,
        List.of(),
        true,
        null,
        null,
        null,
        (long) units * periods);
  }

  /** The same data under another formula. */
  public Panel withModel(List<Variable> x, List<Variable> z, boolean constant) {
    return new Panel(
        units,
        periods,
        outcome,
        x,
        z,
        constant,
        weights,
        clusters,
        knownGroups,
        rows,
        knownFactors);
  }

  public Panel withInstruments(List<Variable> z) {
    return withModel(regressors, z, intercept);
  }

  public Panel withIntercept(boolean constant) {
    return withModel(regressors, instruments, constant);
  }

  public Panel withWeights(Variable w) {
    return with(outcome, w, clusters, knownGroups);
  }

  public Panel withOutcome(Variable y) {
    return with(y, weights, clusters, knownGroups);
  }

  public Panel withClusters(Grouping byUnit) {
    return with(outcome, weights, byUnit, knownGroups);
  }

  public Panel withKnownGroups(Grouping byUnit) {
    return with(outcome, weights, clusters, byUnit);
  }

  public Panel withKnownFactors(List<Variable> series) {
    return new Panel(
        units,
        periods,
        outcome,
        regressors,
        instruments,
        intercept,
        weights,
        clusters,
        knownGroups,
        rows,
        series);
  }

  private Panel with(Variable y, Variable w, Grouping cluster, Grouping group) {
    return new Panel(
        units,
        periods,
        y,
        regressors,
        instruments,
        intercept,
        w,
        cluster,
        group,
        rows,
        knownFactors);
  }

  public int unitCount() {
    return units.size();
  }

  public int periodCount() {
    return periods.size();
  }

  public boolean hasInstruments() {
    return !instruments.isEmpty();
  }

  /** The series whose shocks are the model's errors: y where the outcome is y or d(y). */
  public String outcomeLevel() {
    return outcome.term().level();
  }

  /** Whether a column holds the first lag of the outcome or, where that is d(y), of y. */
  public boolean isFirstLag(Variable variable) {
    return variable.term().isFirstLag();
  }

  /** Marks, by period and unit, the cells where each of these variables has a value. */
  public boolean[][] cellsWith(List<Variable> variables) {
    return Arrays.stream(sharedCellsWith(variables))
        .map(boolean[]::clone)
        .toArray(boolean[][]::new);
  }

  /** The same marks, to be read only: the periods that lack nothing share one array. */
  public boolean[][] sharedCellsWith(List<Variable> variables) {
    boolean[] everyone = new boolean[unitCount()];
    Arrays.fill(everyone, true);
    boolean[][] complete = new boolean[periodCount()][];
    for (int t = 0; t < complete.length; t++) {
      boolean[] cells = everyone;
      for (Variable variable : variables) {
        if (!variable.isFull(t)) {
          cells = cells == everyone ? everyone.clone() : cells;
          double[] values = variable.at(t);
          for (int i = 0; i < cells.length; i++) {
            cells[i] &= !Double.isNaN(values[i]);
          }
        }
      }
      complete[t] = cells;
    }
    return complete;
  }

  /** The outcome, then the regressors, then the instruments. */
  public List<Variable> modelVariables() {
    List<Variable> all = new ArrayList<>(List.of(outcome));
    all.addAll(regressors);
    all.addAll(instruments);
    return all;
  }
}
