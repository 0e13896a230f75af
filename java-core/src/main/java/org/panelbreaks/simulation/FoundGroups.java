package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;

/**
 * A fit's groups, counted from 0.
 *
 * @param members each unit's group: one row, or one per regime where units change group
 * @param dates the breaks between those rows, as panel periods
 */
record FoundGroups(int[][] members, int[] dates) {
  static FoundGroups of(Fit fit, int units) {
    List<Tables.Membership> rows = fit.table(Tables.Membership.class);
    int regimes = Math.max(1, rows.stream().mapToInt(Tables.Membership::regime).max().orElse(1));
    if (!rows.isEmpty() && rows.size() != regimes * units) {
      throw new IllegalStateException("The fit left some units without a group.");
    }
    int[][] members = new int[regimes][units];
    for (Tables.Membership row : rows) {
      members[Math.max(0, row.regime() - 1)][row.unit()] = row.group() - 1;
    }
    int[] dates =
        regimes == 1 ? new int[0] : fit.breaks().stream().mapToInt(Tables.Break::date).toArray();
    return new FoundGroups(members, dates);
  }

  int[] at(int period) {
    return members[Truth.regimeOf(period, dates)];
  }

  /** Counts the units by true group and found group. Without true groups, all are in one. */
  static int[][] crossTable(int[] truth, int trueGroups, int[] found) {
    int[][] table = new int[trueGroups][Arrays.stream(found).max().orElseThrow() + 1];
    for (int i = 0; i < found.length; i++) {
      table[truth == null ? 0 : truth[i]][found[i]]++;
    }
    return table;
  }
}
