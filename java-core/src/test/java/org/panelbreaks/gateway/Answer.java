package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** A fit's reply, read as a wrapper reads it. */
record Answer(JsonObject result, Function<String, double[]> arrays) {
  double[] slice(JsonElement slice) {
    JsonObject place = slice.getAsJsonObject();
    int from = place.get("from").getAsInt();
    double[] array = arrays.apply(place.get("array").getAsString());
    return Arrays.copyOfRange(array, from, from + place.get("length").getAsInt());
  }

  double[] part(String object, String field) {
    return slice(result.getAsJsonObject(object).get(field));
  }

  List<String> names(String table) {
    return columns(table).stream().map(column -> Json.text(column, "name")).toList();
  }

  JsonObject column(String table, String name) {
    return columns(table).get(names(table).indexOf(name));
  }

  double[] numbers(String table, String name) {
    return slice(column(table, name).get("values"));
  }

  private List<JsonObject> columns(String table) {
    return Json.list(result.getAsJsonObject("tables"), table).stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }
}
