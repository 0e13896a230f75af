package org.panelbreaks.panel;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.panelbreaks.panel.CalendarDate.Span;
import org.panelbreaks.panel.CalendarStep.Unit;

/**
 * The periods as points on the line along which they are most evenly spaced.
 *
 * @param points in order of time, counted in {@code unit}
 * @param step the user's length of a period in the same unit, or NaN where it is inferred
 */
record CalendarAxis(double[] points, Unit unit, double step) {
  /** Years rounded to two decimals are this close, in months, to a whole number of months apart. */
  private static final double ROUNDING = 0.125;

  /** Monthly dates, such as last business days or third Fridays, stay within one week. */
  private static final int WANDER_DAYS = 7;

  /** A given step in a unit that the column can be measured in: its own, if it holds numbers. */
  static CalendarStep length(String name, CalendarReading column, CalendarStep given) {
    if (!column.isDated()) {
      boolean years = Arrays.stream(column.numbers()).allMatch(CalendarAxis::mayBeYear);
      return CalendarStep.own(inNumbers(name, years, given));
    }
    if (given.unit() == Unit.WEEKDAYS
        && !column.dates().stream().allMatch(CalendarAxis::isWeekday)) {
      throw offWeekdays(name);
    }
    return given.unit() == Unit.OWN ? inOwnUnit(column.dates(), given) : given;
  }

  private static boolean mayBeYear(double value) {
    return value >= 1000 && value <= 3000;
  }

  private static double inNumbers(String name, boolean years, CalendarStep given) {
    if (given.unit() == Unit.OWN) {
      return given.amount();
    }
    if (given.unit() == Unit.MONTHS && years) {
      return given.amount() / 12;
    }
    throw new PanelException(
        "`time_step` is "
            + given
            + ", but `"
            + name
            + "` holds plain numbers. Give `time_step` as a number in the same unit.");
  }

  private static PanelException offWeekdays(String name) {
    return new PanelException(
        "`time_step` counts weekdays, but `"
            + name
            + "` has a Saturday or Sunday, or two times on one day. Give another `time_step`.");
  }

  /** Takes numbers in ascending order. */
  static CalendarAxis ofNumbers(String name, double[] values, CalendarStep given) {
    boolean years = mayBeYear(values[0]) && mayBeYear(values[values.length - 1]);
    double step = given == null ? Double.NaN : inNumbers(name, years, given);
    double[] months = years ? wholeMonths(values) : null;
    if (months == null) {
      return new CalendarAxis(values, Unit.OWN, step);
    }
    double whole = Math.rint(12 * step);
    boolean rounded = whole > 0 && Math.abs(12 * step - whole) <= ROUNDING;
    return new CalendarAxis(months, Unit.MONTHS, rounded ? whole : 12 * step);
  }

  /** Takes dates in order of time. */
  static CalendarAxis ofDates(String name, List<CalendarDate> dates, CalendarStep given) {
    CalendarStep step = given != null && given.unit() == Unit.OWN ? inOwnUnit(dates, given) : given;
    double amount = step == null ? Double.NaN : step.amount();
    if (step != null && step.unit() == Unit.WEEKDAYS) {
      if (!onWeekdays(dates)) {
        throw offWeekdays(name);
      }
      return new CalendarAxis(points(dates, CalendarAxis::weekday), Unit.WEEKDAYS, amount);
    }
    if (step == null || step.unit() == Unit.MONTHS) {
      // The second try keeps together dates that fall on either side of the turn of the month.
      for (int shift : new int[] {0, 14}) {
        double[] months = months(dates, shift);
        if (months != null) {
          return new CalendarAxis(months, Unit.MONTHS, amount);
        }
      }
      amount *= CalendarStep.MONTH;
    }
    return new CalendarAxis(seconds(dates), Unit.SECONDS, amount);
  }

  /** Whether these are distinct days from Monday to Friday. */
  static boolean onWeekdays(List<CalendarDate> dates) {
    return dates.stream().allMatch(CalendarAxis::isWeekday)
        && ascends(points(dates, CalendarAxis::weekday));
  }

  private static boolean isWeekday(CalendarDate date) {
    return date.local().getDayOfWeek().compareTo(DayOfWeek.SATURDAY) < 0;
  }

  /** The distance from each point to the next. */
  double[] spacings() {
    return spacings(points);
  }

  static double[] spacings(double[] points) {
    double[] spacings = new double[points.length - 1];
    for (int k = 0; k < spacings.length; k++) {
      spacings[k] = points[k + 1] - points[k];
    }
    return spacings;
  }

  /** Fractional years as months from the first; null unless they lie whole months apart. */
  private static double[] wholeMonths(double[] years) {
    double[] months = new double[years.length];
    boolean fractional = false;
    for (int k = 0; k < years.length; k++) {
      double exact = 12 * (years[k] - years[0]);
      months[k] = Math.rint(exact);
      if (Math.abs(exact - months[k]) > ROUNDING) {
        return null;
      }
      fractional |= years[k] != Math.rint(years[k]);
    }
    return fractional && months[years.length - 1] > 0 ? months : null;
  }

  private static CalendarStep inOwnUnit(List<CalendarDate> dates, CalendarStep step) {
    Span span = dates.get(0).span();
    if (span.months() > 0) {
      return new CalendarStep(step.amount() * span.months(), Unit.MONTHS);
    }
    boolean days =
        dates.stream().allMatch(date -> date.local().toLocalTime().equals(LocalTime.MIDNIGHT));
    double seconds = span == Span.WEEK ? 7 * CalendarStep.DAY : days ? CalendarStep.DAY : 1;
    return new CalendarStep(step.amount() * seconds, Unit.SECONDS);
  }

  /** The dates' months; null unless each falls at about the same place in a month of its own. */
  private static double[] months(List<CalendarDate> dates, int shiftDays) {
    double[] months = new double[dates.size()];
    IntSummaryStatistics days = new IntSummaryStatistics();
    for (int k = 0; k < months.length; k++) {
      LocalDate day = dates.get(k).local().toLocalDate().plusDays(shiftDays);
      months[k] = 12 * day.getYear() + day.getMonthValue();
      days.accept(day.getDayOfMonth());
    }
    return days.getMax() - days.getMin() <= WANDER_DAYS && ascends(months) ? months : null;
  }

  /** Across a change of clocks, days are even on the wall clock and hours in elapsed time. */
  private static double[] seconds(List<CalendarDate> dates) {
    CalendarDate first = dates.get(0);
    double[] elapsed = points(dates, date -> seconds(date.since(first)));
    double[] wall = points(dates, date -> seconds(Duration.between(first.local(), date.local())));
    boolean wholeDays = Arrays.stream(wall).allMatch(point -> point % CalendarStep.DAY == 0);
    boolean evener = distinctSpacings(wall) < distinctSpacings(elapsed);
    return ascends(wall) && (wholeDays || evener) ? wall : elapsed;
  }

  static double seconds(Duration duration) {
    return duration.getSeconds() + duration.getNano() / 1e9;
  }

  static double weekday(CalendarDate date) {
    long sinceMonday = date.local().toLocalDate().toEpochDay() + 3;
    return 5 * Math.floorDiv(sinceMonday, 7) + Math.floorMod(sinceMonday, 7);
  }

  private static double[] points(List<CalendarDate> dates, ToDoubleFunction<CalendarDate> place) {
    return dates.stream().mapToDouble(place).toArray();
  }

  private static long distinctSpacings(double[] points) {
    return Arrays.stream(spacings(points)).distinct().count();
  }

  private static boolean ascends(double[] points) {
    return Arrays.stream(spacings(points)).allMatch(spacing -> spacing > 0);
  }
}
