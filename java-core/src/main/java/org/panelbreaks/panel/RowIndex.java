package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.panelbreaks.numerics.Run;

/**
 * Each row's period and unit. Nothing is kept by row: each pass reads the codes again, which is
 * quicker than filling that much memory.
 */
final class RowIndex {
  private final Key unit;
  private final Periods periods;
  private final Column timeCodes;
  private final boolean ordered;
  private int placed;

  /** Receives a row with its cell. The unit is -1 where the row lacks a unit or a period. */
  interface RowVisitor {
    void visit(int row, int period, int unit);
  }

  /** Messages give the numbers of rows only if those are {@code ordered}. */
  RowIndex(Key unit, Periods periods, Column timeCodes, boolean ordered) {
    this.ordered = ordered;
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

  /** Arranges the units in tiles, with each of these clusters whole. They may be null. */
  Layout layout(Grouping clusters, Run run) {
    return new Layout(
        unit.labels().size(),
        periods.size(),
        size(),
        clusters == null ? null : clusters.ofUnit(),
        cellsOf(row -> true, run));
  }

  /** The cells of the rows that pass the test. */
  Presence.Occupied cellsOf(IntPredicate testOfRow, Run run) {
    return visitor ->
        forEachRow(
            run,
            (row, period, owner) -> {
              if (owner >= 0 && testOfRow.test(row)) {
                visitor.visit(period, owner);
              }
            });
  }

  /** Lays columns into the tiles. Refuses an infinite value, and two rows in one cell. */
  List<Variable> scatter(List<Term> terms, List<Column> columns, Layout layout, Run run) {
    List<TileShape> shapes = layout.tiles();
    int count = shapes.size();
    double[][][] values = new double[columns.size()][layout.firstSlot(count)][];
    boolean[][] taken = new boolean[layout.firstSlot(count)][];
    run.forEach(
        count,
        k -> {
          int lanes = shapes.get(k).units().length;
          for (double[][] column : values) {
            for (int slot = layout.firstSlot(k); slot < layout.firstSlot(k + 1); slot++) {
              column[slot] = new double[lanes];
            }
          }
          for (int slot = layout.firstSlot(k); slot < layout.firstSlot(k + 1); slot++) {
            taken[slot] = new boolean[lanes];
          }
        });
    List<Variable.Extent> extents =
        Stream.generate(Variable.Extent::new).limit(values.length).toList();
    AtomicInteger rows = new AtomicInteger();
    forEachBlock(
        run,
        cells -> {
          rows.addAndGet(cells.locate(layout, taken));
          for (int c = 0; c < values.length; c++) {
            extents.get(c).add(scatter(terms.get(c), cells.read(columns.get(c)), cells, values[c]));
          }
        });
    placed = rows.get();
    boolean[] whole = new boolean[count];
    AtomicLong filled = new AtomicLong(layout.cells());
    run.forEach(
        count,
        k -> {
          long blank = blankUntaken(taken, layout.firstSlot(k), layout.firstSlot(k + 1), values);
          whole[k] = blank == 0;
          filled.addAndGet(-blank);
        });
    if (filled.get() < placed) {
      refuseFirstDuplicate(taken, layout, run);
    }
    List<Variable> variables = new ArrayList<>();
    for (int c = 0; c < values.length; c++) {
      Variable.Extent extent = extents.get(c);
      variables.add(
          new Variable(
              terms.get(c),
              layout,
              layout.byTile(values[c]),
              extent.magnitude,
              extent.missing,
              extent.missing == 0 ? whole : null));
    }
    return variables;
  }

  private Variable.Extent scatter(Term term, double[] values, RowCells cells, double[][] slots) {
    cells.place(values, slots);
    Variable.Extent extent = new Variable.Extent();
    extent.add(values, cells.count());
    for (int k = 0; extent.magnitude == Double.POSITIVE_INFINITY; k++) {
      if (Double.isInfinite(values[k])) {
        throw infinite(term.name(), cells.from() + k);
      }
    }
    return extent;
  }

  /** Returns the number of cells in a run of slots that have no row. */
  private static long blankUntaken(boolean[][] taken, int from, int to, double[][][] columns) {
    long count = 0;
    for (int slot = from; slot < to; slot++) {
      boolean[] lanes = taken[slot];
      for (int lane = 0; lane < lanes.length; lane++) {
        if (!lanes[lane]) {
          count++;
          for (double[][] column : columns) {
            column[slot][lane] = Double.NaN;
          }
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
              throw Grouping.varies(
                  labels.name(),
                  role,
                  units.describe(owner),
                  "\""
                      + labels.text(ofUnit[owner])
                      + "\" in "
                      + (ordered ? "row " + (firstRow[owner] + 1) : "one row"),
                  "\""
                      + labels.text(label)
                      + "\" in "
                      + (ordered ? "row " + (row + 1) : "another"));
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
    return (ordered ? "row " + (row + 1) : "a row")
        + " ("
        + unit.labels().describe(cell.unit(0))
        + ", "
        + time
        + ")";
  }

  static String pair(int first, int second) {
    return " (rows " + (first + 1) + " and " + (second + 1) + ")";
  }

  /** The first of some rows; -1 if there is none, or rows have no order. */
  int first(BitSet rows) {
    return ordered ? rows.nextSetBit(0) : -1;
  }

  /** Each row frees its cell, so one that finds its cell free is a second. */
  private void refuseFirstDuplicate(boolean[][] taken, Layout layout, Run run) {
    forEachRow(
        run,
        (row, period, owner) -> {
          if (owner >= 0) {
            boolean[] lanes = taken[layout.slot(period, owner)];
            if (!lanes[layout.lane(owner)]) {
              refuseDuplicate(row, period, owner, run);
            }
            lanes[layout.lane(owner)] = false;
          }
        });
  }

  private void refuseDuplicate(int second, int sharedPeriod, int sharedUnit, Run run) {
    if (unit.labels().name().equals(Labels.SERIES)) {
      throw new PanelException(
          String.format(
              "`%s` repeats, so the data are not one series. Give `unit`, the name of the column"
                  + " that holds each row's unit.",
              periods.name()));
    }
    forEachRow(
        run,
        (row, period, owner) -> {
          if (owner == sharedUnit && period == sharedPeriod) {
            throw new PanelException(
                String.format(
                    "%s has two rows for period %s%s. Keep one, or aggregate them.",
                    unit.labels().describe(owner),
                    periods.label(period),
                    ordered ? pair(row, second) : ""));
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
