package org.panelbreaks.panel;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.panelbreaks.panel.CalendarDate.Span;

/**
 * Numbered weeks that follow neither ISO nor Stata, as those of epidemiologists, retailers and
 * strftime. A year has a week 53, or a week 0, where the column shows one.
 */
final class CalendarWeeks {
  private static final Pattern WEEK =
      Pattern.compile("(\\d{4})([-/ :_]?[Ww]|[-/.]?(?=\\d\\d))(\\d\\d?)");

  private final TreeMap<Integer, LocalDate> firstMondays = new TreeMap<>();

  private CalendarWeeks(TreeSet<Integer> years, Set<Integer> shown) {
    LocalDate monday = LocalDate.of(years.first(), 1, 4).with(DayOfWeek.MONDAY);
    for (int year = years.first(); year <= years.last(); year++) {
      monday = monday.plusWeeks(shown.contains(100 * year) ? 1 : 0);
      firstMondays.put(year, monday);
      monday = monday.plusWeeks(shown.contains(100 * year + 53) ? 53 : 52);
    }
  }

  /** Null unless the column is such weeks. With no letter W, it must run through a new year. */
  static CalendarReading read(String name, List<String> texts) {
    TreeSet<Integer> years = new TreeSet<>();
    Set<Integer> shown = new HashSet<>();
    boolean lettered = true;
    for (String text : texts) {
      Matcher match = WEEK.matcher(text.strip());
      if (!match.matches()
          || !CalendarReading.isYear(Integer.parseInt(match.group(1)))
          || Integer.parseInt(match.group(3)) > 53) {
        return null;
      }
      lettered &= match.group(2).endsWith("W") || match.group(2).endsWith("w");
      years.add(Integer.parseInt(match.group(1)));
      shown.add(100 * Integer.parseInt(match.group(1)) + Integer.parseInt(match.group(3)));
    }
    boolean own =
        lettered
            ? shown.stream().anyMatch(week -> week % 100 == 0 || week % 100 == 53)
            : years.stream()
                .anyMatch(y -> shown.contains(100 * y + 52) && shown.contains(100 * y + 101));
    if (!own) {
      return null;
    }
    Note note =
        CalendarReading.readAs(
            name,
            texts.stream().min(String::compareTo).orElseThrow(),
            "a year and week. A year has 52 weeks, unless the column shows more");
    return CalendarReading.ofDates(texts, new CalendarWeeks(years, shown)::date, note);
  }

  private CalendarDate date(String text) {
    Matcher match = WEEK.matcher(text.strip());
    LocalDate first = match.matches() ? firstMondays.get(Integer.parseInt(match.group(1))) : null;
    return first == null
        ? null
        : CalendarDate.of(first.plusWeeks(Integer.parseInt(match.group(3)) - 1L), Span.WEEK);
  }
}
