package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Options;
import org.panelbreaks.simulation.Call;
import org.panelbreaks.simulation.Sample;
import org.panelbreaks.simulation.Setup;
import org.panelbreaks.simulation.Truth;

/** The operation {@code simulate_panel}. Units, times and groups count from 1 in its reply. */
final class SimulationPanel {
  record TrueBreak(int group, int date) {}

  record TrueSlope(int group, int time, String variable, double value) {}

  record TrueMember(int unit, int group, int regime) {}

  private SimulationPanel() {}

  static JsonObject answer(Request request, Reply reply) {
    Options arguments = request.arguments();
    Setup setup = Setup.of(arguments);
    Sample sample = setup.draw(arguments.seed(), 0);
    Call call = setup.call(arguments);
    JsonObject fitting = new JsonObject();
    fitting.addProperty("name", call.function());
    fitting.addProperty("formula", call.formula().text());
    fitting.add("options", Json.of(call.options().asMap()));
    JsonObject result = new JsonObject();
    result.add("data", longForm(sample, reply));
    result.add("truth", truth(sample.truth(), new TableWriter(reply, null)));
    result.add("facts", Json.of(sample.truth().facts()));
    result.add("call", fitting);
    return result;
  }

  @FunctionalInterface
  private interface CellValue {
    double at(int period, int unit);
  }

  private static JsonArray longForm(Sample sample, Reply reply) {
    JsonArray columns = new JsonArray();
    columns.add(column("unit", "integer", (t, i) -> i + 1, sample, reply));
    columns.add(column("time", "integer", (t, i) -> t + 1 - sample.presample(), sample, reply));
    sample
        .columns()
        .forEach(
            (name, v) -> columns.add(column(name, "number", (t, i) -> v[t][i], sample, reply)));
    return columns;
  }

  private static JsonObject column(
      String name, String type, CellValue cell, Sample sample, Reply reply) {
    int periods = sample.periods();
    double[] values = new double[Math.multiplyExact(sample.units(), periods)];
    for (int row = 0; row < values.length; row++) {
      values[row] = cell.at(row % periods, row / periods);
    }
    return Reply.column(name, type, reply.array(name, Column.of(values)));
  }

  private static JsonObject truth(Truth truth, TableWriter writer) {
    boolean regrouped = truth.members().length > 1;
    List<TrueBreak> breaks = new ArrayList<>();
    List<TrueSlope> slopes = new ArrayList<>();
    for (int group = 0; group < truth.groups(); group++) {
      for (int date : regrouped && group > 0 ? new int[0] : truth.dates()[group]) {
        breaks.add(new TrueBreak(regrouped ? Tables.NONE : group + 1, date + 1));
      }
      for (int t = 0; t < truth.periods(); t++) {
        for (int k = 0; k < truth.variables().size(); k++) {
          double value = truth.slopes()[group][t][k];
          slopes.add(new TrueSlope(group + 1, t + 1, truth.variables().get(k), value));
        }
      }
    }
    List<TrueMember> members = new ArrayList<>();
    for (int regime = 0; regime < truth.members().length; regime++) {
      for (int unit = 0; unit < truth.members()[regime].length; unit++) {
        members.add(new TrueMember(unit + 1, truth.members()[regime][unit] + 1, regime + 1));
      }
    }
    JsonObject tables = new JsonObject();
    tables.add("breaks", writer.write(TrueBreak.class, breaks, Set.of()));
    tables.add("slopes", writer.write(TrueSlope.class, slopes, Set.of()));
    tables.add(
        "groups", writer.write(TrueMember.class, members, regrouped ? Set.of() : Set.of("regime")));
    return tables;
  }
}
