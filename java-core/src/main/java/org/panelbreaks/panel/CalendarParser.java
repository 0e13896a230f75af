package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.panelbreaks.panel.CalendarDate.Span;

/** Reads a whole time column, whose values together decide what each one means. */
final class CalendarParser {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d\\d?)?");
  private static final Pattern YEARS = Pattern.compile("(\\d{4}) ?[-/–] ?(\\d\\d|\\d{4})");
  private static final Pattern COUNTED = Pattern.compile("(\\p{L}+[ _.]?)(\\d{1,15})");
  private static final Pattern DAY_OR_MONTH_FIRST =
      Pattern.compile("\\d\\d?([-/.])\\d\\d?\\1(\\d\\d|\\d{4})([ T].*)?");
  private static final int LONGEST_SPAN_OF_YEARS = 25;
  private static final String CONVERT =
      "as.Date(x, format) in R or pandas.to_datetime(x, format=...) in Python";

  private CalendarParser() {}

  /** The number that this text spells, or NaN. */
  static double number(String text) {
    return NUMBER.matcher(text.strip()).matches() ? Double.parseDouble(text) : Double.NaN;
  }

  /** The numbers behind text such as 1998, 1998-99 or wave 3; null if it has another form. */
  static double[] numbers(List<String> texts) {
    double[] plain = texts.stream().mapToDouble(CalendarParser::number).toArray();
    if (Arrays.stream(plain).noneMatch(Double::isNaN)) {
      return plain;
    }
    if (texts.stream().allMatch(text -> CalendarDate.parse(text) != null)) {
      return null;
    }
    double[] years = firstYears(texts);
    return years != null ? years : counters(texts);
  }

  /** The dates behind text, which must all be of one kind. */
  static List<CalendarDate> dates(String name, List<String> texts) {
    List<CalendarDate> dates = new ArrayList<>();
    for (String text : texts) {
      dates.add(CalendarDate.parse(text));
    }
    if (dates.contains(null)) {
      throw unreadable(name, texts);
    }
    for (int code = 1; code < dates.size(); code++) {
      if (!sameKind(dates.get(0), dates.get(code))) {
        throw mixed(name, texts.get(0), texts.get(code));
      }
    }
    return dates;
  }

  /**
   * The dates behind numbers such as 20200301, 202003 or 2020.03, and quarters such as 20201 or
   * 2020.1; null if they are not all of one such form. Read as plain numbers, they would have a gap
   * at every new year.
   */
  static List<CalendarDate> packedDates(double[] values) {
    for (int scale = 1; scale <= 100; scale *= 10) {
      List<CalendarDate> dates = packedDates(values, scale);
      if (dates != null) {
        return dates;
      }
    }
    return null;
  }

  private static List<CalendarDate> packedDates(double[] values, int scale) {
    List<CalendarDate> dates = new ArrayList<>();
    for (double value : values) {
      double digits = Math.rint(value * scale);
      boolean fits = Math.abs(value * scale - digits) < 1e-6 && (scale == 1 || value < 1e4);
      CalendarDate date = fits ? packedDate(digits) : null;
      if (date == null || (!dates.isEmpty() && date.span() != dates.get(0).span())) {
        return null;
      }
      dates.add(date);
    }
    Span span = dates.get(0).span();
    // Counts of days have five digits too, and years have fractions, so these need more evidence.
    boolean doubtful =
        (span == Span.QUARTER || scale > 1)
            && dates.stream().map(date -> date.local().getMonth()).distinct().count() < 4;
    boolean oneYear = dates.stream().map(date -> date.local().getYear()).distinct().count() == 1;
    return doubtful || (oneYear && span != Span.DAY) ? null : dates;
  }

  private static CalendarDate packedDate(double value) {
    if (value < 1e4 || value >= 1e8) {
      return null;
    }
    String digits = Long.toString((long) value);
    String year = digits.substring(0, 4);
    if (Integer.parseInt(year) < 1700 || Integer.parseInt(year) > 2200) {
      return null;
    }
    return switch (digits.length()) {
      case 5 -> CalendarDate.parse(year + "Q" + digits.substring(4));
      case 6 -> CalendarDate.parse(year + "-" + digits.substring(4));
      case 8 -> CalendarDate.parse(year + "-" + digits.substring(4, 6) + "-" + digits.substring(6));
      default -> null;
    };
  }

  private static double[] firstYears(List<String> texts) {
    double[] years = new double[texts.size()];
    for (int code = 0; code < years.length; code++) {
      Matcher match = YEARS.matcher(texts.get(code).strip());
      if (!match.matches()) {
        return null;
      }
      years[code] = Integer.parseInt(match.group(1));
      int length = Math.floorMod(Integer.parseInt(match.group(2)) - (int) years[code], 100);
      if (length > LONGEST_SPAN_OF_YEARS) {
        return null;
      }
    }
    return years;
  }

  private static double[] counters(List<String> texts) {
    double[] counts = new double[texts.size()];
    String word = null;
    for (int code = 0; code < counts.length; code++) {
      Matcher match = COUNTED.matcher(texts.get(code).strip());
      if (!match.matches() || (word != null && !word.equals(match.group(1)))) {
        return null;
      }
      word = match.group(1);
      counts[code] = Long.parseLong(match.group(2));
    }
    return counts;
  }

  private static boolean sameKind(CalendarDate a, CalendarDate b) {
    boolean daysOrShorter = a.span().compareTo(Span.DAY) >= 0 && b.span().compareTo(Span.DAY) >= 0;
    return (a.span() == b.span() || daysOrShorter) && (a.offset() == null) == (b.offset() == null);
  }

  private static PanelException unreadable(String name, List<String> texts) {
    String numeric = null;
    String dated = null;
    for (String text : texts) {
      if (!Double.isNaN(number(text))) {
        numeric = text;
      } else if (CalendarDate.parse(text) != null) {
        dated = text;
      } else if (DAY_OR_MONTH_FIRST.matcher(text.strip()).matches()) {
        return new PanelException(
            "`"
                + name
                + "` has dates such as \""
                + text
                + "\", a form that is ambiguous: the day or the month could come first. Convert"
                + " the column to dates, with "
                + CONVERT
                + ", or write them as 2020-03-04.");
      } else {
        return new PanelException(
            "`"
                + name
                + "` has the value \""
                + text
                + "\", which cannot be read as a time. Use numbers, dates, or text such as 1998,"
                + " 2020-03, 2020-03-01, 2020Q1 or 2020m3. Other dates can be converted with "
                + CONVERT
                + ".");
      }
    }
    return mixed(name, numeric, dated);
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
