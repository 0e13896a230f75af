package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Periods;

/** Reads the requests on a {@link RemoteTable}. */
final class RemoteOperations {
  private RemoteOperations() {}

  static JsonObject gather(Request request, Run run) {
    JsonObject json = request.json();
    ClusterColumns clusters = ClusterColumns.of(request);
    UnaryOperator<String> name =
        field ->
            field != null && Json.has(json, field)
                ? Json.text(json.getAsJsonObject(field), "name")
                : null;
    RemoteTable.Survey survey =
        request
            .table()
            .gather(
                new RemoteTable.Columns(
                    name.apply("unit"),
                    name.apply("time"),
                    name.apply(clusters.first()),
                    name.apply(clusters.second()),
                    name.apply("known_groups"),
                    Json.texts(json, "values")),
                run);
    return Json.object(
        "rows", survey.rows(), "units", survey.units(), "distinct", survey.distinct());
  }

  static JsonObject levels(Request request, Run run) {
    Periods periods = new CalendarOperation(request).calendar(run).periods();
    List<double[]> levels =
        request
            .table()
            .levels(
                periods,
                timeCodes(request),
                expressions(request, "factors"),
                expressions(request, "others"),
                run);
    return Json.object(
        "levels", levels.stream().map(own -> Arrays.stream(own).boxed().toList()).toList());
  }

  static RemoteTable.Opened open(Request request, Periods periods, Run run) {
    JsonObject json = request.json();
    return request
        .table()
        .open(
            new RemoteTable.Recipe(
                periods,
                timeCodes(request),
                entry(json.get("outcome")),
                entries(json, "regressors"),
                entries(json, "instruments"),
                FitOperation.hasIntercept(json),
                Json.has(json, "weights") ? entry(json.get("weights")) : null,
                entries(json, "known_factors")),
            run);
  }

  private static int[] timeCodes(Request request) {
    return Json.list(request.json().getAsJsonObject("time"), "codes").stream()
        .mapToInt(JsonElement::getAsInt)
        .toArray();
  }

  private static List<Object> expressions(Request request, String field) {
    return Json.list(request.json(), field).stream().map(Json::plain).toList();
  }

  private static List<RemoteTable.Entry> entries(JsonObject json, String field) {
    return Json.list(json, field).stream().map(RemoteOperations::entry).toList();
  }

  private static RemoteTable.Entry entry(JsonElement element) {
    JsonObject column = element.getAsJsonObject();
    return new RemoteTable.Entry(FitOperation.term(column), Json.plain(column.get("expression")));
  }
}
