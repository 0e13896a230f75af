package org.panelbreaks.panel;

import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.panelbreaks.panel.CalendarDate.Span;
import org.panelbreaks.panel.CalendarLayout.Match;

/**
 * Reads a column of numbers, which may be dates packed into digits. Read by value, those would have
 * a gap at every new year, or the wrong order.
 */
final class CalendarNumbers {
  /** The decimals that a packed date can have: 20201, 2020.1, 2020.01 and 1.2020. */
  private static final int[] DECIMALS = {0, 1, 2, 4};

  /** The ratio of the longest month to the shortest, rounded up. */
  private static final double MONTHS_DIFFER = 1.15;

  /** The ratio within which numbers are evenly spaced. From 6.2020 to 7.2019 is 0.9999. */
  private static final double EVEN = 1.00001;

  /** Fewer short numbers than this can look like a run of dates by chance. */
  private static final int RUN = 5;

  /** The hole that two-digit years leave is at least this many times any other spacing. */
  private static final int HOLE = 5;

  /** The last two digits of a handful of counts already spread over more than this. */
  private static final int HALF_A_CENTURY = 50;

  private CalendarNumbers() {}

  static CalendarReading read(String name, double[] values) {
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw new PanelException(
          "`" + name + "` has an infinite value. Drop those rows, or make it missing.");
    }
    for (int decimals : DECIMALS) {
      if (Arrays.stream(values).allMatch(value -> digits(value, decimals) != null)) {
        List<String> texts = Arrays.stream(values).mapToObj(v -> digits(v, decimals)).toList();
        CalendarReading packed = packed(name, texts, values);
        if (packed != null) {
          return new CalendarReading(
              null,
              packed.dates(),
              text -> {
                String digits = digits(CalendarParser.number(text), decimals);
                return digits == null ? null : packed.reader().apply(digits);
              },
              packed.notes());
        }
      }
    }
    return counts(name, values);
  }

  /** Numbers by value, unless they are two-digit years on both sides of 2000. */
  static CalendarReading counts(String name, double[] values) {
    CalendarReading plain = CalendarReading.ofNumbers(values);
    if (values.length < 3
        || !Arrays.stream(values).allMatch(v -> v == Math.rint(v) && v >= 0 && v < 100)) {
      return plain;
    }
    int[] sorted = Arrays.stream(values).mapToInt(value -> (int) value).sorted().toArray();
    double[] spacings = plain.sortedSpacings();
    double hole = spacings[spacings.length - 1];
    double longest = spacings[spacings.length - 2];
    int last = sorted[sorted.length - 1];
    int turn = sorted[0] + 100 - last;
    if (hole < HOLE * Math.max(longest, turn) || turn > 2 * longest) {
      return plain;
    }
    IntUnaryOperator century = CalendarLayout.centuries(sorted);
    double[] years = Arrays.stream(values).map(v -> century.applyAsInt((int) v)).toArray();
    String text =
        String.format(
            "`%s` was read as years with two digits, so that %s is %s and %s is %s.",
            name, last, century.applyAsInt(last), sorted[0], century.applyAsInt(sorted[0]));
    // A lone 99 may be a code for a missing value.
    boolean doubtful = turn > longest || last - sorted[sorted.length - 2] == hole;
    String remedy = " If they are plain counts, add 100 to them; if years, write them in full.";
    return CalendarReading.ofNumbers(years, new Note(doubtful ? text + remedy : text, doubtful));
  }

  /** The number with this many decimals; null if that changes more than single precision would. */
  private static String digits(double value, int decimals) {
    if (!(value > 0 && value < (decimals == 0 ? 1e8 : 1e4))) {
      return null;
    }
    double scale = Math.pow(10, decimals);
    double scaled = Math.rint(value * scale);
    double slack = decimals == 0 ? 1e-6 : scale * Math.ulp((float) value);
    return Math.abs(value * scale - scaled) <= slack
        ? BigDecimal.valueOf((long) scaled, decimals).toPlainString()
        : null;
  }

  private static CalendarReading packed(String name, List<String> texts, double[] values) {
    CalendarReading reading = yearFirst(name, texts);
    CalendarReading plain = CalendarReading.ofNumbers(values);
    if (reading != null || (values.length > 2 && plain.isEven(EVEN))) {
      return reading;
    }
    reading = CalendarWeeks.read(name, texts);
    return reading != null ? reading : yearLast(name, texts, plain);
  }

  private static CalendarReading yearFirst(String name, List<String> texts) {
    // Single precision rounds eight digits to an even number, such as 20200132.
    boolean rounded = texts.stream().allMatch(text -> text.matches("\\d{7}[02468]"));
    Function<String, CalendarDate> reader = text -> yearFirst(text, rounded);
    CalendarReading reading = CalendarReading.ofDates(texts, reader);
    if (reading == null || distinct(reading, CalendarDate::span) > 1) {
      return null;
    }
    Span span = reading.dates().get(0).span();
    // Counts of days have five digits too, and years have fractions, so these need more evidence.
    boolean doubtful = (span == Span.QUARTER || texts.get(0).contains(".")) && months(reading) < 4;
    if (doubtful || (years(reading) == 1 && span != Span.DAY)) {
      return null;
    }
    String parts = span == Span.DAY ? ", month and day" : " and " + Options.spelling(span);
    Note note = CalendarReading.readAs(name, texts.get(reading.order()[0]), "a year" + parts);
    return new CalendarReading(null, reading.dates(), reader, List.of(note));
  }

  /** The date behind digits such as 20200301, 202003 or 20201; null if there is none. */
  static CalendarDate yearFirst(String text, boolean rounded) {
    String digits = text.replace(".", "");
    if (!text.matches("\\d{4}\\.?\\d\\d?|\\d{8}")
        || !CalendarReading.isYear(Integer.parseInt(digits.substring(0, 4)))) {
      return null;
    }
    String year = digits.substring(0, 4);
    if (digits.length() < 8) {
      return CalendarDate.parse(year + (digits.length() == 5 ? "Q" : "-") + digits.substring(4));
    }
    CalendarDate start = CalendarDate.parse(year + "-" + digits.substring(4, 6));
    if (start == null) {
      return null;
    }
    YearMonth month = YearMonth.from(start.local());
    int day = Integer.parseInt(digits.substring(6));
    int nearest = Math.max(1, Math.min(day, month.lengthOfMonth()));
    return Math.abs(day - nearest) <= (rounded ? 1 : 0)
        ? CalendarDate.of(month.atDay(nearest), Span.DAY)
        : null;
  }

  private static CalendarReading yearLast(String name, List<String> texts, CalendarReading plain) {
    List<Match> matches =
        CalendarLayout.matches(name, texts, CalendarLayout.LONG_NUMBERS).stream()
            .filter(match -> months(match.reading()) > 1 || texts.get(0).length() > 6)
            // Read so, 1.18, 1.19 and 2.2 would be centuries apart.
            .filter(match -> !texts.stream().allMatch(text -> text.endsWith("00")))
            .toList();
    if (!matches.isEmpty()) {
      List<Match> quarters =
          CalendarLayout.matches(name, texts, List.of(CalendarLayout.QUARTER_FIRST));
      boolean quarterly = !quarters.isEmpty() && months(quarters.get(0).reading()) == 4;
      return CalendarLayout.choose(name, texts, quarterly ? quarters : matches);
    }
    matches = CalendarLayout.matches(name, texts, CalendarLayout.SHORT_NUMBERS);
    boolean days = texts.stream().allMatch(text -> text.matches("\\d{5,6}"));
    boolean likely =
        matches.stream()
            .map(Match::reading)
            .anyMatch(
                reading ->
                    reading.isEven(MONTHS_DIFFER) && months(reading) > 1
                        || days
                            && 2 * reading.extent() < plain.extent()
                            && !isScattered(reading, plain));
    return likely && texts.size() >= RUN ? CalendarLayout.choose(name, texts, matches) : null;
  }

  /**
   * Whether these are counts of days, such as a spreadsheet's, whose last two digits pass for years
   * that are strewn over the century. The counts then cover far less time than the dates would.
   */
  private static boolean isScattered(CalendarReading dates, CalendarReading counts) {
    double span = Arrays.stream(dates.sortedSpacings()).sum() / CalendarStep.DAY;
    double years = span / 365.25;
    return Arrays.stream(counts.sortedSpacings()).sum() < span / 2
        && years > HALF_A_CENTURY
        && years(dates) < years;
  }

  private static long months(CalendarReading reading) {
    return distinct(reading, date -> date.local().getMonth());
  }

  private static long years(CalendarReading reading) {
    return distinct(reading, date -> date.local().getYear());
  }

  private static long distinct(CalendarReading reading, Function<CalendarDate, Object> part) {
    return reading.dates().stream().map(part).distinct().count();
  }
}
