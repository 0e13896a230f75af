package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.panelbreaks.panel.CalendarDate.Span;
import org.panelbreaks.panel.CalendarLayout.Match;

/** Reads a whole time column of text, whose values together decide what each one means. */
final class CalendarParser {
  static final String CONVERT =
      "as.Date(x, format) in R or pandas.to_datetime(x, format=...) in Python";

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d\\d?)?");
  private static final Pattern YEARS =
      Pattern.compile("(?:\\p{L}{2} ?)?(\\d{4}) ?[-/–] ?(\\d\\d|\\d{4})");
  private static final Pattern SHORT_YEARS =
      Pattern.compile("(?:\\p{L}{2} ?)?(\\d\\d)[-/–](\\d\\d)");
  private static final Pattern COUNTED = Pattern.compile("(\\p{L}+[ _.]?|')(\\d{1,15})");
  private static final Pattern YEAR = Pattern.compile("(?<!\\d)\\d{4}(?!\\d)");

  /** The World Bank repeats a period as a code: 2001Q1 [YR2001Q1]. */
  private static final Pattern REPEATED = Pattern.compile("(\\w+) \\[YR\\1\\]");

  /** A generation: panels average over five or ten years, and seldom over more. */
  private static final int LONGEST_SPAN_OF_YEARS = 25;

  private CalendarParser() {}

  /** The number that this text spells, or NaN. */
  static double number(String text) {
    return NUMBER.matcher(text.strip()).matches() ? Double.parseDouble(text) : Double.NaN;
  }

  /** The one reading that fits every value. */
  static CalendarReading read(String name, List<String> values) {
    List<String> texts = values.stream().map(CalendarParser::bare).toList();
    double[] plain = texts.stream().mapToDouble(CalendarParser::number).toArray();
    if (Arrays.stream(plain).noneMatch(Double::isNaN)) {
      return CalendarNumbers.read(name, plain);
    }
    CalendarReading reading = CalendarReading.ofDates(texts, CalendarDate::parse);
    if (reading == null) {
      reading = otherReading(name, texts);
    } else if (texts.stream().anyMatch(text -> text.endsWith("w53"))) {
      // Stata, which writes its weeks in lower case, has no 53rd.
      CalendarReading weeks = CalendarWeeks.read(name, texts);
      reading = weeks == null ? reading : weeks;
    }
    for (int code = 1; reading.isDated() && code < texts.size(); code++) {
      if (!sameKind(reading.dates().get(0), reading.dates().get(code))) {
        throw mixed(name, texts.get(0), texts.get(code));
      }
    }
    return reading;
  }

  /** The text without surrounding space or a repeat, and with plain spaces inside. */
  private static String bare(String value) {
    String text = value.replace('\u00a0', ' ').replace('\u202f', ' ').strip();
    Matcher match = REPEATED.matcher(text);
    return match.matches() ? match.group(1) : text;
  }

  private static CalendarReading otherReading(String name, List<String> texts) {
    double[] numbers = firstYears(texts, YEARS, 0, LONGEST_SPAN_OF_YEARS);
    numbers = numbers != null ? numbers : firstYears(texts, SHORT_YEARS, 1, 1);
    if (numbers != null) {
      return CalendarNumbers.counts(name, numbers);
    }
    CalendarReading weeks = CalendarWeeks.read(name, texts);
    if (weeks != null) {
      return weeks;
    }
    numbers = counters(texts);
    if (numbers != null) {
      return CalendarNumbers.counts(name, numbers);
    }
    List<Match> matches = CalendarLayout.matches(name, texts, CalendarLayout.TEXT);
    if (!matches.isEmpty()) {
      return CalendarLayout.choose(name, texts, matches);
    }
    numbers = yearsInText(texts);
    if (numbers == null) {
      throw unreadable(name, texts);
    }
    return CalendarReading.ofNumbers(numbers);
  }

  private static double[] firstYears(List<String> texts, Pattern form, int shortest, int longest) {
    double[] years = new double[texts.size()];
    for (int code = 0; code < years.length; code++) {
      Matcher match = form.matcher(texts.get(code));
      if (!match.matches()) {
        return null;
      }
      years[code] = Integer.parseInt(match.group(1));
      int length = Math.floorMod(Integer.parseInt(match.group(2)) - (int) years[code], 100);
      if (length < shortest || length > longest) {
        return null;
      }
    }
    return years;
  }

  private static double[] counters(List<String> texts) {
    double[] counts = new double[texts.size()];
    String word = null;
    for (int code = 0; code < counts.length; code++) {
      Matcher match = COUNTED.matcher(texts.get(code));
      if (!match.matches() || (word != null && !word.equals(match.group(1)))) {
        return null;
      }
      word = match.group(1);
      counts[code] = Long.parseLong(match.group(2));
    }
    return counts;
  }

  /** The years in text that is otherwise the same throughout, such as X2001..YR2001. */
  private static double[] yearsInText(List<String> texts) {
    double[] years = new double[texts.size()];
    String frame = YEAR.matcher(texts.get(0)).replaceAll("#");
    for (int code = 0; code < years.length; code++) {
      Matcher match = YEAR.matcher(texts.get(code));
      List<String> found = match.results().map(MatchResult::group).distinct().toList();
      years[code] = found.size() == 1 ? Integer.parseInt(found.get(0)) : Double.NaN;
      if (!CalendarReading.isYear(years[code]) || !match.replaceAll("#").equals(frame)) {
        return null;
      }
    }
    return years;
  }

  private static boolean sameKind(CalendarDate a, CalendarDate b) {
    boolean daysOrShorter = a.span().compareTo(Span.DAY) >= 0 && b.span().compareTo(Span.DAY) >= 0;
    return (a.span() == b.span() || daysOrShorter) && (a.offset() == null) == (b.offset() == null);
  }

  private static PanelException unreadable(String name, List<String> texts) {
    String numeric = null;
    String dated = null;
    String laidOut = null;
    List<CalendarLayout> layouts = CalendarLayout.TEXT;
    for (String text : texts) {
      if (!Double.isNaN(number(text))) {
        numeric = text;
      } else if (CalendarDate.parse(text) != null) {
        dated = text;
      } else if (CalendarLayout.matches(name, List.of(text), CalendarLayout.TEXT).isEmpty()) {
        return new PanelException(
            String.format(
                "`%s` has the value \"%s\", which cannot be read as a time. Use numbers, dates, an"
                    + " ordered factor, or text such as 1998, 2020-03, 2020-03-01, 2020Q1 or"
                    + " 2020m3. Other dates can be converted with %s. If the column names the"
                    + " units, `unit` and `time` are swapped.",
                name, text, CONVERT));
      } else {
        List<Match> fitting = CalendarLayout.matches(name, List.of(text), layouts);
        if (fitting.isEmpty()) {
          return mixed(name, laidOut, text);
        }
        laidOut = laidOut == null || fitting.size() < layouts.size() ? text : laidOut;
        layouts = fitting.stream().map(Match::layout).toList();
      }
    }
    String plain = numeric == null ? dated : numeric;
    return mixed(name, plain, laidOut == null ? dated : laidOut);
  }

  private static PanelException mixed(String name, String one, String other) {
    return new PanelException(
        "`"
            + name
            + "` mixes two kinds of time, as in \""
            + one
            + "\" and \""
            + other
            + "\". Write every value in one form.");
  }
}
