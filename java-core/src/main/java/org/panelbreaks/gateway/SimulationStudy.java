package org.panelbreaks.gateway;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.simulation.MonteCarlo;

/** The operations behind {@code monte_carlo}: the whole study, or its plan and its parts. */
final class SimulationStudy {
  private SimulationStudy() {}

  /** The study's table: computed here, or merged from the {@code results} of its parts. */
  static JsonObject answer(Request request, Reply reply, Run run) {
    MonteCarlo study = study(request);
    MonteCarlo.Result figures =
        Json.has(request.json(), "results") ? study.merge(parts(request)) : study.run(run);
    List<String> notes = figures.notes().stream().map(Note::text).toList();
    JsonObject result = new JsonObject();
    result.add(
        "table",
        new TableWriter(reply, null).write(MonteCarlo.Row.class, figures.rows(), Set.of()));
    result.add("notes", Json.of(notes));
    result.addProperty("warning", warning(notes));
    return result;
  }

  /** Checks the study before any worker sees it, and says how many parts to make. */
  static JsonObject plan(Request request) {
    JsonObject json = request.json();
    int workers = Json.has(json, "workers") ? json.get("workers").getAsInt() : 0;
    return Json.object("parts", study(request).partsFor(workers));
  }

  static JsonObject part(Request request, Run run) {
    JsonObject json = request.json();
    // The executor already keeps its cores busy.
    Run threads = Json.has(json, "threads") ? run : run.serial();
    byte[] values =
        study(request).runPart(json.get("part").getAsInt(), json.get("parts").getAsInt(), threads);
    String encoded = Base64.getEncoder().encodeToString(values);
    return Json.object("version", Operations.VERSION, "values", encoded);
  }

  private static MonteCarlo study(Request request) {
    return MonteCarlo.of(request.arguments(), request.options());
  }

  private static List<byte[]> parts(Request request) {
    List<byte[]> parts = new ArrayList<>();
    for (JsonElement element : Json.list(request.json(), "results")) {
      String version = Json.text(element.getAsJsonObject(), "version");
      if (!version.equals(Operations.VERSION)) {
        throw new PanelException(
            ("A worker has panelbreaks " + version + ", and this process " + Operations.VERSION)
                + ". Install the same version everywhere.");
      }
      parts.add(Base64.getDecoder().decode(Json.text(element.getAsJsonObject(), "values")));
    }
    return parts;
  }

  private static String warning(List<String> notes) {
    if (notes.size() < 2) {
      return notes.isEmpty() ? null : notes.get(0);
    }
    return notes.get(0)
        + (" " + Note.count(notes.size() - 1L, "other cell") + " had failures too:")
        + " see the column `failed` and the attribute `notes`.";
  }
}
