package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.catalogue.ResultTable;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;

/** Reads the fit that a request for other standard errors sends back. */
final class EarlierFit {
  private EarlierFit() {}

  /**
   * Its tables, settings and notes, in the indices of today's panel.
   *
   * @param panel null for a remote table, whose fit has no table of units
   * @param said the notes on today's table
   */
  static Fit read(Request request, Periods periods, Panel panel, List<Note> said, Run run) {
    JsonObject json = request.json().getAsJsonObject("earlier");
    Map<String, int[]> indices = new HashMap<>();
    indices.put("time", indices(request, "time", periods::period, run));
    if (panel != null) {
      indices.put("unit", indices(request, "unit", panel.units()::index, run));
    }
    if (panel != null && panel.knownGroups() != null) {
      Labels groups = panel.knownGroups().labels();
      indices.put("group", indices(request, "group", code -> groups.index(code) + 1, run));
    }
    Signature signature = Catalogue.signature(request.op());
    Fit.Builder fit = Fit.of(signature);
    JsonObject tables = json.getAsJsonObject("tables");
    for (ResultTable table : ResultTable.values()) {
      JsonArray columns = tables.getAsJsonArray(Options.spelling(table));
      if (columns != null && table.belongsTo(signature)) {
        new TableReader(request, columns, periods, indices, run)
            .read(table.rows())
            .forEach(fit::add);
      }
    }
    TableReader glance =
        new TableReader(request, json.getAsJsonArray("glance"), periods, indices, run);
    fit.glance("rows", glance.number("rows")).glance("ssr", glance.number("ssr"));
    Json.options(json.get("settings")).asMap().forEach(fit::setting);
    for (JsonElement element : Json.list(json, "notes")) {
      JsonObject note = element.getAsJsonObject();
      Note read = new Note(Json.text(note, "text"), note.get("warning").getAsBoolean());
      if (!said.contains(read)) {
        fit.note(read);
      }
    }
    return fit.build();
  }

  /** Whether the request's clusters were named anew, and not taken from the earlier fit. */
  static boolean hasNewClusters(Request request) {
    return request.json().getAsJsonObject("earlier").get("new_clusters").getAsBoolean();
  }

  /** What each of the earlier fit's codes stands for; -1 where today's data lack it. */
  private static int[] indices(Request request, String type, IntUnaryOperator ofCode, Run run) {
    JsonObject codes = request.json().getAsJsonObject("earlier").getAsJsonObject("codes");
    return DoubleStream.of(request.array(Json.text(codes, type)).toArray(run))
        .mapToInt(code -> code >= 0 ? ofCode.applyAsInt((int) code) : -1)
        .toArray();
  }
}
