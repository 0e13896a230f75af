package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;

/**
 * An immutable set of arguments under the names that R and Python users write. Values are numbers,
 * booleans, text, enum constants, or lists of these. Each reader checks its value, so a bad
 * argument gets the same error in every language.
 */
public final class Options {

  /** A message quotes at most a line of a wrong value. */
  private static final int LONGEST_SHOWN = 80;

  private final Map<String, Object> values;

  private Options(Map<String, Object> values) {
    this.values = values;
  }

  public static Options none() {
    return new Options(Map.of());
  }

  /** These options with one set, or unset where the value is null. */
  public Options with(String name, Object value) {
    Map<String, Object> changed = new TreeMap<>(values);
    if (value == null) {
      changed.remove(name);
    } else {
      changed.put(name, value instanceof Enum<?> constant ? spelling(constant) : value);
    }
    return new Options(changed);
  }

  /** These options, overridden by the others. */
  public Options with(Options others) {
    Map<String, Object> changed = new TreeMap<>(values);
    changed.putAll(others.values);
    return new Options(changed);
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  /** Every argument that is set, by name. */
  public Map<String, Object> asMap() {
    return new TreeMap<>(values);
  }

  /** The value as given, or null. */
  public Object raw(String name) {
    return values.get(name);
  }

  /** Refuses any argument outside the list, so that none is ignored silently. */
  public void requireOnly(String function, Collection<String> allowed) {
    for (String name : values.keySet()) {
      if (!allowed.contains(name)) {
        throw new PanelException(
            function
                + " has no argument `"
                + name
                + "`. It takes "
                + String.join(", ", new TreeSet<>(allowed))
                + ".");
      }
    }
  }

  /** A whole number of at least {@code least}. */
  public int integer(String name, int fallback, int least) {
    return (int)
        number(
            name,
            fallback,
            value -> value == Math.rint(value) && value >= least && value <= Integer.MAX_VALUE,
            "a whole number of at least " + least);
  }

  /** A number that passes the check, which {@code expected} describes for the error. */
  public double number(String name, double fallback, DoublePredicate valid, String expected) {
    if (!has(name)) {
      return fallback;
    }
    if (raw(name) instanceof Number number && valid.test(number.doubleValue())) {
      return number.doubleValue();
    }
    throw refusal(name, expected);
  }

  public boolean flag(String name, boolean fallback) {
    if (values.getOrDefault(name, fallback) instanceof Boolean value) {
      return value;
    }
    throw refusal(name, "true or false");
  }

  /** One constant of an enum, by its {@link #spelling}. */
  public <E extends Enum<E>> E choice(String name, Class<E> type, E fallback) {
    if (!has(name)) {
      return fallback;
    }
    for (E constant : type.getEnumConstants()) {
      if (spelling(constant).equals(raw(name))) {
        return constant;
      }
    }
    throw refusal(
        name,
        Arrays.stream(type.getEnumConstants())
            .map(constant -> "\"" + spelling(constant) + "\"")
            .collect(Collectors.joining(", ", "one of ", "")));
  }

  /** One name or several; null where the argument is not given. */
  public List<String> names(String name) {
    return list(name, String.class, "a name or a list of names");
  }

  /** One whole number or several; null where the argument is not given. */
  public int[] integers(String name) {
    List<Number> numbers = list(name, Number.class, "a list of whole numbers");
    return numbers == null ? null : numbers.stream().mapToInt(Number::intValue).toArray();
  }

  /** The {@code seed} argument, 0 by default. */
  public long seed() {
    return (long)
        number(
            "seed",
            0,
            value -> value == Math.rint(value) && Math.abs(value) <= 0x1p53,
            "a whole number");
  }

  /** The {@code conf_level} argument, 0.95 by default. */
  public double confLevel() {
    return number("conf_level", 0.95, value -> value > 0 && value < 1, "between 0 and 1");
  }

  /** The {@code alpha} argument. */
  public double alpha(double fallback) {
    return number("alpha", fallback, value -> value > 0 && value <= 0.5, "above 0 and at most 0.5");
  }

  /** The error for a value that is not what {@code expected} describes. */
  public PanelException refusal(String name, String expected) {
    Object value = raw(name);
    String shown =
        value instanceof Number number
            ? Labels.plain(number.doubleValue())
            : value instanceof String ? "\"" + value + "\"" : String.valueOf(value);
    shown = shown.length() > LONGEST_SHOWN ? shown.substring(0, LONGEST_SHOWN) + " ..." : shown;
    return new PanelException("`" + name + "` must be " + expected + ", not " + shown + ".");
  }

  /** How users write a constant: its name in lower case, unless it overrides {@code toString}. */
  public static String spelling(Enum<?> constant) {
    return constant.toString().toLowerCase(Locale.ROOT);
  }

  private <T> List<T> list(String name, Class<T> type, String expected) {
    if (!has(name)) {
      return null;
    }
    List<T> items = new ArrayList<>();
    for (Object item : raw(name) instanceof List<?> many ? many : List.of(raw(name))) {
      if (!type.isInstance(item)) {
        throw refusal(name, expected);
      }
      items.add(type.cast(item));
    }
    return items;
  }
}
