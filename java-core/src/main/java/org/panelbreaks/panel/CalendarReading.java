package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * What the values of a time column mean: dates, or else numbers. Both are by code.
 *
 * @param reader reads further text in the column's own form, and gives null where it cannot
 * @param notes what the user should know of the reading
 */
record CalendarReading(
    double[] numbers,
    List<CalendarDate> dates,
    Function<String, CalendarDate> reader,
    List<Note> notes) {
  /** Numbers between these are taken for years, and the year of a packed date must be. */
  static final int FIRST_YEAR = 1700;

  static final int LAST_YEAR = 2200;

  static CalendarReading ofNumbers(double[] numbers, Note... notes) {
    return new CalendarReading(numbers, null, text -> null, List.of(notes));
  }

  /** Null unless the reader makes a date of every text. */
  static CalendarReading ofDates(
      List<String> texts, Function<String, CalendarDate> reader, Note... notes) {
    CalendarDate[] dates = new CalendarDate[texts.size()];
    for (int code = 0; code < dates.length; code++) {
      dates[code] = reader.apply(texts.get(code));
      if (dates[code] == null) {
        return null;
      }
    }
    return new CalendarReading(null, List.of(dates), reader, List.of(notes));
  }

  /** The note that says how a column was read. */
  static Note readAs(String name, String example, String meaning) {
    return Note.info(
        "Values of `" + name + "` such as " + example + " were read as " + meaning + ".");
  }

  static boolean isYear(double number) {
    return number >= FIRST_YEAR && number <= LAST_YEAR;
  }

  boolean isDated() {
    return dates != null;
  }

  boolean holdsYears() {
    return dates == null && Arrays.stream(numbers).allMatch(CalendarReading::isYear);
  }

  int size() {
    return dates == null ? numbers.length : dates.size();
  }

  /** The reading of the first values alone. */
  CalendarReading first(int count) {
    return dates == null
        ? new CalendarReading(Arrays.copyOf(numbers, count), null, reader, notes)
        : new CalendarReading(null, dates.subList(0, count), reader, notes);
  }

  /** Each value as a number: itself, or a date's seconds from the first code's. */
  double[] points() {
    return dates == null
        ? numbers
        : dates.stream()
            .mapToDouble(date -> CalendarAxis.seconds(date.since(dates.get(0))))
            .toArray();
  }

  /** The codes in order of time. */
  int[] order() {
    return dates == null
        ? Labels.order(size(), (a, b) -> Double.compare(numbers[a], numbers[b]))
        : Labels.order(size(), (a, b) -> dates.get(a).compareTo(dates.get(b)));
  }

  /** The distances between neighbouring values, from the shortest. */
  double[] sortedSpacings() {
    double[] points = points().clone();
    Arrays.sort(points);
    double[] spacings = CalendarAxis.spacings(points);
    Arrays.sort(spacings);
    return spacings;
  }

  /** How many median spacings the values cover. A wrong reading scatters them, and needs more. */
  double extent() {
    double[] spacings = Arrays.stream(sortedSpacings()).filter(spacing -> spacing > 0).toArray();
    return spacings.length == 0
        ? 0
        : Arrays.stream(spacings).sum() / spacings[(spacings.length - 1) / 2];
  }

  /** Whether the longest spacing is at most this many times the shortest. */
  boolean isEven(double ratio) {
    double[] spacings = sortedSpacings();
    return spacings.length == 0 || spacings[spacings.length - 1] <= ratio * spacings[0];
  }
}
