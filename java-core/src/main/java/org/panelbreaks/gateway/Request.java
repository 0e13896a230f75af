package org.panelbreaks.gateway;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Options;

/** A parsed request, with the input arrays that it names. */
final class Request implements AutoCloseable {
  /**
   * A round figure above any machine's cores, so that a slip cannot exhaust the system's threads.
   */
  private static final int MOST_THREADS = 1024;

  private final JsonObject json;
  private final Map<String, Column> arrays;
  private final RemoteTable table;
  private final JsonObject files;
  private final Map<String, ArrayFile> inputs = new HashMap<>();

  /** Takes the arrays that were handed over in memory; those in the request's files join them. */
  Request(String text, Map<String, Column> arrays, RemoteTable table) {
    this.table = table;
    json = JsonParser.parseString(text).getAsJsonObject();
    this.arrays = arrays;
    files = Json.has(json, "files") ? json.getAsJsonObject("files") : new JsonObject();
  }

  JsonObject json() {
    return json;
  }

  /** The table that the request is about, or null if its columns are arrays. */
  RemoteTable table() {
    return table;
  }

  String op() {
    return Json.text(json, "op");
  }

  /** The user's other arguments. */
  Options options() {
    return Json.options(json.get("options"));
  }

  /** The arguments of a simulation. */
  Options arguments() {
    return Json.options(json.get("arguments"));
  }

  /** A run on as many threads as the request allows. */
  Run newRun() {
    Options given = Options.none().with("threads", Json.plain(json.get("threads")));
    return given.has("threads")
        ? Run.onThreads(Math.min(given.integer("threads", 1, 1), MOST_THREADS))
        : Run.onAllCores();
  }

  /** The input array with this name: the same column each time. */
  Column array(String name) {
    if (Json.has(json, "arrays")) {
      return Column.of(
          Json.list(json.getAsJsonObject("arrays"), name).stream()
              .mapToDouble(
                  value ->
                      value.isJsonNull() ? Double.NaN : Double.parseDouble(value.getAsString()))
              .toArray());
    }
    if (!arrays.containsKey(name)) {
      if (!Json.has(files, "arrays") || !files.getAsJsonObject("arrays").has(name)) {
        throw new IllegalStateException("The request has no array named " + name);
      }
      JsonObject place = files.getAsJsonObject("arrays").getAsJsonObject(name);
      String file = Json.has(place, "file") ? Json.text(place, "file") : Json.text(files, "input");
      arrays.put(
          name, inputs.computeIfAbsent(file, path -> new ArrayFile(Path.of(path))).column(place));
    }
    return arrays.get(name);
  }

  /** Where output arrays go; null where the caller fetches them from memory. */
  Path outputFile() {
    return Json.has(files, "output") ? Path.of(Json.text(files, "output")) : null;
  }

  /** Lets go of the input arrays, which may be large. Those in use elsewhere can still be read. */
  void dropArrays() {
    arrays.clear();
  }

  @Override
  public void close() {
    inputs.values().forEach(ArrayFile::close);
  }
}
