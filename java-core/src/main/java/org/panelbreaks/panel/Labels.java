package org.panelbreaks.panel;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The distinct values of a column of units, clusters or groups, in the core's order: numbers by
 * value and text by code point. A code is a value's place in the list that the caller gave; an
 * index is its place in the core's order.
 */
public final class Labels {
  /** The name of the unit column that stands in where the data are one series. */
  public static final String SERIES = "(series)";

  private final String name;
  private final int[] codes;
  private final int[] indices;
  private final IntFunction<String> textOfCode;
  private final boolean text;

  private Labels(String name, int[] codes, IntFunction<String> textOfCode, boolean text) {
    this.text = text;
    this.name = name;
    this.codes = codes;
    this.textOfCode = textOfCode;
    indices = new int[codes.length];
    for (int index = 0; index < codes.length; index++) {
      indices[codes[index]] = index;
    }
  }

  public static Labels ofNumbers(String name, double[] values) {
    return new Labels(
        name,
        order(values.length, (a, b) -> Double.compare(values[a], values[b])),
        code -> plain(values[code]),
        false);
  }

  public static Labels ofText(String name, String[] values) {
    int[][] points = new int[values.length][];
    Arrays.setAll(points, code -> values[code].codePoints().toArray());
    return new Labels(
        name,
        order(values.length, (a, b) -> Arrays.compare(points[a], points[b])),
        code -> values[code],
        true);
  }

  /** The numbers 1 to count. */
  public static Labels counting(String name, int count) {
    return inOrder(name, count, code -> String.valueOf(code + 1), false);
  }

  /** Values that are in order already, and are either text or numbers. */
  public static Labels inOrder(String name, int count, IntFunction<String> texts, boolean text) {
    return new Labels(name, IntStream.range(0, count).toArray(), texts, text);
  }

  /** A number as a user would write it, with no exponent and no trailing zeros. */
  public static String plain(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }

  static int[] order(int count, IntBinaryOperator comparator) {
    int[] codes = new int[count];
    boolean sorted = true;
    for (int code = 1; code < count; code++) {
      codes[code] = code;
      sorted = sorted && comparator.applyAsInt(code - 1, code) < 0;
    }
    return sorted
        ? codes
        : IntStream.of(codes).boxed().sorted(comparator::applyAsInt).mapToInt(i -> i).toArray();
  }

  /** The column's name. */
  public String name() {
    return name;
  }

  boolean isText() {
    return text;
  }

  public int size() {
    return codes.length;
  }

  public int code(int index) {
    return codes[index];
  }

  public int index(int code) {
    return indices[code];
  }

  public String text(int index) {
    return textOfCode.apply(codes[index]);
  }

  /** The value for a message, as in {@code country "Chile"}. */
  public String describe(int index) {
    return name + " \"" + text(index) + "\"";
  }
}
