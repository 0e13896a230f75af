package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.panelbreaks.numerics.Run;

/** The rows that lack a unit, period, weight, cluster or known group, and the notes on them. */
final class Omissions {
  private final RowIndex index;
  private final Run run;
  private final BitSet blanked = new BitSet();
  private final List<Note> notes;

  Omissions(RowIndex index, String unitName, Periods periods, Run run) {
    this.index = index;
    this.run = run;
    notes = new ArrayList<>(periods.notes());
    if (index.placed() == 0) {
      throw new PanelException(
          String.format(
              "There are no rows with a value of both `%s` and `%s`. Check the data and any filter"
                  + " on it.",
              unitName, periods.name()));
    }
    if (index.placed() < index.size()) {
      BitSet unplaced = new BitSet();
      index.forEachRow(run, (row, period, unit) -> unplaced.set(row, unit < 0));
      String columns = "`" + unitName + "` or `" + periods.name() + "`";
      note(unplaced.cardinality(), columns, unplaced.nextSetBit(0));
    }
  }

  /** Refuses a negative weight, and sets aside the rows without one. The weights may be null. */
  void checkWeights(Variable weights) {
    if (weights == null) {
      return;
    }
    BitSet missing = new BitSet();
    index.forEachRow(
        run,
        (row, period, unit) -> {
          double weight = unit < 0 ? 0 : weights.get(period, unit);
          if (weight < 0) {
            throw new PanelException(
                String.format(
                    "The weight `%s` is negative in %s: %s. Weights must be zero or more.",
                    weights.name(), index.describe(row), Labels.plain(weight)));
          }
          if (Double.isNaN(weight)) {
            missing.set(row);
          }
        });
    setAside(missing, weights.name());
  }

  /** The outcome, made missing in the rows that were set aside. */
  Variable blank(Variable outcome) {
    return blanked.isEmpty() ? outcome : outcome.without(index.cellsOf(blanked::get, run));
  }

  List<Note> notes() {
    return notes;
  }

  /** Sets aside the rows in which the named column is missing. */
  void setAside(BitSet rows, String name) {
    if (rows.cardinality() == index.placed()) {
      throw new PanelException(
          "`" + name + "` is missing in every row. Fill it in, or fit without it.");
    }
    if (!rows.isEmpty()) {
      blanked.or(rows);
      note(rows.cardinality(), "`" + name + "`", rows.nextSetBit(0));
    }
  }

  private void note(int count, String columns, int firstRow) {
    notes.add(
        Note.info(
            String.format(
                count == 1
                    ? "%s has no value of %s (row %s), and counts as missing."
                    : "%s have no value of %s (the first is row %s), and count as missing.",
                Note.count(count, "row"),
                columns,
                firstRow + 1)));
  }
}
