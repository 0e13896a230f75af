package org.panelbreaks.grouped;

import java.util.List;

/**
 * A run of periods with its own grouping, in which each group's slopes are constant.
 *
 * @param to one past the last period
 * @param grouping of the units that have enough rows in it
 * @param multipliers by group and period, what multiplies each column in a residual
 * @param equations their number, less any unit effects
 * @param tried every number of groups that was considered
 */
record Regime(
    int from,
    int to,
    PackedGroups grouping,
    double[][][] multipliers,
    long equations,
    double designEffect,
    int reached,
    Option chosen,
    List<Option> tried) {

  /** One number of groups. */
  record Option(int groups, double ssr, int coefficients, double criterion) {}

  int groups() {
    return chosen.groups();
  }
}
