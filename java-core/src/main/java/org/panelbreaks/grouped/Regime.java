package org.panelbreaks.grouped;

import java.util.List;
import org.panelbreaks.clustering.UnitGroups;

/**
 * A run of periods with its own grouping, in which each group's slopes are constant.
 *
 * @param to one past the last period
 * @param fit of the units that have enough rows in it
 * @param equations their number, less any unit effects
 * @param tried every number of groups that was considered
 */
record Regime(
    int from,
    int to,
    Classification fit,
    long equations,
    double designEffect,
    Option chosen,
    List<Option> tried) {

  /** One number of groups. */
  record Option(int groups, double ssr, double criterion) {}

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
