package org.panelbreaks.grouped;

import java.util.List;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;

/**
 * A run of periods with its own grouping, in which each group's slopes are constant.
 *
 * @param to one past the last period
 * @param fit of the units that have enough rows in it
 * @param equations their number, less any unit effects
 * @param tried every number of groups that was considered
 * @param probabilities by lane, where the mixture grouped the units; otherwise null
 */
record Regime(
    int from,
    int to,
    Classification fit,
    long equations,
    double designEffect,
    Option chosen,
    List<Option> tried,
    Kept<double[]> probabilities) {

  /** One number of groups. */
  record Option(Classification fit, double ssr, double criterion) {
    int groups() {
      return fit.groups();
    }
  }

  UnitGroups members() {
    return fit.members();
  }

  int groups() {
    return chosen.groups();
  }

  double ssr() {
    return chosen.ssr();
  }
}
