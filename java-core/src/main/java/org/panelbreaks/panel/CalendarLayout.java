package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A way to write dates that one value cannot settle: the day or the month comes first, or the year
 * has two digits. It rewrites a value into a form that {@link CalendarDate} reads.
 *
 * @param pattern has the year in the group {@code y}
 * @param form the rewritten value, with {@code @} for the year
 * @param usual whether people mostly mean this where another layout puts the year elsewhere
 */
record CalendarLayout(String meaning, Pattern pattern, String form, boolean usual) {
  private static final String DAY_FIRST = "a day, month and year";
  private static final String MONTH_FIRST = "a month, day and year";
  private static final String YEAR_FIRST = "a year, month and day";
  private static final String MONTH = "a month and year";
  private static final String NO_YEAR = "a day and month with no year";
  private static final String DAY = "@-${m}-${d}";
  private static final String TIMED = DAY + "${t}";

  static final List<CalendarLayout> TEXT =
      List.of(
          usual(DAY_FIRST, "<d>[-/.] ?<m>[-/.] ?<y><t>", TIMED),
          usual(MONTH_FIRST, "<m>[-/.] ?<d>[-/.] ?<y><t>", TIMED),
          rare(YEAR_FIRST, "<yy>[-/.]<m>[-/.]<d><t>", TIMED),
          usual(DAY_FIRST, "<d>\\.?[-/ ]?<name>[-/ ]?<y><t>", "${d} ${m} @${t}"),
          rare(YEAR_FIRST, "<yy>[-/ ]?<name>[-/ ]?<d>", "${d} ${m} @"),
          usual(MONTH_FIRST, "<name>[-/ ]<d>(?:, |[-/ ])<y><t>", "${d} ${m} @${t}"),
          usual(MONTH, "<name>[-/ ]?'?<yy>", "${m} @"),
          rare(NO_YEAR, "<name>[-/ ]?<d>(?<y>)", "${d} ${m} @"),
          usual("a year and month", "<yy>[-/ ]?<name>", "${m} @"),
          rare(NO_YEAR, "<d>[-/ ]?<name>(?<y>)", "${d} ${m} @"),
          usual(MONTH, "<m>[-/]<yy>", "@-${m}"),
          rare("a year and month", "<yy>[-/Mm]<m>", "@-${m}"),
          rare(NO_YEAR, "<m>[-/]<d>(?<y>)", DAY),
          rare(NO_YEAR, "<d>[-/]<m>(?<y>)", DAY),
          usual("a year and its part", "(?:FY ?)?<y>[-/ ]?<part><m>", "@${p}${m}"),
          usual("a part of a year", "<part><m>[-/ ']+(?:FY ?)?<y>", "@${p}${m}"),
          usual("a part of a year", "<m><part>[-/ ']?<y>", "@${p}${m}"));

  /** The layouts of numbers with a whole year. A leading zero is gone from a number. */
  static final List<CalendarLayout> LONG_NUMBERS =
      List.of(
          usual(DAY_FIRST, "<d><mm><yyyy>", DAY),
          usual(MONTH_FIRST, "<m><dd><yyyy>", DAY),
          usual(MONTH, "<m>\\.?<yyyy>", "@-${m}"));

  static final CalendarLayout QUARTER_FIRST =
      usual("a quarter and year", "<m>\\.?<yyyy>", "@Q${m}");

  /** The layouts of numbers with two digits of the year, or none. */
  static final List<CalendarLayout> SHORT_NUMBERS =
      List.of(
          usual(DAY_FIRST, "<d><mm><yy>", DAY),
          usual(MONTH_FIRST, "<m><dd><yy>", DAY),
          rare(YEAR_FIRST, "(?<y>\\d\\d?)<mm><dd>", DAY),
          usual(MONTH, "<m>\\.?<yy>", "@-${m}"),
          rare(NO_YEAR, "<d>\\.<mm>(?<y>)", DAY));

  /** A column's last two-digit year is in the 2000s if it is below this, as in spreadsheets. */
  private static final int PIVOT = 50;

  /** A leap year, in which every day without a year is valid. */
  private static final int ANY_YEAR = 2000;

  /**
   * A reading is out if it needs this many times the periods of another: more than gaps explain.
   */
  private static final double SCATTERED = 1.3;

  private static CalendarLayout usual(String meaning, String pattern, String form) {
    return new CalendarLayout(meaning, compile(pattern), form, true);
  }

  private static CalendarLayout rare(String meaning, String pattern, String form) {
    return new CalendarLayout(meaning, compile(pattern), form, false);
  }

  private static Pattern compile(String pattern) {
    // The look-behind spares the groups that a pattern spells out.
    String[][] parts = {
      {"d", "(?<d>\\d\\d?)"},
      {"dd", "(?<d>\\d\\d)"},
      {"m", "(?<m>\\d\\d?)"},
      {"mm", "(?<m>\\d\\d)"},
      {"name", "(?<m>[A-Za-z]{3,9})\\.?"},
      {"part", "(?<p>[HQhq])"},
      {"y", "(?<y>\\d\\d|\\d{4})"},
      {"yy", "(?<y>\\d\\d)"},
      {"yyyy", "(?<y>(?:18|19|20)\\d\\d)"},
      {"t", ",?(?<t>(?:[ T:]\\d.*)?)"}
    };
    for (String[] part : parts) {
      pattern =
          pattern.replaceAll("(?<!\\(\\?)<" + part[0] + ">", Matcher.quoteReplacement(part[1]));
    }
    return Pattern.compile(pattern);
  }

  /** A layout that fits every value. */
  record Match(CalendarLayout layout, CalendarReading reading, String example) {}

  /** Those of the layouts that fit every value. */
  static List<Match> matches(String name, List<String> texts, List<CalendarLayout> layouts) {
    List<Match> matches = new ArrayList<>();
    for (CalendarLayout layout : layouts) {
      CalendarReading reading = layout.read(name, texts);
      if (reading != null) {
        matches.add(new Match(layout, reading, texts.get(reading.order()[0])));
      }
    }
    return matches;
  }

  /** The one reading among some that fit. Refuses the column if it cannot tell. */
  static CalendarReading choose(String name, List<String> texts, List<Match> matches) {
    List<Match> left = plausible(matches);
    Match first = left.get(0);
    for (Match other : left.subList(1, left.size())) {
      if (!agree(first, other)) {
        throw ambiguous(name, texts, first, other);
      }
    }
    if (first.layout.meaning.equals(NO_YEAR)) {
      throw new PanelException(
          String.format(
              "`%s` has values such as \"%s\", which look like %s. Add the year, as in 2020-03-04.",
              name, first.example, NO_YEAR));
    }
    return first.reading;
  }

  /** Spacing settles where the year stands, but never whether the day or the month is first. */
  private static List<Match> plausible(List<Match> matches) {
    double least = matches.stream().mapToDouble(m -> m.reading.extent()).min().orElseThrow();
    List<Match> compact =
        matches.stream().filter(match -> match.reading.extent() <= SCATTERED * least).toList();
    boolean usual = compact.stream().anyMatch(match -> match.layout.usual);
    return matches.stream()
        .filter(match -> match.layout.usual ? usual : compact.contains(match))
        .sorted(Comparator.comparing(match -> !match.layout.usual))
        .toList();
  }

  /** Whether the choice between two readings changes no period. */
  private static boolean agree(Match first, Match other) {
    List<CalendarDate> dates = first.reading.dates();
    if (first.layout.usual && !other.layout.usual) {
      return Arrays.equals(first.reading.order(), other.reading.order());
    }
    return dates.equals(other.reading.dates())
        || dates.stream().map(date -> date.local().withYear(ANY_YEAR)).distinct().count() == 1;
  }

  private static PanelException ambiguous(String name, List<String> texts, Match one, Match other) {
    int code = 0;
    while (code < texts.size() - 1
        && one.reading.dates().get(code).equals(other.reading.dates().get(code))) {
      code++;
    }
    return new PanelException(
        String.format(
            "`%s` is ambiguous: every value can be read as %s, or as %s. So \"%s\" is %s or %s."
                + " Convert the column to dates, with %s, or write them as 2020-03-04.",
            name,
            one.layout.meaning,
            other.layout.meaning,
            texts.get(code),
            one.reading.dates().get(code).local().toLocalDate(),
            other.reading.dates().get(code).local().toLocalDate(),
            CalendarParser.CONVERT));
  }

  /** Gives two-digit years the centuries that keep these ones closest together. */
  static IntUnaryOperator centuries(int[] shortYears) {
    int[] years = Arrays.stream(shortYears).distinct().sorted().toArray();
    if (years.length == 0) {
      return year -> year + (year < PIVOT ? 2000 : 1900);
    }
    int last = years[years.length - 1];
    int widest = years[0] + 100 - last;
    for (int k = 1; k < years.length; k++) {
      if (years[k] - years[k - 1] > widest) {
        widest = years[k] - years[k - 1];
        last = years[k - 1];
      }
    }
    boolean wraps = last < years[years.length - 1];
    int end = last + (last < PIVOT || wraps ? 2000 : 1900) + widest / 2;
    return year -> end - Math.floorMod(end - year, 100);
  }

  private CalendarReading read(String name, List<String> texts) {
    List<String> years = new ArrayList<>();
    for (String text : texts) {
      Matcher match = pattern.matcher(text.strip());
      if (!match.matches()) {
        return null;
      }
      years.add(match.group("y"));
    }
    IntUnaryOperator century =
        centuries(
            years.stream()
                .filter(year -> !year.isEmpty())
                .mapToInt(year -> Integer.parseInt(year) % 100)
                .toArray());
    Function<String, CalendarDate> reader = text -> date(text.strip(), century);
    CalendarReading reading = CalendarReading.ofDates(texts, reader);
    if (reading == null) {
      return null;
    }
    Note note = CalendarReading.readAs(name, texts.get(reading.order()[0]), meaning);
    return new CalendarReading(null, reading.dates(), reader, List.of(note));
  }

  private CalendarDate date(String text, IntUnaryOperator century) {
    Matcher match = pattern.matcher(text);
    if (!match.matches()) {
      return null;
    }
    String digits = match.group("y");
    int year = digits.isEmpty() ? ANY_YEAR : Integer.parseInt(digits);
    StringBuilder rewritten = new StringBuilder();
    match.appendReplacement(
        rewritten, form.replace("@", "" + (year < 100 ? century.applyAsInt(year) : year)));
    return CalendarDate.parse(rewritten.toString());
  }
}
