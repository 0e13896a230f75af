package org.panelbreaks.panel;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.IsoFields;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One date, read from text that can be read in only one way.
 *
 * @param local the wall clock at the start of the span that the text names
 * @param offset the clock's offset from UTC, or null where the text has none
 */
record CalendarDate(LocalDateTime local, ZoneOffset offset, Span span) {
  /** How much time the text names. */
  enum Span {
    YEAR(12),
    HALF(6),
    QUARTER(3),
    MONTH(1),
    WEEK(0),
    DAY(0),
    INSTANT(0);

    private final int months;

    Span(int months) {
      this.months = months;
    }

    /** The length in calendar months, or 0 where it is shorter than one. */
    int months() {
      return months;
    }
  }

  private static final Pattern ISO = Pattern.compile("(\\d{4})([-/.])(\\d\\d?)\\2(\\d\\d?)");
  private static final Pattern TIMED =
      Pattern.compile(
          "(.{7,24}?\\d)[T :](\\d\\d?)(?::(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?)?"
              + "(?: ?([AaPp])[Mm])? ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d){0,2})?");
  static final Pattern DAY_RANGE = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)/(\\d{4}-\\d\\d-\\d\\d)");
  private static final Pattern YEAR_THEN_PART =
      Pattern.compile("(\\d{4})(?:[-/ :_]?([HSQMWhsqmw])|[-/])(\\d\\d?)");
  private static final Pattern PART_THEN_YEAR =
      Pattern.compile("(?:([HSQMhsqm])(\\d\\d?)[-/ _]|(\\d\\d?)[-/])(\\d{4})");
  private static final Pattern DAY_NAME_YEAR =
      Pattern.compile("(?:(\\d\\d?)[- ]?)?([A-Za-z]{3,9})\\.?,?[- /]?(\\d{4})");
  private static final Pattern NAME_DAY_YEAR =
      Pattern.compile("([A-Za-z]{3,9})\\.? (\\d\\d?),? (\\d{4})");
  private static final Pattern YEAR_NAME_DAY =
      Pattern.compile("(\\d{4})[- /]?([A-Za-z]{3,9})(?:[- /](\\d\\d?))?");

  /** The date that this text names, or null if it names none. */
  static CalendarDate parse(String text) {
    try {
      return read(text.strip());
    } catch (DateTimeException impossible) {
      return null;
    }
  }

  /** The same, where the text may also be a year alone. */
  static CalendarDate parseOrYear(String text) {
    double number = CalendarParser.number(text);
    return number == Math.rint(number) && number >= 1 && number <= 9999
        ? ofMonths((int) number, 1, Span.YEAR)
        : parse(text);
  }

  /** Orders by time, which across zones is not the order of the wall clocks. */
  int compareTo(CalendarDate other) {
    return since(other).compareTo(Duration.ZERO);
  }

  /** The time that has passed since an earlier date. */
  Duration since(CalendarDate earlier) {
    Duration onTheClock = Duration.between(earlier.local, local);
    return offset == null || earlier.offset == null
        ? onTheClock
        : onTheClock.minusSeconds(offset.getTotalSeconds() - earlier.offset.getTotalSeconds());
  }

  /** The wall clock at the end of the span that this date names. */
  LocalDateTime end() {
    if (span == Span.INSTANT) {
      return local;
    }
    return span.months > 0
        ? local.plusMonths(span.months)
        : local.plusDays(span == Span.WEEK ? 7 : 1);
  }

  private static CalendarDate read(String text) {
    Matcher match = TIMED.matcher(text);
    if (match.matches()) {
      CalendarDate day = read(match.group(1));
      return day == null || day.span != Span.DAY ? null : timed(day.local.toLocalDate(), match);
    }
    if (match.usePattern(ISO).matches()) {
      return of(LocalDate.of(number(match, 1), number(match, 3), number(match, 4)), Span.DAY);
    }
    if (match.usePattern(DAY_RANGE).matches()) {
      return read(match.group(1));
    }
    if (match.usePattern(YEAR_THEN_PART).matches()) {
      return part(number(match, 1), match.group(2), number(match, 3));
    }
    if (match.usePattern(PART_THEN_YEAR).matches()) {
      return part(number(match, 4), match.group(1), number(match, 2) + number(match, 3));
    }
    if (match.usePattern(DAY_NAME_YEAR).matches()) {
      return named(number(match, 3), match.group(2), match.group(1));
    }
    if (match.usePattern(NAME_DAY_YEAR).matches()) {
      return named(number(match, 3), match.group(1), match.group(2));
    }
    if (match.usePattern(YEAR_NAME_DAY).matches()) {
      return named(number(match, 1), match.group(2), match.group(3));
    }
    return null;
  }

  private static CalendarDate timed(LocalDate day, Matcher match) {
    String fraction = match.group(5) == null ? "" : match.group(5);
    int nanos = Integer.parseInt((fraction + "000000000").substring(0, 9));
    int hour = number(match, 2);
    if (match.group(6) != null && hour <= 12) {
      hour = hour % 12 + (match.group(6).equalsIgnoreCase("p") ? 12 : 0);
    }
    LocalTime clock = LocalTime.of(hour, number(match, 3), number(match, 4), nanos);
    String zone = match.group(7);
    ZoneOffset offset = null;
    if (zone != null) {
      offset = Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
    }
    return new CalendarDate(day.atTime(clock), offset, Span.INSTANT);
  }

  private static CalendarDate part(int year, String letter, int count) {
    return switch (letter == null ? "m" : letter) {
      case "H", "h", "S", "s" -> ofMonths(year, count, Span.HALF);
      case "Q", "q" -> ofMonths(year, count, Span.QUARTER);
      case "W" -> isoWeek(year, count);
      // Stata's weeks, which it writes in lower case, count from 1 January.
      case "w" -> of(LocalDate.ofYearDay(year, 7 * count - 6), Span.WEEK);
      default -> ofMonths(year, count, Span.MONTH);
    };
  }

  /** The year's span of this length with this number, counting from 1. */
  static CalendarDate ofMonths(int year, int count, Span span) {
    return of(LocalDate.of(year, (count - 1) * span.months + 1, 1), span);
  }

  private static CalendarDate isoWeek(int year, int week) {
    LocalDate monday = LocalDate.of(year, 1, 4).with(DayOfWeek.MONDAY).plusWeeks(week - 1L);
    return monday.get(IsoFields.WEEK_BASED_YEAR) == year ? of(monday, Span.WEEK) : null;
  }

  private static CalendarDate named(int year, String name, String day) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(name.toUpperCase(Locale.ROOT))) {
        return day == null
            ? ofMonths(year, month.getValue(), Span.MONTH)
            : of(LocalDate.of(year, month, Integer.parseInt(day)), Span.DAY);
      }
    }
    return null;
  }

  static CalendarDate of(LocalDate day, Span span) {
    return new CalendarDate(day.atStartOfDay(), null, span);
  }

  private static int number(Matcher match, int group) {
    return match.group(group) == null ? 0 : Integer.parseInt(match.group(group));
  }
}
