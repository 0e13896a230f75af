package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Warnings that the columns of units and time are not what their user thinks. */
public final class IndexChecks {
  private static final Pattern TIME_NAME =
      Pattern.compile("(?i)f?year|yr|(data)?date|time|period|quarter|month|week|day|wave");

  /** Whole numbers between these look like years. Codes of units seldom keep within them. */
  private static final int FIRST_YEAR = 1900;

  private static final int LAST_YEAR = 2100;

  private IndexChecks() {}

  /** How many names differ from another only by case or space, and the first such pair. */
  public record Twins(long count, String first, String second) implements Serializable {
    public Twins plus(Twins other) {
      Twins shown =
          other.count == 0 || (count > 0 && first.compareTo(other.first) < 0) ? this : other;
      return new Twins(count + other.count, shown.first, shown.second);
    }
  }

  /** The warnings for these units and periods. */
  public static List<Note> notes(Labels units, Periods periods) {
    return notes(units, twins(units), periods);
  }

  /** The same from the twins among all units, and more of the first than there may be periods. */
  public static List<Note> notes(Labels units, Twins twins, Periods periods) {
    List<Note> notes = new ArrayList<>();
    if (looksSwapped(units, periods)) {
      notes.add(
          Note.doubt(
              String.format(
                  "`unit` and `time` look swapped: the unit is `%s`, with values such as %s, and the"
                      + " time is `%s`, with values such as %s. Name each by its argument; an index"
                      + " is read as the unit first, then the time.",
                  units.name(), units.text(0), periods.name(), periods.label(0))));
    }
    if (twins.count > 0) {
      notes.add(
          Note.doubt(
              String.format(
                  "`%s` has %s from another only by case or surrounding space, as \"%s\" and \"%s\"."
                      + " They were kept as separate units. If they are the same, give them one"
                      + " spelling.",
                  units.name(),
                  twins.count == 1 ? "1 name that differs" : twins.count + " names that differ",
                  twins.first,
                  twins.second)));
    }
    return notes;
  }

  private static boolean looksSwapped(Labels units, Periods periods) {
    if (units.size() < 2 || TIME_NAME.matcher(periods.name()).matches()) {
      return false;
    }
    return !periods.isDated()
        && (TIME_NAME.matcher(units.name()).matches()
            || (units.size() <= Limits.PERIODS
                && IntStream.range(0, units.size())
                    .mapToObj(units::text)
                    .allMatch(IndexChecks::isTime)));
  }

  private static boolean isTime(String text) {
    double number = CalendarParser.number(text);
    if (Double.isNaN(number)) {
      return CalendarDate.parse(text) != null;
    }
    return (number >= FIRST_YEAR && number <= LAST_YEAR)
        || (number >= 1e4 * FIRST_YEAR && CalendarNumbers.yearFirst(text, false) != null);
  }

  /** Sorts the names by a hash, so that no second copy of them is kept. */
  public static Twins twins(Labels units) {
    long[] keys = new long[units.isText() ? units.size() : 0];
    Arrays.setAll(keys, index -> (long) folded(units.text(index)).hashCode() << 32 | index);
    Arrays.sort(keys);
    int count = 0;
    int[] example = null;
    for (int from = 0, to = 1; from < keys.length; from = to++) {
      while (to < keys.length && keys[to] >> 32 == keys[from] >> 32) {
        to++;
      }
      Map<String, Integer> seen = to - from > 1 ? new HashMap<>() : null;
      for (int k = from; seen != null && k < to; k++) {
        int index = (int) keys[k];
        Integer twin = seen.putIfAbsent(folded(units.text(index)), index);
        if (twin != null) {
          count++;
          example = example == null || twin < example[0] ? new int[] {twin, index} : example;
        }
      }
    }
    return example == null
        ? new Twins(0, null, null)
        : new Twins(count, units.text(example[0]), units.text(example[1]));
  }

  /** The spelling that twins share. */
  public static String folded(String name) {
    return name.replace('\u00a0', ' ').strip().toUpperCase(Locale.ROOT);
  }
}
