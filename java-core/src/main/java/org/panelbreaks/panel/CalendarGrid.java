package org.panelbreaks.panel;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.Arrays;
import org.panelbreaks.panel.CalendarStep.Unit;

/**
 * Periods of one length, laid end to end. A cell is one of them, counted from the origin.
 *
 * @param length in {@link Unit#OWN} for a column of numbers
 * @param origin the place at which some period starts
 */
record CalendarGrid(CalendarStep length, double origin) {
  /** Days are placed as if every month had this many, so that the 15th is always at one phase. */
  static final double MONTH_DAYS = 31;

  /** The share of a period that rounding can take off a value on its edge. */
  static final double EDGE = 1e-9;

  /** Places count from a Monday, where weeks start. */
  private static final LocalDateTime MONDAY = LocalDate.of(1970, 1, 5).atStartOfDay();

  /** The grid of a {@code time_step} that says where periods start. */
  static CalendarGrid from(String name, CalendarStep length, String start, CalendarReading column) {
    double origin = CalendarParser.number(start);
    if (column.isDated()) {
      CalendarDate date = CalendarDate.parseOrYear(start);
      origin = date == null ? Double.NaN : place(date, length);
    }
    if (Double.isNaN(origin)) {
      throw new PanelException(
          String.format(
              "`time_step` starts its periods from \"%s\", but `%s` needs %s there.",
              start, name, column.isDated() ? "a date such as 2000-07-01" : "a number"));
    }
    return new CalendarGrid(length, origin);
  }

  /** Each code's place on the line that this length is measured along. */
  static double[] places(CalendarReading column, CalendarStep length) {
    return column.isDated()
        ? column.dates().stream().mapToDouble(date -> place(date, length)).toArray()
        : column.numbers();
  }

  /** Days and longer periods follow the wall clock, and shorter ones elapsed time. */
  static double place(CalendarDate date, CalendarStep length) {
    LocalDateTime local = date.local();
    double ofDay = local.toLocalTime().toNanoOfDay() / 1e9 / CalendarStep.DAY;
    if (length.unit() == Unit.MONTHS) {
      int month = 12 * local.getYear() + local.getMonthValue() - 1;
      return month + (local.getDayOfMonth() - 1 + ofDay) / MONTH_DAYS;
    }
    if (length.unit() == Unit.WEEKDAYS) {
      return local.getDayOfWeek().compareTo(DayOfWeek.FRIDAY) > 0
          ? Double.NaN
          : CalendarAxis.weekday(date) + ofDay;
    }
    boolean elapsed = length.amount() < CalendarStep.DAY && date.offset() != null;
    ZoneOffset offset = elapsed ? date.offset() : ZoneOffset.UTC;
    return local.toEpochSecond(offset)
        - MONDAY.toEpochSecond(ZoneOffset.UTC)
        + local.getNano() / 1e9;
  }

  long cell(double place) {
    return (long) Math.floor((place - origin) / length.amount() + EDGE);
  }

  long[] cells(double[] places) {
    return Arrays.stream(places).mapToLong(this::cell).toArray();
  }

  /** Where the period that holds this place starts, as {@link #from} reads it. */
  String start(double place) {
    double start = origin + cell(place) * length.amount();
    if (length.unit() == Unit.OWN) {
      return Labels.plain(start);
    }
    LocalDateTime moment = moment(start);
    // A period from the 31st has no such start in a short month, so an earlier one is named.
    for (int back = 1; moment == null; back++) {
      moment = back > 48 ? moment(Math.ceil(start)) : moment(start - back * length.amount());
    }
    return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? moment.toLocalDate().toString()
        : moment.toString();
  }

  /** The time at a place; null where that is a day which its month lacks. */
  private LocalDateTime moment(double place) {
    long whole = (long) Math.floor(place + EDGE);
    if (length.unit() == Unit.MONTHS) {
      YearMonth month = YearMonth.of(0, 1).plusMonths(whole);
      long seconds = Math.round((place - whole) * MONTH_DAYS * CalendarStep.DAY);
      LocalDateTime moment = month.atDay(1).atStartOfDay().plusSeconds(seconds);
      return YearMonth.from(moment).equals(month) ? moment : null;
    }
    if (length.unit() == Unit.WEEKDAYS) {
      long days = 7 * Math.floorDiv(whole, 5) + Math.floorMod(whole, 5) - 7;
      return MONDAY.plusDays(days).plusSeconds(Math.round((place - whole) * CalendarStep.DAY));
    }
    return MONDAY.plusSeconds(whole).plusNanos(1000 * Math.round((place - whole) * 1e6));
  }
}
