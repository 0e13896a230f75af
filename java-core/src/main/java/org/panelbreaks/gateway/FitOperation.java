package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.List;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.held.ClusterWays;
import org.panelbreaks.held.OtherErrors;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Calendar;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.Term;

/** Reads a fit's request, and runs its estimator. */
final class FitOperation {
  private FitOperation() {}

  static JsonObject answer(Request request, Reply reply, Run run) {
    Calendar calendar = new CalendarOperation(request).calendar(run);
    // Arguments are checked first, so that a slip costs no pass over the data.
    Signature signature = Catalogue.signature(request.op());
    String effects = Json.text(request.json(), "effects", null);
    Options options =
        FormulaEffects.applied(effects, signature, withPeriods(request.options(), calendar));
    boolean again = Json.has(request.json(), "earlier");
    ClusterColumns clusters = ClusterColumns.of(request);
    if (again) {
      OtherErrors.requireSupport(signature);
    } else if (clusters.names().size() == 2) {
      OtherErrors.requireTwoWays(signature, options);
    }
    Estimator estimator = Catalogue.named(request.op(), options);
    run.begin("Laying out the panel", 0);
    Rows rows = layOut(request, calendar.periods(), run);
    Fit earlier = again ? EarlierFit.read(request, rows, run) : null;
    request.dropArrays();
    run.begin("Fitting", 0);
    Panel panel = rows.panel();
    ClusterWays ways = clusters.ways(rows);
    Fit fit = again ? earlier : estimator.fit(panel, run, Detail.FULL);
    if (again) {
      fit =
          new OtherErrors(fit, panel, MemorySource::of, ways, run)
              .with(options, EarlierFit.hasNewClusters(request));
    } else if (ways.areTwo()) {
      fit = new OtherErrors(fit, panel, MemorySource::of, ways, run).inTwoWays();
    }
    run.begin("Writing the results", 0);
    JsonObject result =
        new FitWriter(fit, rows, reply).write(Json.text(request.json(), "formula", null), run);
    addColumnSettings(result.getAsJsonObject("settings"), panel, ways);
    return result;
  }

  /** The arguments that name columns, which travel with the panel and not with the options. */
  private static void addColumnSettings(JsonObject settings, Panel panel, ClusterWays ways) {
    if (ways.setting() != null) {
      settings.add("cluster", Json.of(ways.setting()));
    }
    if (panel.weights() != null) {
      settings.addProperty("weights", panel.weights().name());
    }
  }

  /** The options, with their dates as periods instead of the user's values. */
  static Options withPeriods(Options options, Calendar calendar) {
    Options placed = options;
    for (String name : List.of("dates", "keep_dates", "between")) {
      if (options.has(name)) {
        List<?> dates =
            options.raw(name) instanceof List<?> many ? many : List.of(options.raw(name));
        placed =
            placed.with(name, dates.stream().map(date -> calendar.period(name, date)).toList());
      }
    }
    return placed;
  }

  static Rows layOut(Request request, Periods periods, Run run) {
    JsonObject json = request.json();
    String timeCodes = Json.text(json.getAsJsonObject("time"), "codes");
    Rows.Builder table = Rows.of(key(request, "unit", run), periods, request.array(timeCodes));
    JsonObject outcome = json.getAsJsonObject("outcome");
    table.outcome(term(outcome), request.array(Json.text(outcome, "array")));
    for (JsonElement regressor : Json.list(json, "regressors")) {
      JsonObject column = regressor.getAsJsonObject();
      table.regressor(term(column), request.array(Json.text(column, "array")));
    }
    for (JsonElement instrument : Json.list(json, "instruments")) {
      JsonObject column = instrument.getAsJsonObject();
      table.instrument(term(column), request.array(Json.text(column, "array")));
    }
    for (JsonElement factor : Json.list(json, "known_factors")) {
      JsonObject column = factor.getAsJsonObject();
      table.knownFactor(Json.text(column, "name"), request.array(Json.text(column, "array")));
    }
    table.intercept(!Json.has(json, "intercept") || json.get("intercept").getAsBoolean());
    if (Json.has(json, "weights")) {
      JsonObject weights = json.getAsJsonObject("weights");
      table.weights(Json.text(weights, "name"), request.array(Json.text(weights, "array")));
    }
    ClusterColumns clusters = ClusterColumns.of(request);
    if (clusters.first() != null) {
      table.cluster(key(request, clusters.first(), run));
    }
    if (clusters.second() != null) {
      table.secondCluster(key(request, clusters.second(), run));
    }
    if (Json.has(json, "known_groups")) {
      table.knownGroups(key(request, "known_groups", run));
    }
    return table.layOut(run);
  }

  static Key key(Request request, String field, Run run) {
    JsonObject column = request.json().getAsJsonObject(field);
    String name = Json.text(column, "name");
    Labels labels =
        Json.has(column, "numbers")
            ? Labels.ofNumbers(name, request.array(Json.text(column, "numbers")).toArray(run))
            : Labels.ofText(name, Json.texts(column, "text").toArray(String[]::new));
    return new Key(labels, request.array(Json.text(column, "codes")));
  }

  private static Term term(JsonObject column) {
    String name = Json.text(column, "name");
    int outcomeLag = Json.has(column, "outcome_lag") ? column.get("outcome_lag").getAsInt() : 0;
    return new Term(
        name,
        Json.text(column, "source", name),
        Json.has(column, "shifted") && column.get("shifted").getAsBoolean(),
        outcomeLag,
        Json.has(column, "level_lag") ? column.get("level_lag").getAsInt() : outcomeLag,
        Json.has(column, "difference_of") ? Json.text(column, "difference_of") : null);
  }
}
