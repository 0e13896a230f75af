package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.paper.BareTables;
import org.panelbreaks.paper.PlainFit;

/** Reads a fit that a wrapper sends back, with its tables as a saved file holds them. */
final class PlainFitReader {
  private final JsonObject json;
  private final int[] periodOfCode;
  private final String[] periods;
  private final List<String> groups;

  /** Known groups count in the order of the estimates, since each wrapper has its own codes. */
  private final Map<Integer, Integer> groupOfCode = new LinkedHashMap<>();

  PlainFitReader(JsonObject json) {
    this.json = json;
    long[] positions =
        Json.list(json, "positions").stream().mapToLong(JsonElement::getAsLong).toArray();
    long[] inOrder = Arrays.stream(positions).sorted().toArray();
    periodOfCode = new int[positions.length];
    periods = new String[positions.length];
    List<String> byCode = labels("periods");
    for (int code = 0; code < positions.length; code++) {
      periodOfCode[code] = Arrays.binarySearch(inOrder, positions[code]);
      periods[periodOfCode[code]] = byCode.get(code);
    }
    groups = labels("groups");
  }

  PlainFit fit() {
    Map<String, Long> counts = new HashMap<>();
    for (String name : List.of("rows", "units", "periods", "instruments")) {
      counts.put(name, rows("glance", row -> (long) row.number(name)).get(0));
    }
    List<Tables.Estimate> estimates = rows("estimates", Line::estimate);
    return new PlainFit(
        Json.text(json, "estimator"),
        Json.text(json, "outcome"),
        Json.options(json.get("settings")),
        Json.texts(json, "notes"),
        List.of(periods),
        groupOfCode.keySet().stream().map(groups::get).toList(),
        counts,
        estimates,
        rows("changes", Line::change),
        rows("breaks", Line::found),
        rows("tests", Line::test),
        rows("sizes", Line::size));
  }

  /** Any table, with its units, dates and groups as text. */
  List<BareTables.Listed> listed(String table) {
    List<String> units = labels("units");
    List<BareTables.Listed> listed = new ArrayList<>();
    for (JsonObject column : columns(table).values()) {
      String type = Json.text(column, "type");
      List<Object> values = new ArrayList<>();
      for (JsonElement value : Json.list(column, "values")) {
        values.add(
            switch (value.isJsonNull() ? "blank" : type) {
              case "blank" -> null;
              case "number" -> number(value);
              case "integer" -> Labels.plain(number(value));
              case "boolean" -> value.getAsBoolean() ? "True" : "False";
              case "time" -> periods[periodOfCode[value.getAsInt()]];
              case "unit" -> units.get(value.getAsInt());
              case "group" -> groups.get(value.getAsInt());
              default -> value.getAsString();
            });
      }
      boolean numeric = "number".equals(type) || "integer".equals(type);
      listed.add(new BareTables.Listed(Json.text(column, "name"), numeric, values));
    }
    return listed;
  }

  private List<String> labels(String field) {
    return Json.list(json, field).stream()
        .map(Json::plain)
        .map(label -> label instanceof Double number ? Labels.plain(number) : label.toString())
        .toList();
  }

  private Map<String, JsonObject> columns(String table) {
    Map<String, JsonObject> columns = new LinkedHashMap<>();
    for (JsonElement column : Json.list(json.getAsJsonObject("tables"), table)) {
      columns.put(Json.text(column.getAsJsonObject(), "name"), column.getAsJsonObject());
    }
    return columns;
  }

  private <T> List<T> rows(String table, Function<Line, T> reader) {
    Map<String, JsonObject> columns = columns(table);
    int count =
        columns.values().stream().mapToInt(c -> Json.list(c, "values").size()).max().orElse(0);
    return IntStream.range(0, count).mapToObj(row -> reader.apply(new Line(columns, row))).toList();
  }

  /** A double that is not finite comes as the text "NaN", "Inf" or "-Inf". */
  private static double number(JsonElement value) {
    return value.isJsonNull()
        ? Double.NaN
        : Double.parseDouble(value.getAsString().replace("Inf", "Infinity"));
  }

  /** One row of a table. */
  private final class Line {
    private final Map<String, JsonObject> columns;
    private final int row;

    Line(Map<String, JsonObject> columns, int row) {
      this.columns = columns;
      this.row = row;
    }

    Tables.Estimate estimate() {
      return new Tables.Estimate(
          whole("group"),
          whole("regime"),
          whole("start"),
          whole("end"),
          text("variable"),
          text("term"),
          interval());
    }

    Tables.Change change() {
      return new Tables.Change(whole("group"), whole("date"), text("variable"), interval());
    }

    Tables.Break found() {
      return new Tables.Break(
          whole("group"),
          whole("date"),
          number("statistic"),
          number("p_value"),
          whole("date_low"),
          whole("date_high"));
    }

    Tables.Test test() {
      return new Tables.Test(
          whole("group"),
          whole("regime"),
          text("test"),
          number("statistic"),
          number("df"),
          number("p_value"));
    }

    PlainFit.GroupSize size() {
      return new PlainFit.GroupSize(whole("group"), whole("regime"), whole("units"));
    }

    private Interval interval() {
      return new Interval(
          number("estimate"),
          number("std_error"),
          number("statistic"),
          number("p_value"),
          number("conf_low"),
          number("conf_high"));
    }

    /** Codes of times become periods, and those of known groups count from 1. */
    private int whole(String name) {
      double value = number(name);
      if (Double.isNaN(value)) {
        return Tables.NONE;
      }
      return switch (Json.text(columns.get(name), "type")) {
        case "time" -> periodOfCode[(int) value];
        case "group" -> groupOfCode.computeIfAbsent((int) value, code -> groupOfCode.size() + 1);
        default -> (int) value;
      };
    }

    private double number(String name) {
      return columns.containsKey(name) ? PlainFitReader.number(value(name)) : Double.NaN;
    }

    private String text(String name) {
      return value(name).getAsString();
    }

    private JsonElement value(String name) {
      return Json.list(columns.get(name), "values").get(row);
    }
  }
}
