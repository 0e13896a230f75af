package org.panelbreaks.pins;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.panelbreaks.gateway.Gateway;

/**
 * One fit through the gateway, as lines of text: a part of the reply, then its entries as {@code
 * name=values}, with tabs between. Text values begin with a quote, and digests with a tilde.
 */
final class PinnedFit {
  private static final double TOLERANCE = 1e-9;

  /** Below this a difference is rounding, as in a p-value of 1e-40 or a sum that should be 0. */
  private static final double FLOOR = 1e-13;

  /** Two more than the tolerance needs. */
  private static final MathContext DIGITS = new MathContext(12);

  /** Longer vectors are digested, to keep the record small. */
  private static final int LONGEST_KEPT = 4;

  /** The tables that may gain rows, and the columns that name a row. */
  private static final Map<String, List<String>> ROW_KEYS =
      Map.of(
          "tests", List.of("test", "group", "regime"),
          "comparison", List.of("estimator", "variable"));

  private final String job = UUID.randomUUID().toString();
  private final Map<String, double[]> arrays = new HashMap<>();
  private final Map<String, Map<String, String>> parts = new LinkedHashMap<>();
  private final List<String> notes = new ArrayList<>();

  PinnedFit(String estimator, String description) {
    try {
      Gateway.start(job, new PinPanel(estimator, description).send(job).toString());
      JsonObject state = JsonParser.parseString(Gateway.poll(job, 120_000)).getAsJsonObject();
      assertEquals("done", state.get("state").getAsString(), () -> description + ": " + state);
      read(state.getAsJsonObject("result"));
    } finally {
      Gateway.release(job);
    }
  }

  List<String> notes() {
    return notes;
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    parts.forEach(
        (part, entries) ->
            lines.add(
                entries.entrySet().stream()
                    .map(Object::toString)
                    .collect(Collectors.joining("\t", part + "\t", ""))));
    return lines;
  }

  /** The recorded entries that this fit lacks or has otherwise. It may have more. */
  List<String> differences(List<String> recorded) {
    List<String> differences = new ArrayList<>();
    for (String line : recorded) {
      String[] fields = line.split("\t");
      for (int k = 1; k < fields.length; k++) {
        String[] entry = fields[k].split("=", 2);
        String found = parts.getOrDefault(fields[0], Map.of()).get(entry[0]);
        if (found == null || !agree(entry[1], found)) {
          differences.add(fields[0] + " " + entry[0] + ": pinned " + entry[1] + ", got " + found);
        }
      }
    }
    return differences;
  }

  /** Numbers agree relative to the largest in their vector, and a digest relative to its norm. */
  static boolean agree(String pinned, String found) {
    if (pinned.equals(found)) {
      return true;
    }
    int start = pinned.indexOf(':') + 1;
    if (pinned.isEmpty()
        || found.isEmpty()
        || (pinned + found).contains("\"")
        || start != found.indexOf(':') + 1
        || !found.startsWith(pinned.substring(0, start))) {
      return false;
    }
    double[] expected = parse(pinned.substring(start));
    double[] actual = parse(found.substring(start));
    double scale =
        DoubleStream.of(expected).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    boolean same = expected.length == actual.length;
    for (int k = 0; same && k < expected.length; k++) {
      same =
          Double.compare(expected[k], actual[k]) == 0
              || Math.abs(expected[k] - actual[k]) <= TOLERANCE * scale + FLOOR;
    }
    return same;
  }

  private static double[] parse(String numbers) {
    return Arrays.stream(numbers.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private void read(JsonObject result) {
    result.getAsJsonObject("tables").asMap().forEach(this::table);
    table("glance", result.get("glance"));
    for (String field : List.of("vcov", "df", "instruments", "verdict")) {
      put("fit", field, result.get(field));
    }
    for (String part : List.of("settings", "rows", "predictor")) {
      result.getAsJsonObject(part).asMap().forEach((name, value) -> put(part, name, value));
    }
    for (JsonElement element : result.getAsJsonArray("notes")) {
      JsonObject note = element.getAsJsonObject();
      notes.add(
          (note.get("warning").getAsBoolean() ? "warning: " : "note: ")
              + note.get("text").getAsString());
    }
  }

  private void table(String table, JsonElement json) {
    Map<String, JsonElement> columns = new LinkedHashMap<>();
    for (JsonElement column : json.getAsJsonArray()) {
      JsonObject object = column.getAsJsonObject();
      columns.put(object.get("name").getAsString(), object.get("values"));
    }
    if (!ROW_KEYS.containsKey(table)) {
      columns.forEach((name, values) -> put(table, name, values));
      return;
    }
    List<List<String>> keys =
        ROW_KEYS.get(table).stream().map(columns::remove).map(this::cells).toList();
    for (int row = 0; row < keys.get(0).size(); row++) {
      String part = table;
      for (List<String> key : keys) {
        part += " " + key.get(row);
      }
      while (parts.containsKey(part)) {
        part += " again";
      }
      for (Map.Entry<String, JsonElement> column : columns.entrySet()) {
        entries(part).put(column.getKey(), cells(column.getValue()).get(row));
      }
    }
  }

  private List<String> cells(JsonElement values) {
    return values.isJsonArray()
        ? values.getAsJsonArray().asList().stream().map(JsonElement::toString).toList()
        : DoubleStream.of(slice(values)).mapToObj(PinnedFit::number).toList();
  }

  private Map<String, String> entries(String part) {
    return parts.computeIfAbsent(part, name -> new LinkedHashMap<>());
  }

  private void put(String part, String name, JsonElement value) {
    String text;
    if (value.isJsonObject() && value.getAsJsonObject().has("array")) {
      text = vector(slice(value));
    } else if (value.isJsonPrimitive() && value.getAsJsonPrimitive().isNumber()) {
      text = number(value.getAsDouble());
    } else {
      String json = value.toString();
      text = "\"" + (json.length() > 40 ? "hash " + json.hashCode() : json.replace("\"", ""));
    }
    entries(part).put(name, text);
  }

  private double[] slice(JsonElement slice) {
    JsonObject place = slice.getAsJsonObject();
    int from = place.get("from").getAsInt();
    double[] array =
        arrays.computeIfAbsent(
            place.get("array").getAsString(), name -> Gateway.doubles(job, name));
    return Arrays.copyOfRange(array, from, from + place.get("length").getAsInt());
  }

  /**
   * A short vector in full. Of a long one, its length and a hash of where it is not finite, its
   * norm, and its projection on a random direction, which any one value moves.
   */
  static String vector(double[] values) {
    if (values.length <= LONGEST_KEPT) {
      return numbers(values);
    }
    Random random = new Random(values.length);
    int hash = 0;
    double[] sums = new double[2];
    for (double value : values) {
      boolean finite = Double.isFinite(value);
      hash = 31 * hash + (finite ? 0 : Double.hashCode(value));
      double term = finite ? value : 0;
      sums[0] += term * term;
      sums[1] += term * random.nextGaussian();
    }
    sums[0] = Math.sqrt(sums[0]);
    return "~"
        + values.length
        + (hash == 0 ? "" : "/" + Integer.toHexString(hash))
        + ":"
        + numbers(sums);
  }

  private static String numbers(double[] values) {
    return DoubleStream.of(values).mapToObj(PinnedFit::number).collect(Collectors.joining(" "));
  }

  private static String number(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, DIGITS).stripTrailingZeros().toString()
        : Double.toString(value);
  }
}
