package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Calendar;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.TimeColumn;

/** Reads a request's time column, for a fit or for the {@code calendar} operation. */
final class CalendarOperation {
  private final Request request;
  private final JsonObject time;
  private final int codes;

  CalendarOperation(Request request) {
    this.request = request;
    time = request.json().getAsJsonObject("time");
    codes = Json.list(time, "values").size();
  }

  JsonObject answer(Run run) {
    if (Json.has(time, "new")) {
      return placeNew();
    }
    JsonObject json = request.json();
    JsonObject result = new JsonObject();
    TimeColumn column = column(known());
    if (Json.has(json, "rows")
        && column.needsRows(json.get("rows").getAsLong(), json.get("units").getAsLong())) {
      result.addProperty("needs_rows", true);
      return result;
    }
    Calendar calendar = calendar(column, run);
    Periods periods = calendar.periods();
    List<Integer> periodOfCode = IntStream.range(0, codes).mapToObj(periods::period).toList();
    result.add("positions", Json.of(periodOfCode.stream().map(periods::position).toList()));
    result.add("step", Json.of(calendar.step()));
    if (periods.size() < codes) {
      result.add("label_codes", Json.of(periodOfCode.stream().map(periods::code).toList()));
    }
    if (!calendar.doubts().isEmpty()) {
      result.add("doubts", Json.of(calendar.doubts().stream().map(Note::text).toList()));
    }
    return result;
  }

  Calendar calendar(Run run) {
    return calendar(column(known()), run);
  }

  private Calendar calendar(TimeColumn column, Run run) {
    if (request.table() != null && !Json.has(time, "others")) {
      return column.calendar(request.table().timeRows(), run);
    }
    // A wrapper that sends `others` has asked for the calendar before, with the rows.
    if (Json.has(time, "others") || !Json.has(request.json(), "unit")) {
      List<Note> doubts = Json.texts(time, "doubts").stream().map(Note::doubt).toList();
      return column.calendar(codes).doubting(doubts);
    }
    return column.calendar(
        FitOperation.key(request, "unit", run), request.array(Json.text(time, "codes")), run);
  }

  private JsonObject placeNew() {
    Map<Object, Integer> places = new LinkedHashMap<>();
    List<JsonElement> values = new ArrayList<>();
    for (JsonElement value :
        Stream.concat(known().stream(), Json.list(time, "new").stream()).toList()) {
      if (places.putIfAbsent(Json.plain(value), places.size()) == null) {
        values.add(value);
      }
    }
    long[] positions = column(values).positions(codes);
    JsonObject result = new JsonObject();
    for (String field : List.of("values", "new")) {
      result.add(
          field.equals("new") ? "new_positions" : "positions",
          Json.of(
              Json.list(time, field).stream()
                  .map(value -> positions[places.get(Json.plain(value))])
                  .toList()));
    }
    return result;
  }

  private List<JsonElement> known() {
    return Stream.concat(Json.list(time, "values").stream(), Json.list(time, "others").stream())
        .toList();
  }

  private TimeColumn column(List<JsonElement> values) {
    String name = Json.text(time, "name");
    List<String> labels = Json.has(time, "labels") ? Json.texts(time, "labels") : null;
    List<String> levels = Json.has(time, "levels") ? texts(Json.list(time, "levels")) : null;
    Object step = Json.plain(time.get("step"));
    if (levels == null && values.stream().allMatch(v -> v.getAsJsonPrimitive().isNumber())) {
      double[] numbers = values.stream().mapToDouble(JsonElement::getAsDouble).toArray();
      return TimeColumn.ofNumbers(name, numbers, labels, step);
    }
    return TimeColumn.ofText(name, texts(values), labels, levels, step);
  }

  private static List<String> texts(List<JsonElement> values) {
    return values.stream()
        .map(v -> Json.plain(v) instanceof Double number ? Labels.plain(number) : v.getAsString())
        .toList();
  }
}
