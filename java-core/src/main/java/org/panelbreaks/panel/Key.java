package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A column that names each row's unit, cluster or group.
 *
 * @param codes each row's code in {@code labels}, or -1 where it is missing
 */
public record Key(Labels labels, Column codes) {
  /** A column of text, with null where it is missing. */
  public static Key of(String name, String[] values) {
    List<String> distinct = new ArrayList<>();
    Column codes = encode(Arrays.asList(values), distinct);
    return new Key(Labels.ofText(name, distinct.toArray(String[]::new)), codes);
  }

  /** A column of numbers, with NaN where it is missing. */
  public static Key of(String name, double[] values) {
    List<Double> distinct = new ArrayList<>();
    Column codes = encode(boxed(values), distinct);
    return new Key(Labels.ofNumbers(name, unboxed(distinct)), codes);
  }

  /** Gives each value's code, and appends the distinct values in the order of their codes. */
  static <T> Column encode(List<T> values, List<T> distinct) {
    Map<T, Integer> known = new HashMap<>();
    int[] codes = new int[values.size()];
    for (int row = 0; row < codes.length; row++) {
      T value = values.get(row);
      if (value != null && known.putIfAbsent(value, known.size()) == null) {
        distinct.add(value);
      }
      codes[row] = value == null ? -1 : known.get(value);
    }
    return Column.of(codes);
  }

  static List<Double> boxed(double[] values) {
    // Adding zero merges the two signed zeros.
    return Arrays.stream(values).mapToObj(v -> Double.isNaN(v) ? null : (Double) (v + 0)).toList();
  }

  static double[] unboxed(List<Double> values) {
    return values.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
