package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.List;

/**
 * A run of periods with its own grouping, in which each group's slopes are constant.
 *
 * @param to one past the last period
 * @param units the panel's indices of the units that have enough rows in it
 * @param members each of those units' group, from 0
 * @param multipliers by group and period, what multiplies each column in a residual
 * @param equations their number, less any unit effects
 * @param tried every number of groups that was considered
 */
record Regime(
    int from,
    int to,
    int[] units,
    int[] members,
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

  int[] unitsOf(int group) {
    return Memberships.unitsOf(members, group, units);
  }

  /** The group of each of the panel's units, or -1. */
  int[] byPanelUnit(int unitCount) {
    int[] groups = new int[unitCount];
    Arrays.fill(groups, -1);
    for (int i = 0; i < units.length; i++) {
      groups[units[i]] = members[i];
    }
    return groups;
  }
}
