package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.BitSet;
import org.panelbreaks.numerics.Run;

/** The rows that lack a unit, period, weight, cluster or known group. */
final class Omissions {
  private final RowIndex index;
  private final Run run;
  private final BitSet blanked = new BitSet();
  private final Omitted omitted;

  Omissions(RowIndex index, String unitName, Periods periods, Run run) {
    this.index = index;
    this.run = run;
    omitted = new Omitted(unitName, periods.name(), index.placed(), new ArrayList<>());
    BitSet unplaced = new BitSet();
    if (index.placed() < index.size()) {
      index.forEachRow(run, (row, period, unit) -> unplaced.set(row, unit < 0));
    }
    count(unplaced, "`" + unitName + "` or `" + periods.name() + "`");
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

  Omitted omitted() {
    return omitted;
  }

  /** Sets aside the rows in which the named column is missing. */
  void setAside(BitSet rows, String name) {
    blanked.or(rows);
    count(rows, "`" + name + "`");
  }

  private void count(BitSet rows, String columns) {
    omitted.lacks().add(new Omitted.Lack(columns, rows.cardinality(), index.first(rows)));
  }
}
