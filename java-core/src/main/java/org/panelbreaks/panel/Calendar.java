package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.panelbreaks.panel.CalendarStep.Unit;

/**
 * The {@link Periods} of a time column, and the period that a user's date names.
 *
 * <p>Either each value is a period, whose length is their median spacing, or the values are put
 * into periods of one length. {@link TimeColumn} decides which.
 */
public final class Calendar {
  /** The remedy for a panel with too many periods. */
  public static final String FINE_TIME =
      "The usual cause is a time column of row numbers or of seconds: name the column that holds"
          + " the period, or round it to days, months or years.";

  private final Periods periods;
  private final Object step;
  private final List<Note> doubts;
  private final CalendarNames names;

  private Calendar(Periods periods, Object step, List<Note> doubts, CalendarNames names) {
    this.periods = periods;
    this.step = step;
    this.doubts = doubts;
    this.names = names;
  }

  /**
   * The calendar of a column of numbers, whatever units hold them.
   *
   * @param values the distinct values, in any order
   * @param labels what messages show for each, or null
   * @param timeStep a number in the column's unit, text such as "3 months", or null to infer it
   */
  public static Calendar ofNumbers(
      String name, double[] values, List<String> labels, Object timeStep) {
    return TimeColumn.ofNumbers(name, values, labels, timeStep).calendar();
  }

  /** The calendar of a column of text, with the arguments of {@link #ofNumbers}. */
  public static Calendar ofText(
      String name, List<String> values, List<String> labels, Object timeStep) {
    return TimeColumn.ofText(name, values, labels, null, timeStep).calendar();
  }

  /** The calendar in which each value is a period. */
  static Calendar byValue(TimeColumn column, CalendarStep given, List<Note> doubts) {
    String name = column.name();
    CalendarReading reading = column.reading();
    int[] codes = reading.order();
    List<CalendarDate> days = reading.isDated() ? inOrder(reading.dates(), codes) : null;
    CalendarAxis axis =
        days == null
            ? CalendarAxis.ofNumbers(
                name, IntStream.of(codes).mapToDouble(k -> reading.numbers()[k]).toArray(), given)
            : CalendarAxis.ofDates(name, days, given);
    List<String> shown = inOrder(column.labels(), codes);
    CalendarSpacing spacing = new CalendarSpacing(name, shown, axis);
    List<Note> notes = new ArrayList<>(reading.notes());
    notes.addAll(spacing.notes(days != null && CalendarAxis.onWeekdays(days)));
    boolean fractionalYears = days == null && axis.unit() == Unit.MONTHS;
    CalendarStep step =
        fractionalYears ? CalendarStep.own(spacing.step().amount() / 12) : spacing.step();
    int[] periodOfCode = Periods.inverse(codes);
    Periods periods =
        new Periods(name, codes, periodOfCode, spacing.positions(), shown, notes, isTime(reading));
    CalendarNames names = new CalendarNames(column, periods, periodOfCode, step, null);
    return new Calendar(periods, step.asArgument(), List.of(), names).doubting(doubts);
  }

  /**
   * The calendar in which each value falls in a cell of the grid.
   *
   * @param weights by value; the heaviest of a period labels it, and of equals the latest
   * @param codeCount how many of the values, from the first, are codes
   */
  static Calendar onGrid(TimeColumn column, CalendarGrid grid, long[] weights, int codeCount) {
    CalendarReading reading = column.reading();
    CalendarStep length = grid.length();
    double[] places = CalendarGrid.places(reading, length);
    long[] cells = grid.cells(places);
    long[] taken = LongStream.of(cells).sorted().distinct().toArray();
    int[] periodOf = LongStream.of(cells).mapToInt(c -> Arrays.binarySearch(taken, c)).toArray();
    int[] codes = new int[taken.length];
    Arrays.fill(codes, -1);
    for (int code : reading.order()) {
      int held = codes[periodOf[code]];
      codes[periodOf[code]] = held < 0 || weights[code] >= weights[held] ? code : held;
    }
    List<String> shown = inOrder(column.labels(), codes);
    double[] points = LongStream.of(taken).mapToDouble(cell -> cell * length.amount()).toArray();
    CalendarSpacing spacing =
        new CalendarSpacing(
            column.name(), shown, new CalendarAxis(points, length.unit(), length.amount()));
    String start = grid.start(places[codes[0]]);
    List<Note> notes = new ArrayList<>(reading.notes());
    if (taken.length < cells.length) {
      notes.add(groupingNote(column, length, start, codes, periodOf));
    }
    notes.addAll(
        spacing.notes(
            reading.isDated() && CalendarAxis.onWeekdays(inOrder(reading.dates(), codes))));
    Periods periods =
        new Periods(
            column.name(),
            codes,
            Arrays.copyOf(periodOf, codeCount),
            spacing.positions(),
            shown,
            notes,
            isTime(reading));
    String step = length.unit() == Unit.OWN ? Labels.plain(length.amount()) : length.toString();
    CalendarNames names = new CalendarNames(column, periods, periodOf, length, grid);
    return new Calendar(periods, step + " from " + start, List.of(), names);
  }

  public Periods periods() {
    return periods;
  }

  /**
   * The length of a period, as a number or text that {@code time_step} takes. Where values were put
   * into periods it also says where those start, as in "1 year from 2001-01-01".
   */
  public Object step() {
    return step;
  }

  /** The period that a number or text names. */
  public int period(Object date) {
    return period("dates", date);
  }

  /** The same, where errors name another argument. */
  public int period(String argument, Object date) {
    return names.period(argument, date);
  }

  /** The notes that only the rows could give, which a calendar of the values alone would lack. */
  public List<Note> doubts() {
    return doubts;
  }

  /** This calendar, with such notes. */
  public Calendar doubting(List<Note> found) {
    return new Calendar(periods.noting(found), step, List.copyOf(found), names);
  }

  private static boolean isTime(CalendarReading reading) {
    return reading.isDated() || reading.holdsYears();
  }

  private static <T> List<T> inOrder(List<T> byCode, int[] codes) {
    return IntStream.of(codes).mapToObj(byCode::get).toList();
  }

  private static Note groupingNote(
      TimeColumn column, CalendarStep length, String start, int[] codes, int[] periodOf) {
    int moved =
        IntStream.of(column.reading().order())
            .filter(code -> codes[periodOf[code]] != code)
            .findFirst()
            .orElseThrow();
    return Note.info(
        String.format(
            "The %s values of `%s` were put into %s of %s, counted from %s. A period is labelled by"
                + " its most common value, so %s counts as %s. `time_step` sets another length or"
                + " start.",
            periodOf.length,
            column.name(),
            Note.count(codes.length, "period"),
            length,
            start,
            column.labels().get(moved),
            column.labels().get(codes[periodOf[moved]])));
  }
}
