package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.LeftOut;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.search.Partition;

/**
 * The part of a panel that unit-by-unit regressions can use: the complete rows of the units that
 * have enough of them. Its units and periods count from 0 and skip those with no such row.
 */
final class CceSample {
  private final Panel panel;
  private final boolean[][] used;
  private final int[] units;
  private final int[] periods;
  private final long rowCount;
  private final boolean averaged;
  private final double[][] controls;
  private final List<Note> notes = new ArrayList<>();

  /** The formula's intercept stands for a constant per unit. */
  CceSample(Panel panel, boolean averages) {
    this.panel = panel;
    used = panel.sharedCellsWith(panel.modelVariables());
    int[] rows = rowsByUnit();
    long complete = total(rows);
    if (complete == 0) {
      throw new PanelException(
          "No row has a value for every variable of the formula. Look for a column that is all"
              + " missing, or for a lag longer than the panel.");
    }
    notes.addAll(LeftOut.incompleteRows(panel, panel.modelVariables(), complete));
    notes.addAll(LeftOut.units(panel, unitsWithRows(rows, 0, 1), "with no usable row"));

    boolean several = unitsWithRows(rows, 1, Integer.MAX_VALUE).length > 1;
    double[][] ofAllUnits = controls(averages && several, periodsWithRows());
    int needed = ofAllUnits.length + slopeColumns() + 1;
    units = unitsWithRows(rows, needed, Integer.MAX_VALUE);
    if (units.length == 0) {
      throw tooShort(needed, IntStream.of(rows).max().orElseThrow(), averages && several);
    }
    int[] tooShort = unitsWithRows(rows, 1, needed);
    long lost = total(Indices.map(tooShort, unit -> rows[unit]));
    leaveOut(tooShort, lost, needed);
    rowCount = complete - lost;
    periods = periodsWithRows();
    averaged = averages && units.length > 1;
    controls = tooShort.length == 0 ? ofAllUnits : controls(averaged, periods);
    if (averages && !averaged) {
      notes.add(Note.info("With one unit the averages would be the data, so none are used."));
    }
  }

  Panel panel() {
    return panel;
  }

  long rows() {
    return rowCount;
  }

  int unitCount() {
    return units.length;
  }

  int periodCount() {
    return periods.length;
  }

  int panelUnit(int unit) {
    return units[unit];
  }

  int panelPeriod(int period) {
    return periods[period];
  }

  int[] panelPeriods(int[] some) {
    return IntStream.of(some).map(this::panelPeriod).toArray();
  }

  /** The regimes that start at these periods of the panel, given in any order. */
  Partition regimesAt(int[] panelDates) {
    int[] dates = IntStream.of(panelDates).sorted().toArray();
    for (int k = 0; k < dates.length; k++) {
      int date = dates[k];
      boolean known = date >= 0 && date < panel.periodCount();
      String label = known ? panel.periods().label(date) : "period number " + date;
      dates[k] = Arrays.binarySearch(periods, date);
      if (dates[k] <= 0) {
        throw new PanelException(
            "`dates` has "
                + label
                + ", which cannot start a new regime. Give a period with usable rows, after "
                + label(0)
                + " and up to "
                + label(periods.length - 1)
                + ".");
      }
      if (k > 0 && dates[k] == dates[k - 1]) {
        throw new PanelException("`dates` has " + label + " twice. Give each date once.");
      }
    }
    return Partition.of(periods.length, dates);
  }

  String label(int period) {
    return panel.periods().label(periods[period]);
  }

  /** The labels of these units of the sample, for a message. */
  String names(int... some) {
    return LeftOut.names(panel, IntStream.of(some).map(this::panelUnit).toArray());
  }

  /** Whether one period comes straight after the other, with no gap. */
  boolean adjacent(int earlier, int later) {
    return periods[later] == periods[earlier] + 1 && panel.periods().follows(periods[later]);
  }

  boolean averaged() {
    return averaged;
  }

  /** The constant and the averages, each with a value per period. */
  double[][] controls() {
    return controls;
  }

  /** The number of instruments, or of regressors where there are none. */
  int slopeColumns() {
    return Math.max(panel.regressors().size(), panel.instruments().size());
  }

  int unitsIn(int period) {
    int count = 0;
    for (boolean cell : used[periods[period]]) {
      count += cell ? 1 : 0;
    }
    return count;
  }

  List<Note> notes() {
    return notes;
  }

  /** Gathers a unit's rows afresh, which costs far less than a regression and saves a copy. */
  UnitSeries series(int unit) {
    int column = units[unit];
    int[] time = new int[periods.length];
    int rows = 0;
    for (int t = 0; t < periods.length; t++) {
      if (used[periods[t]][column]) {
        time[rows++] = t;
      }
    }
    double[][] own = controls;
    if (rows < periods.length) {
      time = Arrays.copyOf(time, rows);
      own = new double[controls.length][];
      for (int k = 0; k < own.length; k++) {
        own[k] = UnitSeries.pick(controls[k], time);
      }
    }
    return new UnitSeries(
        time,
        gather(List.of(panel.outcome()), column, time)[0],
        gather(panel.regressors(), column, time),
        gather(panel.instruments(), column, time),
        own);
  }

  private double[][] gather(List<Variable> variables, int column, int[] time) {
    double[][] values = new double[variables.size()][time.length];
    for (int j = 0; j < values.length; j++) {
      Variable variable = variables.get(j);
      for (int row = 0; row < time.length; row++) {
        values[j][row] = variable.get(periods[time[row]], column);
      }
    }
    return values;
  }

  private double[][] controls(boolean averages, int[] over) {
    return Averages.columns(
        averages ? panel.modelVariables() : List.of(), panel.intercept(), used, over);
  }

  private int[] rowsByUnit() {
    int[] rows = new int[panel.unitCount()];
    for (boolean[] cells : used) {
      for (int i = 0; i < rows.length; i++) {
        rows[i] += cells[i] ? 1 : 0;
      }
    }
    return rows;
  }

  private static long total(int[] counts) {
    long total = 0;
    for (int count : counts) {
      total += count;
    }
    return total;
  }

  private static int[] unitsWithRows(int[] rows, int least, int below) {
    return Indices.where(rows.length, i -> rows[i] >= least && rows[i] < below);
  }

  private int[] periodsWithRows() {
    return IntStream.range(0, used.length)
        .filter(t -> IntStream.range(0, used[t].length).anyMatch(i -> used[t][i]))
        .toArray();
  }

  private void leaveOut(int[] tooShort, long lost, int needed) {
    for (int t = 0; tooShort.length > 0 && t < used.length; t++) {
      used[t] = used[t].clone();
      for (int unit : tooShort) {
        used[t][unit] = false;
      }
    }
    notes.addAll(
        LeftOut.units(
            panel,
            tooShort,
            "("
                + Note.count(lost, "row")
                + ") with fewer than the "
                + needed
                + " complete rows that a unit's own regression needs"));
  }

  private static PanelException tooShort(int needed, int longest, boolean averages) {
    return new PanelException(
        "Each unit has its own regression, which needs "
            + needed
            + " complete rows, and the longest unit has "
            + longest
            + ". Use fewer regressors"
            + (averages ? ", turn `averages` off," : ",")
            + " or use common_breaks, which pools the units.");
  }
}
