package org.panelbreaks.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;

/**
 * All that is known of a source without a pass: the model's columns, the calendar and the counts.
 *
 * @param regressors in the formula's order, without the intercept
 * @param instruments the whole list as written, without the intercept; empty for least squares
 * @param intercept whether the formula has one; each estimator decides what that means
 * @param weights analytic weights, or null
 * @param knownFactors series that are meant to be the same for all units
 */
public record Schema(
    Keys keys,
    Periods periods,
    Field outcome,
    List<Field> regressors,
    List<Field> instruments,
    boolean intercept,
    Field weights,
    List<Field> knownFactors)
    implements Serializable {

  /**
   * The columns that say whose each row is.
   *
   * @param rows the rows in the user's table, used or not
   * @param cluster the clusters' column, or null where units are the clusters
   * @param group the known groups' column, or null
   * @param groupLabels the known groups as the user wrote them; empty without any
   */
  public record Keys(
      String unit, int units, long rows, String cluster, String group, List<String> groupLabels)
      implements Serializable {

    public static Keys of(Panel panel) {
      Grouping groups = panel.knownGroups();
      return new Keys(
          panel.units().name(),
          panel.unitCount(),
          panel.rows(),
          panel.clusters() == null ? null : panel.clusters().labels().name(),
          groups == null ? null : groups.labels().name(),
          IntStream.range(0, groups == null ? 0 : groups.labels().size())
              .mapToObj(group -> groups.labels().text(group))
              .toList());
    }

    /** A known group for a message, as in {@code region "North"}. */
    public String describeGroup(int index) {
      return group + " \"" + groupLabels.get(index) + "\"";
    }
  }

  /** Copies the lists. */
  public Schema {
    regressors = List.copyOf(regressors);
    instruments = List.copyOf(instruments);
    knownFactors = List.copyOf(knownFactors);
  }

  /** The same data under another formula. */
  public Schema withModel(Field y, List<Field> x, List<Field> z, boolean constant) {
    return new Schema(keys, periods, y, x, z, constant, weights, knownFactors);
  }

  public Schema withInstruments(List<Field> z) {
    return withModel(outcome, regressors, z, intercept);
  }

  public Schema withIntercept(boolean constant) {
    return withModel(outcome, regressors, instruments, constant);
  }

  /** The same columns and calendar, for a resample. */
  Schema withUnitCount(int units) {
    Keys resized =
        new Keys(keys.unit(), units, keys.rows(), keys.cluster(), keys.group(), keys.groupLabels());
    return new Schema(
        resized, periods, outcome, regressors, instruments, intercept, weights, knownFactors);
  }

  /** The schema of this part of a panel and another together. */
  public Schema plus(Schema other) {
    return new Schema(
        new Keys(
            keys.unit,
            keys.units + other.keys.units,
            keys.rows + other.keys.rows,
            keys.cluster,
            keys.group,
            keys.groupLabels),
        periods,
        outcome.plus(other.outcome),
        plus(regressors, other.regressors),
        plus(instruments, other.instruments),
        intercept,
        weights == null ? null : weights.plus(other.weights),
        plus(knownFactors, other.knownFactors));
  }

  private static List<Field> plus(List<Field> own, List<Field> others) {
    return IntStream.range(0, own.size()).mapToObj(k -> own.get(k).plus(others.get(k))).toList();
  }

  public int unitCount() {
    return keys.units();
  }

  public int periodCount() {
    return periods.size();
  }

  public boolean hasInstruments() {
    return !instruments.isEmpty();
  }

  public boolean hasClusters() {
    return keys.cluster() != null;
  }

  public boolean hasKnownGroups() {
    return keys.group() != null;
  }

  /** The column whose values are the clusters. */
  public String clusterName() {
    return hasClusters() ? keys.cluster() : keys.unit();
  }

  /** The series whose shocks are the model's errors: y where the outcome is y or d(y). */
  public String outcomeLevel() {
    return outcome.term().level();
  }

  /** Whether a column holds the first lag of the outcome or, where that is d(y), of y. */
  public boolean isFirstLag(Field field) {
    return field.term().isFirstLag();
  }

  /** The outcome, then the regressors, then the instruments. */
  public List<Field> modelFields() {
    List<Field> all = new ArrayList<>(List.of(outcome));
    all.addAll(regressors);
    all.addAll(instruments);
    return all;
  }
}
