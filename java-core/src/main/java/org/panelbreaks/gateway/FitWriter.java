package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.panelbreaks.catalogue.ResultTable;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.GroupRoll;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.UnitTable;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.RowCells;
import org.panelbreaks.panel.Rows;
import org.panelbreaks.summary.Block;
import org.panelbreaks.summary.FitSummary;

/** Writes a fit as the gateway's reply. */
final class FitWriter {
  private static final List<String> BY_ROW =
      List.of("fitted", "residuals", "differenced_fitted", "differenced_residuals");

  private final Fit fit;
  private final Reply reply;
  private final Codes codes;
  private final TableWriter writer;

  private FitWriter(Fit fit, Codes codes, Reply reply) {
    this.fit = fit;
    this.codes = codes;
    this.reply = reply;
    writer = new TableWriter(reply, codes);
  }

  /** A fit of a table in memory, with its values by row. */
  static JsonObject write(Fit fit, Rows rows, String formula, Reply reply, Run run) {
    Panel panel = rows.panel();
    FitWriter writer = new FitWriter(fit, Codes.of(panel), reply);
    JsonObject result = writer.report(MemorySource.of(panel), rows.notes(), formula);
    result.add("rows", writer.byRow(rows, FittedValues.of(panel, fit.predictor(), run)));
    result.add("predictor", writer.predictor(fit.predictor()));
    return result;
  }

  /**
   * A fit of a remote table. All that is by row or by unit is left empty, and its groups are
   * counted.
   */
  static JsonObject write(Fit fit, RemoteTable.Opened table, String formula, Reply reply) {
    FitWriter writer = new FitWriter(fit, Codes.ofRemote(table.source().schema()), reply);
    JsonObject result = writer.report(table.source(), table.notes(), formula);
    if (ResultTable.GROUPS.belongsTo(fit.signature())) {
      Set<String> omitted = writer.hasMoves() ? Set.of("members") : Set.of("members", "regime");
      result
          .getAsJsonObject("tables")
          .add("sizes", writer.writer.write(GroupRoll.class, GroupRoll.of(fit), omitted));
    }
    JsonObject none = reply.slice(0, any -> 0);
    result.add("rows", Json.object("fitted", none, "residuals", none));
    JsonObject predictor =
        Json.object("classes", 0, "rank", 0, "new_units", false, "new_periods", false);
    Stream.of("unit_class", "cells", "slopes", "loadings", "factors")
        .forEach(name -> predictor.add(name, none));
    result.add("predictor", predictor);
    return result;
  }

  private JsonObject report(UnitSource source, List<Note> ofTable, String formula) {
    List<Note> notes = notes(ofTable);
    JsonObject result = new JsonObject();
    result.addProperty("estimator", fit.estimator());
    result.addProperty("version", Operations.VERSION);
    result.add("tables", tables());
    int count = fit.estimates().size();
    result.add("vcov", reply.slice(count * count, k -> fit.vcov(k / count, k % count)));
    result.add("df", reply.slice(count, fit::df));
    JsonArray glance = new JsonArray();
    fit.glance().forEach((name, value) -> glance.add(writer.single(name, value)));
    result.add("glance", glance);
    result.add("settings", Json.of(fit.settings()));
    result.add("instruments", Json.of(fit.instruments()));
    result.addProperty("verdict", fit.verdict());
    result.add("notes", Json.of(notes.stream().map(FitWriter::note).toList()));
    List<Block> summary = FitSummary.of(fit, source, formula, notes);
    result.add("summary", Json.of(summary.stream().map(FitWriter::block).toList()));
    return result;
  }

  private List<Note> notes(List<Note> ofTable) {
    Map<String, Note> byText = new LinkedHashMap<>();
    ofTable.forEach(note -> byText.putIfAbsent(note.text(), note));
    fit.notes().forEach(note -> byText.putIfAbsent(note.text(), note));
    return List.copyOf(byText.values());
  }

  /** Groups have a regime only where units can move between them. */
  private boolean hasMoves() {
    return ResultTable.MOVES.belongsTo(fit.signature());
  }

  private JsonObject tables() {
    JsonObject tables = new JsonObject();
    for (ResultTable table : ResultTable.values()) {
      List<?> all = fit.table(table.rows());
      List<?> records = all instanceof UnitTable && codes.units() == null ? List.of() : all;
      boolean ofGroups = table == ResultTable.GROUPS || table == ResultTable.GROUP_CHOICE;
      Set<String> omitted = ofGroups && !hasMoves() ? Set.of("regime") : Set.of();
      if (table.belongsTo(fit.signature()) || !records.isEmpty()) {
        tables.add(Options.spelling(table), writer.write(table.rows(), records, omitted));
      }
    }
    return tables;
  }

  private JsonObject byRow(Rows rows, FittedValues values) {
    List<String> sent = BY_ROW.subList(0, values.isDifferenced() ? 4 : 2);
    Supplier<Outputs.BlockVisitor> readers =
        () -> {
          RowCells cells = rows.cells();
          return (from, count, into) -> values.write(cells.select(from, count), into);
        };
    JsonObject slices = reply.arrays(new Outputs(sent, (int) rows.panel().rows(), readers));
    BY_ROW.stream().skip(sent.size()).forEach(name -> slices.add(name, null));
    return slices;
  }

  private JsonObject predictor(Predictor predictor) {
    IntUnaryOperator unit = codes.units()::index;
    IntUnaryOperator period = codes.periods()::period;
    int[] unitClass = predictor.unitClass();
    int[][] cells = predictor.cells();
    int periods = codes.periods().codeCount();
    JsonObject json = new JsonObject();
    json.add("unit_class", reply.slice(unitClass.length, i -> unitClass[unit.applyAsInt(i)]));
    json.add(
        "cells",
        reply.slice(
            cells.length * periods, k -> cells[k / periods][period.applyAsInt(k % periods)]));
    json.add("slopes", byCode(predictor.slopes(), IntUnaryOperator.identity()));
    json.add("loadings", byCode(predictor.loadings(), unit));
    json.add("factors", byCode(predictor.factors(), periods, period));
    json.addProperty("classes", cells.length);
    json.addProperty("rank", predictor.factors().length);
    json.addProperty("new_units", predictor.newUnits());
    json.addProperty("new_periods", predictor.newPeriods());
    return json;
  }

  /** A matrix by rows, with its columns in the order of the request's codes. */
  private JsonObject byCode(double[][] matrix, IntUnaryOperator indexOfCode) {
    return byCode(matrix, matrix.length == 0 ? 0 : matrix[0].length, indexOfCode);
  }

  private JsonObject byCode(double[][] matrix, int width, IntUnaryOperator indexOfCode) {
    return reply.slice(
        Math.multiplyExact(matrix.length, width),
        k -> matrix[k / width][indexOfCode.applyAsInt(k % width)]);
  }

  private static JsonObject note(Note note) {
    return Json.object("text", note.text(), "warning", note.warning());
  }

  private static JsonObject block(Block block) {
    if (block instanceof Block.Table table) {
      JsonObject json = Json.object("type", "table", "header", table.header());
      json.add("align", Json.of(table.align()));
      json.add("rows", Json.of(table.rows()));
      return json;
    }
    return block instanceof Block.Heading heading
        ? Json.object("type", "heading", "text", heading.text())
        : Json.object("type", "text", "text", ((Block.Text) block).text());
  }
}
