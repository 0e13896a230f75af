package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.panelbreaks.panel.CalendarDate.Span;
import org.panelbreaks.panel.CalendarStep.Unit;

/**
 * Turns the distinct values of a time column into {@link Periods}, and a user's date into a period.
 *
 * <p>Values are ordered by time. A period is the median spacing, in calendar months where the dates
 * fall that way, and a spacing above 1.5 periods is a gap.
 */
public final class Calendar {
  /** The remedy for a panel with too many periods. */
  static final String FINE_TIME =
      "The usual cause is a time column of row numbers or of seconds: name the column that holds"
          + " the period, or round it to days, months or years.";

  /** A year written to two decimals is within this of its month. */
  private static final double YEAR_ROUNDING = 0.0105;

  private final List<String> texts;
  private final double[] numbers;
  private final List<CalendarDate> dates;
  private final boolean fractionalYears;
  private final CalendarStep step;
  private final Periods periods;

  /** The lists are by code. Dates may be null, and numbers may be where dates are not. */
  private Calendar(
      String name,
      List<String> texts,
      List<String> labels,
      double[] numbers,
      List<CalendarDate> dates,
      Object timeStep) {
    this.texts = texts;
    this.numbers = numbers;
    this.dates = dates;
    int[] codes = codesInOrder();
    CalendarStep given = CalendarStep.parse(timeStep);
    List<CalendarDate> days = dates == null ? null : inOrder(dates, codes);
    CalendarAxis axis =
        days == null
            ? CalendarAxis.ofNumbers(
                name, IntStream.of(codes).mapToDouble(code -> numbers[code]).toArray(), given)
            : CalendarAxis.ofDates(name, days, given);
    List<String> shown = inOrder(labels == null ? texts : labels, codes);
    CalendarSpacing spacing = new CalendarSpacing(name, shown, axis);
    List<Note> notes = new ArrayList<>();
    if (numbers != null && days != null) {
      notes.add(packedNote(name, shown.get(0), days.get(0).span()));
    }
    notes.addAll(spacing.notes(days != null && CalendarAxis.onWeekdays(days)));
    fractionalYears = days == null && axis.unit() == Unit.MONTHS;
    step = fractionalYears ? CalendarStep.own(spacing.step().amount() / 12) : spacing.step();
    periods = new Periods(name, codes, spacing.positions(), shown, notes);
  }

  /**
   * The calendar of a column of numbers.
   *
   * @param values the distinct values, in any order
   * @param labels what messages show for each, or null
   * @param timeStep a number in the column's unit, text such as "3 months", or null to infer it
   */
  public static Calendar ofNumbers(
      String name, double[] values, List<String> labels, Object timeStep) {
    requireCount(name, values.length);
    List<String> texts = Arrays.stream(values).mapToObj(Labels::plain).toList();
    return numeric(name, texts, labels, values.clone(), timeStep);
  }

  /** The calendar of a column of text, with the arguments of {@link #ofNumbers}. */
  public static Calendar ofText(
      String name, List<String> values, List<String> labels, Object timeStep) {
    requireCount(name, values.size());
    List<String> texts = List.copyOf(values);
    double[] numbers = CalendarParser.numbers(texts);
    return numbers == null
        ? new Calendar(name, texts, labels, null, CalendarParser.dates(name, texts), timeStep)
        : numeric(name, texts, labels, numbers, timeStep);
  }

  private static Calendar numeric(
      String name, List<String> texts, List<String> labels, double[] numbers, Object timeStep) {
    if (!Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw new PanelException(
          "`" + name + "` has an infinite value. Drop those rows, or make it missing.");
    }
    return new Calendar(
        name, texts, labels, numbers, CalendarParser.packedDates(numbers), timeStep);
  }

  public Periods periods() {
    return periods;
  }

  /** The length of a period, as a number or text that {@code time_step} takes. */
  public Object step() {
    return step.asArgument();
  }

  /**
   * The period that a number or text names. A year, month or day names the one period that starts
   * within it.
   */
  public int period(Object date) {
    if (!(date instanceof Number || date instanceof String)) {
      throw new PanelException(
          "`dates` must be values of `" + periods.name() + "`, not " + date + ".");
    }
    String text = date instanceof Number number ? Labels.plain(number.doubleValue()) : "" + date;
    int[] found = matching(code -> texts.get(code).equals(text) || label(code).equals(text));
    if (found.length == 0) {
      found = matchingValue(text);
    }
    if (found.length == 1) {
      return found[0];
    }
    String start = "`dates` has " + text + ", which ";
    if (found.length > 1) {
      throw new PanelException(
          start
              + "covers "
              + found.length
              + " periods of `"
              + periods.name()
              + "`. Name one of them, such as "
              + periods.label(found[0])
              + ".");
    }
    throw new PanelException(
        start
            + "is not a period of `"
            + periods.name()
            + "`. Give the first period of each new regime as the column has it: "
            + outline()
            + ".");
  }

  private int[] matchingValue(String text) {
    double number = CalendarParser.number(text);
    if (dates == null) {
      double slack = fractionalYears ? YEAR_ROUNDING : 1e-6 * step.amount();
      return matching(code -> Math.abs(numbers[code] - number) <= slack);
    }
    boolean year = number == Math.rint(number) && number >= 1 && number <= 9999;
    CalendarDate date =
        year ? CalendarDate.ofMonths((int) number, 1, Span.YEAR) : CalendarDate.parse(text);
    if (date == null) {
      return new int[0];
    }
    int[] within = matching(code -> date.holds(dates.get(code)));
    // Hosts write a timestamp at midnight as a plain date.
    boolean midnight =
        within.length > 1
            && date.span() == Span.DAY
            && dates.get(periods.code(within[0])).local().equals(date.local());
    return midnight ? new int[] {within[0]} : within;
  }

  private int[] matching(IntPredicate code) {
    return IntStream.range(0, periods.size()).filter(t -> code.test(periods.code(t))).toArray();
  }

  private String label(int code) {
    return periods.label(periods.period(code));
  }

  private String outline() {
    int last = periods.size() - 1;
    return String.join(
        ", ",
        last < 6
            ? IntStream.rangeClosed(0, last).mapToObj(periods::label).toList()
            : List.of(periods.label(0), periods.label(1), "...", periods.label(last)));
  }

  private int[] codesInOrder() {
    Comparator<Integer> byTime =
        dates == null
            ? Comparator.comparingDouble(code -> numbers[code])
            : Comparator.comparing(code -> dates.get(code).since(dates.get(0)));
    return IntStream.range(0, texts.size()).boxed().sorted(byTime).mapToInt(i -> i).toArray();
  }

  private static <T> List<T> inOrder(List<T> byCode, int[] codes) {
    return IntStream.of(codes).mapToObj(byCode::get).toList();
  }

  private static Note packedNote(String name, String example, Span span) {
    String parts =
        span == Span.DAY ? ", month and day" : " and " + span.name().toLowerCase(Locale.ROOT);
    return Note.info(
        "Values of `" + name + "` such as " + example + " were read as a year" + parts + ".");
  }

  private static void requireCount(String name, int count) {
    if (count == 0) {
      throw new PanelException(
          "There are no rows with a value of `" + name + "`. Check the data and any filter on it.");
    }
    Limits.requireAtMost(count, Limits.PERIODS, "periods in `" + name + "`", FINE_TIME);
  }
}
