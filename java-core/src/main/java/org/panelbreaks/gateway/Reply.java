package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import org.panelbreaks.panel.Column;

/** Collects a result's output arrays, and makes the slices and table columns that refer to them. */
final class Reply {
  private static final String PACKED = "packed";

  private final List<Outputs> separate = new ArrayList<>();
  private final NavigableMap<Integer, IntToDoubleFunction> packed = new TreeMap<>();
  private int size;

  /** A slice of the one array that holds all the small ones. It is computed as it is sent. */
  JsonObject slice(int length, IntToDoubleFunction value) {
    int from = size;
    packed.put(from, value);
    size = Math.addExact(size, length);
    return pointer(PACKED, from, length);
  }

  /** A slice that is a whole array of its own. */
  JsonObject array(String name, Column values) {
    return arrays(Outputs.of(name, values)).get(name).getAsJsonObject();
  }

  /** By name, slices that are whole arrays. */
  JsonObject arrays(Outputs outputs) {
    separate.add(outputs);
    JsonObject slices = new JsonObject();
    outputs.names().forEach(name -> slices.add(name, pointer(name, 0, outputs.length())));
    return slices;
  }

  /** A table's column of numbers, of the type {@code number}, {@code integer}, {@code time}... */
  JsonObject column(String name, String type, int length, IntToDoubleFunction value) {
    return column(name, type, slice(length, value));
  }

  /** A table's column of text, with null where it is missing. */
  static JsonObject textColumn(String name, List<String> values) {
    return column(name, "text", Json.of(values));
  }

  /** A table's column, whose values are a slice or a list of text. */
  static JsonObject column(String name, String type, JsonElement values) {
    return Json.object("name", name, "type", type, "values", values);
  }

  /** All the output arrays. */
  List<Outputs> outputs() {
    List<Outputs> all = new ArrayList<>();
    all.add(new Outputs(List.of(PACKED), size, () -> this::readPacked));
    all.addAll(separate);
    return all;
  }

  private void readPacked(int from, int count, double[][] into) {
    for (int at = from; at < from + count; ) {
      int start = packed.floorKey(at);
      IntToDoubleFunction value = packed.get(start);
      int end = Math.min(from + count, Objects.requireNonNullElse(packed.higherKey(at), size));
      for (; at < end; at++) {
        into[0][at - from] = value.applyAsDouble(at - start);
      }
    }
  }

  private static JsonObject pointer(String array, int from, int length) {
    return Json.object("array", array, "from", from, "length", length);
  }
}
