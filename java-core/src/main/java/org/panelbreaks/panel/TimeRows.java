package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.panelbreaks.numerics.Run;

/** Which unit has which value of a time column, as far as a calendar asks. */
public interface TimeRows {
  long rows();

  long units();

  /** Takes the codes in order of time. */
  CalendarVisits visits(int[] order, Run run);

  /** A unit with two rows in this period, or null. */
  Repeat repeat(Periods periods, int period, Run run);

  /**
   * Two rows of one unit in one period.
   *
   * @param unit as a message names it
   * @param rows their places in the table, or null where rows have no order
   */
  record Repeat(String unit, int firstCode, int secondCode, int[] rows) implements Serializable {}

  /** Of a table in memory. */
  static TimeRows of(Key unit, Column timeCodes) {
    return new TimeRows() {
      @Override
      public long rows() {
        return timeCodes.length();
      }

      @Override
      public long units() {
        return unit.labels().size();
      }

      @Override
      public CalendarVisits visits(int[] order, Run run) {
        return CalendarVisits.of(order, unit, timeCodes, run);
      }

      @Override
      public Repeat repeat(Periods periods, int period, Run run) {
        Map<Integer, int[]> earlier = new HashMap<>();
        Repeat[] found = {null};
        CalendarVisits.forEachRow(
            unit,
            timeCodes,
            run,
            (row, owner, code) -> {
              boolean sought = found[0] == null && periods.period(code) == period;
              int[] first = sought ? earlier.putIfAbsent(owner, new int[] {row, code}) : null;
              if (first != null) {
                String name = unit.labels().describe(unit.labels().index(owner));
                found[0] = new Repeat(name, first[1], code, new int[] {first[0], row});
              }
            });
        return found[0];
      }
    };
  }
}
