package org.panelbreaks.panel;

import java.util.Arrays;

/** The periods in which each unit has a row, in memory that follows the rows. */
public final class Presence {
  private final int[] ends;
  private final int[] periods;

  /** Cells that can be visited more than once, in any order. */
  public interface Occupied {
    void forEach(Visitor visitor);
  }

  /** Takes one cell that has a row. */
  public interface Visitor {
    void visit(int period, int unit);
  }

  Presence(int units, Occupied cells) {
    ends = new int[units + 1];
    cells.forEach((period, unit) -> ends[unit + 1]++);
    Arrays.parallelPrefix(ends, Integer::sum);
    periods = new int[ends[units]];
    int[] next = ends.clone();
    cells.forEach((period, unit) -> periods[next[unit]++] = period);
    for (int unit = 0; unit < units; unit++) {
      Arrays.sort(periods, ends[unit], ends[unit + 1]);
    }
  }

  int rows(int unit) {
    return ends[unit + 1] - ends[unit];
  }

  int period(int unit, int row) {
    return periods[ends[unit] + row];
  }

  /** Orders units by the power of two of their span's length, and then by its start. */
  int likeness(int unit) {
    if (rows(unit) == 0) {
      return 0;
    }
    int first = period(unit, 0);
    int length = period(unit, rows(unit) - 1) - first + 1;
    return (Integer.SIZE - Integer.numberOfLeadingZeros(length)) * Limits.PERIODS + first;
  }
}
