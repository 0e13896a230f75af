package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.List;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.catalogue.ResultTable;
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
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.panel.Term;

/** Reads a fit's request, and runs its estimator. */
record FitOperation(
    Request request, Estimator estimator, Options options, List<String> clusters, Run run) {

  static JsonObject answer(Request request, Reply reply, Run run) {
    Calendar calendar = new CalendarOperation(request).calendar(run);
    // Arguments are checked first, so that a slip costs no pass over the data.
    Signature signature = Catalogue.signature(request.op());
    String effects = Json.text(request.json(), "effects", null);
    Options options =
        FormulaEffects.applied(effects, signature, withPeriods(request.options(), calendar));
    ClusterColumns clusters = ClusterColumns.of(request);
    if (isAgain(request)) {
      OtherErrors.requireSupport(signature);
    } else if (clusters.names().size() == 2) {
      OtherErrors.requireTwoWays(signature, options);
    }
    Estimator estimator = Catalogue.named(request.op(), options);
    run.begin("Laying out the panel", 0);
    FitOperation operation = new FitOperation(request, estimator, options, clusters.names(), run);
    JsonObject result =
        request.table() == null
            ? operation.inMemory(calendar.periods(), reply)
            : operation.remotely(calendar.periods(), signature, reply);
    operation.addColumnSettings(result.getAsJsonObject("settings"));
    return result;
  }

  private JsonObject inMemory(Periods periods, Reply reply) {
    Rows rows = layOut(request, periods, run);
    Panel panel = rows.panel();
    Fit fit = isAgain(request) ? EarlierFit.read(request, periods, panel, rows.notes(), run) : null;
    request.dropArrays();
    run.begin("Fitting", 0);
    fit = fit == null ? estimator.fit(panel, run, Detail.FULL) : fit;
    if (needsOtherErrors()) {
      fit =
          restated(
              fit, ClusterWays.of(clusters, fit, panel, rows.secondClusters(), MemorySource::of));
    }
    run.begin("Writing the results", 0);
    return FitWriter.write(fit, rows, formula(), reply, run);
  }

  private JsonObject remotely(Periods periods, Signature signature, Reply reply) {
    if (needsOtherErrors() && ResultTable.GROUPS.belongsTo(signature)) {
      throw new PanelException(
          "On Spark, groups cannot be held for other or two-way standard errors. Fit with `vcov` and one `cluster`.");
    }
    RemoteTable.Opened table = RemoteOperations.open(request, periods, run);
    run.begin("Fitting", 0);
    Fit fit =
        isAgain(request)
            ? EarlierFit.read(request, periods, null, table.notes(), run)
            : estimator.fit(table.source(), run, Detail.FULL);
    if (needsOtherErrors()) {
      fit = restated(fit, new ClusterWays(clusters, table.source(), table.second()));
    }
    run.begin("Writing the results", 0);
    request.table().finish(fit);
    return FitWriter.write(fit, table, formula(), reply);
  }

  private static boolean isAgain(Request request) {
    return Json.has(request.json(), "earlier");
  }

  private boolean needsOtherErrors() {
    return isAgain(request) || clusters.size() == 2;
  }

  private Fit restated(Fit fit, ClusterWays ways) {
    OtherErrors errors = new OtherErrors(fit, ways, run);
    return isAgain(request)
        ? errors.with(options, EarlierFit.hasNewClusters(request))
        : errors.inTwoWays();
  }

  private String formula() {
    return Json.text(request.json(), "formula", null);
  }

  /** The arguments that name columns, which travel with the panel and not with the options. */
  private void addColumnSettings(JsonObject settings) {
    if (!clusters.isEmpty()) {
      settings.add("cluster", Json.of(ClusterWays.setting(clusters)));
    }
    if (Json.has(request.json(), "weights")) {
      settings.add("weights", request.json().getAsJsonObject("weights").get("name"));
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
    table.intercept(hasIntercept(json));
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

  static boolean hasIntercept(JsonObject json) {
    return !Json.has(json, "intercept") || json.get("intercept").getAsBoolean();
  }

  static Term term(JsonObject column) {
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
