package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.BitSet;
import org.panelbreaks.numerics.Run;

/** Each row's cell on the grid of periods and units, in six bytes a row. */
final class RowIndex {
  static final int BYTES_PER_ROW = Integer.BYTES + Character.BYTES;

  private final Labels units;
  private final Periods periods;
  private final int[] unitOfRow;
  private final char[] periodOfRow;
  private final int placed;

  RowIndex(Key unit, Periods periods, Column timeCodes, Run run) {
    units = unit.labels();
    this.periods = periods;
    unitOfRow = new int[timeCodes.length()];
    periodOfRow = new char[timeCodes.length()];
    unit.codes()
        .forEachBlock(
            run,
            (from, count, codes) -> {
              for (int k = 0; k < count; k++) {
                unitOfRow[from + k] = codes[k] >= 0 ? units.index((int) codes[k]) : -1;
              }
            });
    timeCodes.forEachBlock(
        run,
        (from, count, codes) -> {
          for (int k = 0; k < count; k++) {
            if (codes[k] >= 0) {
              periodOfRow[from + k] = (char) periods.period((int) codes[k]);
            } else {
              unitOfRow[from + k] = -1;
            }
          }
        });
    placed = countDistinctCells();
  }

  int size() {
    return unitOfRow.length;
  }

  /** The number of rows that have both a unit and a period. */
  int placed() {
    return placed;
  }

  /** The row's unit, or -1 where it lacks a unit or a period. */
  int unit(int row) {
    return unitOfRow[row];
  }

  int period(int row) {
    return periodOfRow[row];
  }

  /** Lays a column on the grid, by period and unit. Refuses an infinite value. */
  double[][] scatter(String name, Column column, Run run) {
    double[][] grid = new double[periods.size()][];
    boolean balanced = placed == (long) periods.size() * units.size();
    run.forEach(
        grid.length,
        t -> {
          grid[t] = new double[units.size()];
          if (!balanced) {
            Arrays.fill(grid[t], Double.NaN);
          }
        });
    column.forEachBlock(
        run,
        (from, count, values) -> {
          for (int k = 0; k < count; k++) {
            int unit = unitOfRow[from + k];
            if (unit >= 0) {
              if (Math.abs(values[k]) == Double.POSITIVE_INFINITY) {
                throw infinite(name, from + k);
              }
              grid[periodOfRow[from + k]][unit] = values[k];
            }
          }
        });
    return grid;
  }

  /** Each unit's label in a column that must not vary within units. Marks the rows without one. */
  Grouping grouping(Key key, String role, BitSet missing, Run run) {
    Labels labels = key.labels();
    int[] ofUnit = new int[units.size()];
    int[] firstRow = new int[units.size()];
    Arrays.fill(ofUnit, -1);
    key.codes()
        .forEachBlock(
            run.serial(),
            (from, count, codes) -> {
              for (int row = from; row < from + count; row++) {
                int unit = unitOfRow[row];
                int label = codes[row - from] >= 0 ? labels.index((int) codes[row - from]) : -1;
                if (unit >= 0 && label < 0) {
                  missing.set(row);
                }
                if (unit < 0 || label < 0 || label == ofUnit[unit]) {
                  continue;
                }
                if (ofUnit[unit] >= 0) {
                  throw new PanelException(
                      String.format(
                          "`%s` varies within %s: it is \"%s\" in row %s and \"%s\" in row %s. A"
                              + " %s must hold whole units, so give each unit one value.",
                          labels.name(),
                          units.describe(unit),
                          labels.text(ofUnit[unit]),
                          firstRow[unit] + 1,
                          labels.text(label),
                          row + 1,
                          role));
                }
                ofUnit[unit] = label;
                firstRow[unit] = row;
              }
            });
    return new Grouping(labels, ofUnit);
  }

  /** The row for a message, as in {@code row 3 (country "Chile", year 1998)}. */
  String describe(int row) {
    String time = periods.name() + " " + periods.label(period(row));
    return "row " + (row + 1) + " (" + units.describe(unit(row)) + ", " + time + ")";
  }

  private int countDistinctCells() {
    long[] taken = new long[(int) (((long) units.size() * periods.size() + 63) / 64)];
    int count = 0;
    for (int row = 0; row < unitOfRow.length; row++) {
      if (unitOfRow[row] >= 0) {
        long cell = (long) unitOfRow[row] * periods.size() + periodOfRow[row];
        if ((taken[(int) (cell >>> 6)] & 1L << cell) != 0) {
          throw duplicate(row);
        }
        taken[(int) (cell >>> 6)] |= 1L << cell;
        count++;
      }
    }
    return count;
  }

  private PanelException duplicate(int second) {
    int first = 0;
    while (unit(first) != unit(second) || period(first) != period(second)) {
      first++;
    }
    return new PanelException(
        String.format(
            "%s has two rows for period %s (rows %s and %s). Keep one, or aggregate them.",
            units.describe(unit(second)), periods.label(period(second)), first + 1, second + 1));
  }

  private PanelException infinite(String name, int row) {
    return new PanelException(
        "`"
            + name
            + "` is infinite in "
            + describe(row)
            + ". Look for a log of zero or a division by zero; correct the value, or make it"
            + " missing.");
  }
}
