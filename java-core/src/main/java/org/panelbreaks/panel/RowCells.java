package org.panelbreaks.panel;

/** The cells of a block of a table's rows, read from its codes. It serves one thread. */
public final class RowCells {
  private final Key unit;
  private final Periods periods;
  private final Column timeCodes;
  private final double[] codes;
  private final int[] unitOfRow;
  private final int[] periodOfRow;
  private int[] slotOfRow;
  private int[] laneOfRow;
  private int from;
  private int count;

  RowCells(Key unit, Periods periods, Column timeCodes, int width) {
    this.unit = unit;
    this.periods = periods;
    this.timeCodes = timeCodes;
    codes = new double[width];
    unitOfRow = new int[width];
    periodOfRow = new int[width];
  }

  /** Moves to these rows, up to {@link Column#BLOCK} of them. */
  public RowCells select(int firstRow, int rows) {
    from = firstRow;
    count = rows;
    Labels units = unit.labels();
    unit.codes().read(firstRow, rows, codes);
    for (int k = 0; k < rows; k++) {
      unitOfRow[k] = codes[k] >= 0 ? units.index((int) codes[k]) : -1;
    }
    timeCodes.read(firstRow, rows, codes);
    for (int k = 0; k < rows; k++) {
      if (codes[k] >= 0) {
        periodOfRow[k] = periods.period((int) codes[k]);
      } else {
        unitOfRow[k] = -1;
      }
    }
    return this;
  }

  /** Finds each of these rows' slot and lane, and marks it as taken. Counts those that have one. */
  int locate(Layout layout, boolean[][] taken) {
    if (slotOfRow == null) {
      slotOfRow = new int[codes.length];
      laneOfRow = new int[codes.length];
    }
    int located = 0;
    for (int k = 0; k < count; k++) {
      slotOfRow[k] = unitOfRow[k] < 0 ? -1 : layout.slot(periodOfRow[k], unitOfRow[k]);
      if (slotOfRow[k] >= 0) {
        laneOfRow[k] = layout.lane(unitOfRow[k]);
        taken[slotOfRow[k]][laneOfRow[k]] = true;
        located++;
      }
    }
    return located;
  }

  /** Copies the located rows' values to their cells, and zeroes those of the other rows. */
  void place(double[] values, double[][] slots) {
    int[] slot = slotOfRow;
    int[] lane = laneOfRow;
    for (int k = 0; k < count; k++) {
      if (slot[k] >= 0) {
        slots[slot[k]][lane[k]] = values[k];
      } else {
        values[k] = 0;
      }
    }
  }

  /** The table's row that is this block's row 0. */
  public int from() {
    return from;
  }

  public int count() {
    return count;
  }

  /** The row's unit, or -1 where it lacks a unit or a period. */
  public int unit(int row) {
    return unitOfRow[row];
  }

  public int period(int row) {
    return periodOfRow[row];
  }

  /** A column's values in these rows. The array is overwritten by the next call. */
  double[] read(Column column) {
    column.read(from, count, codes);
    return codes;
  }
}
