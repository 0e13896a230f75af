package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.CalendarVisits.Stride;

/**
 * The distinct values of a time column, read as a whole. With the rows' units it makes a {@link
 * Calendar} in which several values may share a period, as fiscal year ends do.
 */
public final class TimeColumn {
  private final String name;
  private final List<String> texts;
  private final List<String> labels;
  private final CalendarReading reading;
  private final CalendarStep step;
  private final String start;

  private TimeColumn(
      String name, List<String> texts, List<String> labels, CalendarReading reading, Object step) {
    this.name = name;
    this.texts = texts;
    this.reading = reading;
    this.labels = new ArrayList<>(labels == null ? List.of() : labels);
    this.labels.addAll(texts.subList(this.labels.size(), texts.size()));
    String[] parts = step instanceof String text ? text.split("(?i) from ", 2) : new String[0];
    this.step = CalendarStep.parse(parts.length == 2 ? parts[0] : step);
    start = parts.length == 2 ? parts[1].strip() : null;
  }

  /**
   * A column of numbers.
   *
   * @param values the distinct values, in any order
   * @param labels what messages show for the first of them, or null
   * @param timeStep a number in the column's unit, text such as "3 months", or null to infer it
   */
  public static TimeColumn ofNumbers(
      String name, double[] values, List<String> labels, Object timeStep) {
    requireCount(name, values.length);
    List<String> texts = Arrays.stream(values).mapToObj(Labels::plain).toList();
    return new TimeColumn(
        name, texts, labels, CalendarNumbers.read(name, values.clone()), timeStep);
  }

  /**
   * A column of text, with the arguments of {@link #ofNumbers}.
   *
   * @param levels an ordered factor's levels, or null
   */
  public static TimeColumn ofText(
      String name, List<String> values, List<String> labels, List<String> levels, Object timeStep) {
    requireCount(name, values.size());
    List<String> texts = List.copyOf(values);
    CalendarReading reading =
        levels == null
            ? CalendarParser.read(name, texts)
            : CalendarLevels.read(name, texts, levels);
    return new TimeColumn(name, texts, labels, reading, timeStep);
  }

  /** Whether the calendar of a table of this size depends on which unit has which value. */
  public boolean needsRows(long rows, long units) {
    return start != null || CalendarGrouping.isPossible(reading, length(), rows, units);
  }

  /**
   * The calendar of the values alone. They share periods only if the step says where those start.
   */
  public Calendar calendar() {
    return calendar(texts.size());
  }

  /** The same, where only the first values are codes, and each labels its period. */
  public Calendar calendar(int codes) {
    if (start == null) {
      return Calendar.byValue(this, step, List.of());
    }
    long[] weights = IntStream.range(0, texts.size()).mapToLong(k -> k < codes ? 1 : 0).toArray();
    return Calendar.onGrid(this, givenGrid(), weights, codes);
  }

  /** The calendar whose period is the spacing within units, or the given step. */
  public Calendar calendar(Key unit, Column timeCodes, Run run) {
    return unit.codes().length() == timeCodes.length()
        ? calendar(TimeRows.of(unit, timeCodes), run)
        : calendar();
  }

  /** The same for rows that may lie anywhere. */
  public Calendar calendar(TimeRows rows, Run run) {
    if (!needsRows(rows.rows(), rows.units())) {
      return calendar();
    }
    int[] order = reading.order();
    CalendarVisits visits = rows.visits(order, run);
    CalendarGrouping grouping = new CalendarGrouping(reading, visits);
    CalendarGrid grid = start == null ? grouping.grid(length()) : givenGrid();
    if (grid == null) {
      int split = step == null ? grouping.splitPeriod(order) : -1;
      List<Note> doubts =
          split < 0 ? List.of() : List.of(splitNote(order[split], order[split + 1]));
      return Calendar.byValue(this, step, doubts);
    }
    Calendar calendar = Calendar.onGrid(this, grid, visits.rows(), texts.size());
    refuseRepeats(calendar, visits, rows, run);
    return calendar;
  }

  /**
   * Each code's position, where the first values are those of a fit and the rest are new. A new
   * date falls in the period that holds it.
   */
  public long[] positions(int fitted) {
    CalendarGrid grid = start == null ? impliedGrid(fitted) : givenGrid();
    Periods periods =
        grid == null
            ? calendar().periods()
            : Calendar.onGrid(this, grid, new long[texts.size()], texts.size()).periods();
    return IntStream.range(0, texts.size())
        .mapToLong(code -> periods.position(periods.period(code)))
        .toArray();
  }

  /** The grid that has the periods of a fit in which each date is one; null if none has. */
  private CalendarGrid impliedGrid(int fitted) {
    if (!reading.isDated() || step == null) {
      return null;
    }
    CalendarReading known = reading.first(fitted);
    Periods periods =
        new TimeColumn(name, texts.subList(0, fitted), null, known, step.asArgument())
            .calendar()
            .periods();
    CalendarCut.Trial trial =
        new CalendarCut(known, length(), CalendarVisits.ofOneUnit(known.order())).best();
    long first = trial.cells()[periods.code(0)];
    boolean same =
        IntStream.range(0, fitted)
            .allMatch(t -> trial.cells()[periods.code(t)] - first == periods.position(t));
    return same ? trial.grid() : null;
  }

  private CalendarGrid givenGrid() {
    return CalendarGrid.from(name, length(), start, reading);
  }

  /** The given step, in a unit that the column can be measured in; null if none is given. */
  private CalendarStep length() {
    return step == null ? null : CalendarAxis.length(name, reading, step);
  }

  private Note splitNote(int code, int next) {
    return Note.doubt(
        String.format(
            "`%s` has %s and %s as two periods, though they are close and no unit has both, so each"
                + " is a gap for the other's units. If they are one period, give them one value.",
            name, labels.get(code), labels.get(next)));
  }

  private void refuseRepeats(Calendar calendar, CalendarVisits visits, TimeRows rows, Run run) {
    Periods periods = calendar.periods();
    long repeats =
        visits.strides().stream()
            .filter(stride -> periods.period(stride.from()) == periods.period(stride.to()))
            .mapToLong(Stride::units)
            .sum();
    if (repeats == 0) {
      return;
    }
    int period =
        visits.strides().stream()
            .filter(stride -> periods.period(stride.from()) == periods.period(stride.to()))
            .mapToInt(stride -> periods.period(stride.to()))
            .min()
            .orElseThrow();
    TimeRows.Repeat repeat = rows.repeat(periods, period, run);
    throw new PanelException(
        String.format(
            "%s has two rows for one period of `%s`: %s and %s%s. %s The periods are \"%s\". Keep one row, or aggregate them, or give `time_step` a shorter period or another start in that form.",
            repeat.unit(),
            name,
            labels.get(repeat.firstCode()),
            labels.get(repeat.secondCode()),
            repeat.rows() == null ? "" : RowIndex.pair(repeat.rows()[0], repeat.rows()[1]),
            repeats == 1 ? "It is the only such pair." : "There are " + repeats + " such pairs.",
            calendar.step()));
  }

  private static void requireCount(String name, int count) {
    if (count == 0) {
      throw new PanelException(
          "There are no rows with a value of `" + name + "`. Check the data and any filter on it.");
    }
    Limits.requireAtMost(count, Limits.PERIODS, "periods in `" + name + "`", Calendar.FINE_TIME);
  }

  String name() {
    return name;
  }

  List<String> texts() {
    return texts;
  }

  List<String> labels() {
    return labels;
  }

  CalendarReading reading() {
    return reading;
  }
}
