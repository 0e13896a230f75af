package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Set;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.paper.BareTables;
import org.panelbreaks.paper.BreakTable;
import org.panelbreaks.paper.LongRun;
import org.panelbreaks.paper.PlainFit;
import org.panelbreaks.paper.Sheet;
import org.panelbreaks.paper.SheetFormat;

/** The operations on fits that are already made, and which the request carries as plain tables. */
final class PaperOperations {
  private PaperOperations() {}

  static JsonObject breakTable(Request request) {
    List<PlainFit> fits =
        Json.list(request.json(), "fits").stream()
            .map(fit -> new PlainFitReader(fit.getAsJsonObject()).fit())
            .toList();
    Options options = request.options();
    return written(BreakTable.of(fits, Json.texts(request.json(), "names"), options), options);
  }

  /** The estimates by regime, or the {@code table} that is named. */
  static JsonObject bareTable(Request request) {
    Options options = request.options();
    PlainFitReader reader = reader(request);
    return written(
        Json.has(request.json(), "table")
            ? BareTables.listing(reader.listed(Json.text(request.json(), "table")), options)
            : BareTables.byRegime(reader.fit(), options),
        options);
  }

  static JsonObject longRun(Request request, Reply reply, Run run) {
    JsonObject lags = request.json().getAsJsonObject("lags");
    LongRun.Effects effects =
        LongRun.of(
            reader(request).fit(),
            lagged(lags.get("outcome")),
            Json.list(lags, "regressors").stream().map(PaperOperations::lagged).toList(),
            request.array("vcov").toArray(run),
            request.array("df").toArray(run));
    TableWriter writer = new TableWriter(reply, null);
    return Json.object(
        "table",
        writer.write(LongRun.Effect.class, effects.rows(), Set.of()),
        "warning",
        effects.warning());
  }

  private static PlainFitReader reader(Request request) {
    return new PlainFitReader(request.json().getAsJsonObject("fit"));
  }

  private static JsonObject written(Sheet sheet, Options options) {
    SheetFormat format = options.choice("format", SheetFormat.class, SheetFormat.LATEX);
    return format == SheetFormat.DATA
        ? Json.object("titles", sheet.titles(), "rows", sheet.grid(), "notes", sheet.notes())
        : Json.object("text", format.write(sheet));
  }

  private static LongRun.Lagged lagged(JsonElement element) {
    JsonObject term = element.getAsJsonObject();
    return new LongRun.Lagged(
        Json.text(term, "name"),
        Json.text(term, "series"),
        term.get("lag").getAsInt(),
        Json.list(term, "differences").stream().mapToInt(JsonElement::getAsInt).toArray(),
        term.get("holds_outcome").getAsBoolean());
  }
}
