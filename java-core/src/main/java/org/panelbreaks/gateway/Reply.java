package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.panel.Column;

/** Collects a result's output arrays, and makes the slices and table columns that refer to them. */
final class Reply {
  private static final String PACKED = "packed";

  private final Map<String, Column> separate = new LinkedHashMap<>();
  private double[] packed = new double[1024];
  private int size;

  /** A slice of the one array that holds all the small ones, with these rows end to end. */
  JsonObject slice(double[]... rows) {
    int from = size;
    long needed = size;
    for (double[] row : rows) {
      needed += row.length;
    }
    if (needed > packed.length) {
      packed = Arrays.copyOf(packed, Math.toIntExact(needed + needed / 4));
    }
    for (double[] row : rows) {
      System.arraycopy(row, 0, packed, size, row.length);
      size += row.length;
    }
    return pointer(PACKED, from, size - from);
  }

  /** A slice that is a whole array of its own, computed only as it is sent. */
  JsonObject array(String name, Column values) {
    separate.put(name, values);
    return pointer(name, 0, values.length());
  }

  /** A table's column of numbers, of the type {@code number}, {@code integer}, {@code time}... */
  JsonObject column(String name, String type, double[] values) {
    return column(name, type, slice(values));
  }

  /** A table's column of text, with null where it is missing. */
  static JsonObject textColumn(String name, List<String> values) {
    return column(name, "text", Json.of(values));
  }

  /** A table's column, whose values are a slice or a list of text. */
  static JsonObject column(String name, String type, JsonElement values) {
    JsonObject column = new JsonObject();
    column.addProperty("name", name);
    column.addProperty("type", type);
    column.add("values", values);
    return column;
  }

  /** The output arrays, by name. */
  Map<String, Column> arrays() {
    Map<String, Column> all = new LinkedHashMap<>();
    all.put(PACKED, Column.of(Arrays.copyOf(packed, size)));
    all.putAll(separate);
    return all;
  }

  private static JsonObject pointer(String array, int from, int length) {
    JsonObject slice = new JsonObject();
    slice.addProperty("array", array);
    slice.addProperty("from", from);
    slice.addProperty("length", length);
    return slice;
  }
}
