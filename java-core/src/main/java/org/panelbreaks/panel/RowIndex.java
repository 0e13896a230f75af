package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.panelbreaks.numerics.Run;

/**
 * Each row's cell on the grid of periods and units. Nothing is kept by row: each pass reads the
 * codes again, which is quicker than filling that much memory.
 */
final class RowIndex {
  private final Key unit;
  private final Periods periods;
  private final Column timeCodes;
  private int placed;

  /** Receives a row with its cell. The unit is -1 where the row lacks a unit or a period. */
  interface RowVisitor {
    void visit(int row, int period, int unit);
  }

  RowIndex(Key unit, Periods periods, Column timeCodes) {
    this.unit = unit;
    this.periods = periods;
    this.timeCodes = timeCodes;
  }

  int size() {
    return timeCodes.length();
  }

  /** After {@link #scatter}, the number of rows that have both a unit and a period. */
  int placed() {
    return placed;
  }

  /** Room for the cells of up to this many rows. */
  RowCells cells(int width) {
    return new RowCells(unit, periods, timeCodes, Math.min(width, size()));
  }

  /** Visits the rows in order, on this thread. */
  void forEachRow(Run run, RowVisitor visitor) {
    forEachBlock(
        run.serial(),
        cells -> {
          for (int k = 0; k < cells.count(); k++) {
            visitor.visit(cells.from() + k, cells.period(k), cells.unit(k));
          }
        });
  }

  private void forEachBlock(Run run, Consumer<RowCells> visitor) {
    run.forRanges(
        size(),
        Column.BLOCK,
        () -> {
          RowCells cells = cells(Column.BLOCK);
          return (from, count) -> visitor.accept(cells.select(from, count));
        });
  }

  /**
   * Lays columns on the grid, by column, period and unit. Refuses an infinite value, and two rows
   * in one cell.
   */
  double[][][] scatter(List<String> names, List<Column> columns, Run run) {
    int units = unit.labels().size();
    double[][][] grids = new double[columns.size()][periods.size()][];
    boolean[][] taken = new boolean[periods.size()][];
    run.forEach(
        taken.length,
        t -> {
          taken[t] = new boolean[units];
          Arrays.stream(grids).forEach(grid -> grid[t] = new double[units]);
        });
    AtomicInteger rows = new AtomicInteger();
    forEachBlock(
        run,
        cells -> {
          rows.addAndGet(mark(cells, taken));
          for (int c = 0; c < grids.length; c++) {
            scatter(names.get(c), cells.read(columns.get(c)), cells, grids[c]);
          }
        });
    placed = rows.get();
    List<Integer> filled = run.map(taken.length, t -> blankUntaken(taken[t], t, grids));
    if (filled.stream().mapToLong(count -> count).sum() < placed) {
      refuseFirstDuplicate(taken, run);
    }
    return grids;
  }

  private static int mark(RowCells cells, boolean[][] taken) {
    int marked = 0;
    for (int k = 0; k < cells.count(); k++) {
      if (cells.unit(k) >= 0) {
        taken[cells.period(k)][cells.unit(k)] = true;
        marked++;
      }
    }
    return marked;
  }

  private void scatter(String name, double[] values, RowCells cells, double[][] grid) {
    for (int k = 0; k < cells.count(); k++) {
      if (cells.unit(k) >= 0) {
        if (Math.abs(values[k]) == Double.POSITIVE_INFINITY) {
          throw infinite(name, cells.from() + k);
        }
        grid[cells.period(k)][cells.unit(k)] = values[k];
      }
    }
  }

  /** Returns the number of the period's cells that have a row. */
  private static int blankUntaken(boolean[] taken, int period, double[][][] grids) {
    int count = taken.length;
    for (int i = 0; i < taken.length; i++) {
      if (!taken[i]) {
        count--;
        for (double[][] grid : grids) {
          grid[period][i] = Double.NaN;
        }
      }
    }
    return count;
  }

  /** Each unit's label in a column that must not vary within units. Marks the rows without one. */
  Grouping grouping(Key key, String role, BitSet missing, Run run) {
    Labels units = unit.labels();
    Labels labels = key.labels();
    int[] ofUnit = new int[units.size()];
    int[] firstRow = new int[units.size()];
    Arrays.fill(ofUnit, -1);
    forEachBlock(
        run.serial(),
        cells -> {
          double[] codes = cells.read(key.codes());
          for (int k = 0; k < cells.count(); k++) {
            int row = cells.from() + k;
            int owner = cells.unit(k);
            int label = codes[k] >= 0 ? labels.index((int) codes[k]) : -1;
            if (owner >= 0 && label < 0) {
              missing.set(row);
            }
            if (owner < 0 || label < 0 || label == ofUnit[owner]) {
              continue;
            }
            if (ofUnit[owner] >= 0) {
              throw new PanelException(
                  String.format(
                      "`%s` varies within %s: it is \"%s\" in row %s and \"%s\" in row %s. A"
                          + " %s must hold whole units, so give each unit one value.",
                      labels.name(),
                      units.describe(owner),
                      labels.text(ofUnit[owner]),
                      firstRow[owner] + 1,
                      labels.text(label),
                      row + 1,
                      role));
            }
            ofUnit[owner] = label;
            firstRow[owner] = row;
          }
        });
    return new Grouping(labels, ofUnit);
  }

  /** The row for a message, as in {@code row 3 (country "Chile", year 1998)}. */
  String describe(int row) {
    RowCells cell = cells(1).select(row, 1);
    String time = periods.name() + " " + periods.label(cell.period(0));
    return "row " + (row + 1) + " (" + unit.labels().describe(cell.unit(0)) + ", " + time + ")";
  }

  /** Each row frees its cell, so one that finds its cell free is a second. */
  private void refuseFirstDuplicate(boolean[][] taken, Run run) {
    forEachRow(
        run,
        (row, period, owner) -> {
          if (owner >= 0) {
            if (!taken[period][owner]) {
              refuseDuplicate(row, period, owner, run);
            }
            taken[period][owner] = false;
          }
        });
  }

  private void refuseDuplicate(int second, int sharedPeriod, int sharedUnit, Run run) {
    forEachRow(
        run,
        (row, period, owner) -> {
          if (owner == sharedUnit && period == sharedPeriod) {
            throw new PanelException(
                String.format(
                    "%s has two rows for period %s (rows %s and %s). Keep one, or aggregate them.",
                    unit.labels().describe(owner), periods.label(period), row + 1, second + 1));
          }
        });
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
