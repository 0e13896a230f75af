package org.panelbreaks.gateway;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.held.ClusterWays;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Term;
import org.panelbreaks.panel.TimeRows;

/**
 * A table whose rows stay in other processes, such as Spark's executors. docs/gateway.md has the
 * requests that use one, and the form of an expression.
 */
public interface RemoteTable {
  /**
   * The columns that a fit reads, by name. Those of roles that are not filled are null.
   *
   * @param unit null for one series
   * @param values those that the formula, the weights and the known factors read
   */
  record Columns(
      String unit,
      String time,
      String cluster,
      String secondCluster,
      String knownGroups,
      List<String> values) {}

  /**
   * What a wrapper needs to go on.
   *
   * @param distinct by column, in the order of their codes, the values of the time, the known
   *     groups and any text: numbers or text
   */
  record Survey(long rows, long units, Map<String, List<Object>> distinct) {}

  /** A column of the model, and the expression that makes it. */
  record Entry(Term term, Object expression) implements Serializable {}

  /**
   * The model's columns. The weights may be null.
   *
   * @param timeCodes the code in {@code periods} of each of the survey's times
   */
  record Recipe(
      Periods periods,
      int[] timeCodes,
      Entry outcome,
      List<Entry> regressors,
      List<Entry> instruments,
      boolean intercept,
      Entry weights,
      List<Entry> knownFactors)
      implements Serializable {}

  /**
   * The table, laid out.
   *
   * @param notes on its calendar, its units and the rows that cannot be used
   * @param second null without a second column of clusters
   */
  record Opened(UnitSource source, List<Note> notes, ClusterWays.Second second) {}

  /** Brings each cluster's rows together. It comes first, and once. */
  Survey gather(Columns columns, Run run);

  TimeRows timeRows();

  /** Each factor's values in the rows in which all the other expressions have one. */
  List<double[]> levels(Periods periods, int[] timeCodes, List<?> factors, List<?> others, Run run);

  Opened open(Recipe recipe, Run run);

  /** Takes the finished fit, whose values by row and by unit are still with the tiles. */
  void finish(Fit fit);
}
