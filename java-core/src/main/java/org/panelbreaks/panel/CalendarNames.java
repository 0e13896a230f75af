package org.panelbreaks.panel;

import java.time.LocalDateTime;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import org.panelbreaks.panel.CalendarDate.Span;
import org.panelbreaks.panel.CalendarStep.Unit;

/**
 * Finds the period that a user's date names.
 *
 * @param periodOf each value's period
 * @param grid null where each value is a period
 */
record CalendarNames(
    TimeColumn column, Periods periods, int[] periodOf, CalendarStep step, CalendarGrid grid) {
  /** A year written to two decimals is within this of its month. */
  private static final double YEAR_ROUNDING = 0.0105;

  private static final int[] NONE = {};

  int period(String argument, Object date) {
    if (!(date instanceof Number || date instanceof String)) {
      throw new PanelException(
          "`" + argument + "` must be values of `" + periods.name() + "`, not " + date + ".");
    }
    String text = date instanceof Number number ? Labels.plain(number.doubleValue()) : "" + date;
    int[] found =
        ofValues(k -> column.texts().get(k).equals(text) || column.labels().get(k).equals(text));
    if (found.length == 0) {
      found =
          column.reading().isDated()
              ? amongDates(text, column.reading().dates(), grid)
              : amongNumbers(text);
    }
    if (found.length == 0 && !column.reading().isDated()) {
      // A host's class of periods may count days, and show names.
      CalendarReading shown = CalendarReading.ofDates(column.labels(), CalendarDate::parse);
      found = shown == null ? NONE : amongDates(text, shown.dates(), null);
    }
    if (found.length == 1) {
      return found[0];
    }
    throw new PanelException(
        found.length > 1
            ? String.format(
                "`%s` has %s, which covers %s periods of `%s`. Name one of them, such as %s.",
                argument, text, found.length, periods.name(), periods.label(found[0]))
            : String.format(
                "`%s` has %s, which is not a period of `%s`. Give the first period of each new"
                    + " regime as the column has it: %s.",
                argument, text, periods.name(), outline()));
  }

  private int[] amongNumbers(String text) {
    double[] numbers = column.reading().numbers();
    double number = CalendarParser.number(text);
    boolean years = column.reading().holdsYears();
    if (!Double.isNaN(number)) {
      double slack = years && step.amount() < 1 ? YEAR_ROUNDING : 1e-6 * step.amount();
      int[] equal =
          ofValues(k -> Math.abs(numbers[k] - number) <= slack || numbers[k] == (float) number);
      if (equal.length > 0) {
        return equal;
      }
      if (grid != null) {
        return ofLabels(k -> grid.cell(numbers[k]) == grid.cell(number));
      }
    }
    CalendarDate date = years ? CalendarDate.parseOrYear(text) : null;
    if (date == null) {
      return NONE;
    }
    // A number of years stands for the period that starts there.
    double from = year(date.local()) - YEAR_ROUNDING;
    double to = year(end(text, date)) - YEAR_ROUNDING;
    int[] within = ofLabels(k -> numbers[k] >= from && numbers[k] < to);
    double length = Math.min(step.amount(), 1);
    double first = from + YEAR_ROUNDING + 1 / 744.0;
    return within.length > 0
        ? within
        : ofLabels(k -> startOf(numbers[k]) <= first && first < startOf(numbers[k]) + length);
  }

  /** The start of the month that a rounded number of years stands for. */
  private static double startOf(double year) {
    return Math.floor(12 * (year + YEAR_ROUNDING)) / 12;
  }

  private static double year(LocalDateTime time) {
    CalendarDate date = new CalendarDate(time, null, Span.INSTANT);
    return CalendarGrid.place(date, new CalendarStep(12, Unit.MONTHS)) / 12;
  }

  private int[] amongDates(String text, List<CalendarDate> dates, CalendarGrid cells) {
    CalendarDate own = column.reading().reader().apply(text);
    CalendarDate date = own != null ? own : anyDate(text);
    if (date == null) {
      return NONE;
    }
    LocalDateTime end = end(text, date);
    if (cells != null) {
      double from = CalendarGrid.place(date, step);
      double to = CalendarGrid.place(new CalendarDate(end, date.offset(), Span.INSTANT), step);
      // A name no longer than a period means the period that holds most of it.
      if (to - from <= step.amount()) {
        long cell = cells.cell((from + to) / 2);
        return ofLabels(k -> cells.cell(CalendarGrid.place(dates.get(k), step)) == cell);
      }
    }
    int[] within =
        ofLabels(
            k ->
                date.span() == Span.INSTANT
                    ? dates.get(k).since(date).isZero()
                    : !dates.get(k).local().isBefore(date.local())
                        && dates.get(k).local().isBefore(end));
    if (within.length == 0) {
      return ofLabels(
          k -> !dates.get(k).local().isAfter(date.local()) && !dates.get(k).end().isBefore(end));
    }
    // Hosts write a timestamp at midnight as a plain date.
    boolean midnight =
        end.equals(date.local().plusDays(1))
            && dates.get(periods.code(within[0])).local().equals(date.local());
    return midnight ? new int[] {within[0]} : within;
  }

  private static CalendarDate anyDate(String text) {
    CalendarDate date = CalendarDate.parseOrYear(text);
    return date != null ? date : CalendarNumbers.yearFirst(text.strip(), false);
  }

  /** The end of the time that a name covers. Hosts write a period as its first and last day. */
  private static LocalDateTime end(String text, CalendarDate date) {
    Matcher range = CalendarDate.DAY_RANGE.matcher(text);
    CalendarDate last = range.matches() ? CalendarDate.parse(range.group(2)) : null;
    return (last == null ? date : last).end();
  }

  private int[] ofValues(IntPredicate value) {
    return IntStream.range(0, periodOf.length)
        .filter(value)
        .map(k -> periodOf[k])
        .distinct()
        .sorted()
        .toArray();
  }

  private int[] ofLabels(IntPredicate code) {
    return IntStream.range(0, periods.size()).filter(t -> code.test(periods.code(t))).toArray();
  }

  private String outline() {
    int last = periods.size() - 1;
    return String.join(
        ", ",
        last < 6
            ? IntStream.rangeClosed(0, last).mapToObj(periods::label).toList()
            : List.of(periods.label(0), periods.label(1), "...", periods.label(last)));
  }
}
