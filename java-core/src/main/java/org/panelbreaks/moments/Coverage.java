package org.panelbreaks.moments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.LeftOut;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

/**
 * Which unit takes part in which period's equation: it must have all that the equation needs. The
 * model's periods are those that some equation touches, and count from 0.
 */
public final class Coverage {
  private final Panel panel;
  private final boolean differenced;
  private final List<Variable> needed = new ArrayList<>();
  private final int[] periods;
  private final boolean[][] taking;
  private final int[] periodCounts;
  private final int[] unitCounts;
  private long completeRows;
  private long weightless;

  /** Takes its periods from {@code like}, unless that is null. */
  Coverage(Panel panel, boolean differenced, Coverage like) {
    this.panel = panel;
    this.differenced = differenced;
    List<Variable> laterOnly = new ArrayList<>();
    needed.add(panel.outcome());
    needed.addAll(panel.regressors());
    for (Variable instrument : panel.instruments()) {
      (differenced && instrument.term().shifted() ? laterOnly : needed).add(instrument);
    }
    if (panel.weights() != null) {
      needed.add(panel.weights());
    }
    boolean[][] cells = panel.sharedCellsWith(needed);
    unitCounts = new int[panel.unitCount()];
    int[] counts = new int[cells.length + 1];
    int wholePeriods = 0;
    // Going backward, a period's cells can turn into its equations once the next has read them.
    for (int t = cells.length - 1; t >= 0; t--) {
      boolean whole = isFull(needed, t);
      completeRows += whole ? unitCounts.length : count(cells[t]);
      if (whole && losesNobody(t, laterOnly)) {
        counts[t] = unitCounts.length;
        wholePeriods++;
        continue;
      }
      restrict(cells, t, laterOnly);
      counts[t] = count(cells[t]);
      for (int i = 0; i < unitCounts.length; i++) {
        unitCounts[i] += cells[t][i] ? 1 : 0;
      }
    }
    for (int i = 0; i < unitCounts.length; i++) {
      unitCounts[i] += wholePeriods;
    }
    periods =
        like != null
            ? like.periods
            : IntStream.range(0, cells.length)
                .filter(t -> counts[t] > 0 || (differenced && counts[t + 1] > 0))
                .toArray();
    taking = IntStream.of(periods).mapToObj(t -> cells[t]).toArray(boolean[][]::new);
    periodCounts = IntStream.of(periods).map(t -> counts[t]).toArray();
  }

  private static boolean isFull(List<Variable> variables, int t) {
    return variables.stream().allMatch(variable -> variable.isFull(t));
  }

  /** Whether it is plain, without a look at the cells, that {@link #restrict} changes nothing. */
  private boolean losesNobody(int t, List<Variable> laterOnly) {
    return panel.weights() == null
        && isFull(laterOnly, t)
        && (!differenced || (panel.periods().follows(t) && isFull(needed, t - 1)));
  }

  private void restrict(boolean[][] cells, int t, List<Variable> laterOnly) {
    boolean[] row = cells[t].clone();
    cells[t] = row;
    if (differenced) {
      boolean[] before = panel.periods().follows(t) ? cells[t - 1] : new boolean[row.length];
      for (int i = 0; i < row.length; i++) {
        row[i] &= before[i];
      }
    }
    for (Variable variable : laterOnly) {
      double[] values = variable.at(t);
      for (int i = 0; i < row.length; i++) {
        row[i] &= !Double.isNaN(values[i]);
      }
    }
    for (int i = 0; panel.weights() != null && i < row.length; i++) {
      if (row[i] && panel.weights().get(t, i) == 0) {
        row[i] = false;
        weightless++;
      }
    }
  }

  private static int count(boolean[] flags) {
    int count = 0;
    for (boolean flag : flags) {
      count += flag ? 1 : 0;
    }
    return count;
  }

  public int periods() {
    return periods.length;
  }

  public int periodsWithEquations() {
    return (int) IntStream.of(periodCounts).filter(count -> count > 0).count();
  }

  /** The panel's index of one of the model's periods. */
  public int panelPeriod(int t) {
    return periods[t];
  }

  /** The panel's index of each of the model's periods. The array is shared. */
  public int[] panelPeriods() {
    return periods;
  }

  /** The model's index of one of the panel's periods, or a negative number. */
  public int modelPeriod(int panelPeriod) {
    return Arrays.binarySearch(periods, panelPeriod);
  }

  /** A period as the user wrote it. */
  public String label(int t) {
    return panel.periods().label(periods[t]);
  }

  /** By unit, whether it takes part in this period's equation. The array is shared. */
  public boolean[] taking(int t) {
    return taking[t];
  }

  /** Whether a row is in its own period's equation or, in differences, in the next one's. */
  public boolean uses(int t, int unit) {
    return taking[t][unit] || (differenced && t + 1 < taking.length && taking[t + 1][unit]);
  }

  /** The number of units in this period's equation. */
  public int count(int t) {
    return periodCounts[t];
  }

  /** Whether every unit of the panel takes part in this period's equation. */
  public boolean isWhole(int t) {
    return periodCounts[t] == unitCounts.length;
  }

  /** The number of equations that this unit takes part in. */
  public int equationsOf(int unit) {
    return unitCounts[unit];
  }

  /** The units that take part in some equation. */
  public int[] units() {
    return Indices.where(unitCounts.length, i -> unitCounts[i] > 0);
  }

  /** The rows that have every value which their own period needs. */
  public long completeRows() {
    return completeRows;
  }

  /** The rows that some equation uses. */
  public long usedRows() {
    long rows = 0;
    for (int t = 0; t < periods.length; t++) {
      if (isWhole(t) || (differenced && t + 1 < periods.length && isWhole(t + 1))) {
        rows += unitCounts.length;
        continue;
      }
      for (int i = 0; i < unitCounts.length; i++) {
        rows += uses(t, i) ? 1 : 0;
      }
    }
    return rows;
  }

  /** What was left out, and why. */
  public List<Note> notes(long usedRows) {
    List<Note> notes = new ArrayList<>(LeftOut.incompleteRows(panel, needed, completeRows));
    if (weightless > 0) {
      notes.add(Note.info("Left out " + Note.count(weightless, "equation") + " of zero weight."));
    }
    if (differenced && completeRows > usedRows) {
      notes.add(
          Note.info(
              "Left out "
                  + Note.count(completeRows - usedRows, "complete row")
                  + " that no difference could use, for want of a neighbouring period or of an"
                  + " instrument."));
    }
    int[] absent = Indices.where(unitCounts.length, i -> unitCounts[i] == 0);
    String reason = differenced ? "with no two usable periods in a row" : "with no usable row";
    notes.addAll(LeftOut.units(panel, absent, reason));
    return notes;
  }
}
