package org.panelbreaks.gateway;

import com.google.gson.JsonObject;
import java.util.List;
import org.panelbreaks.panel.PanelException;

/**
 * The one or two columns that {@code cluster} names, by the fields of the request that hold them.
 *
 * @param first of the clusters that the search uses; null for the units
 * @param second null where there is no other column, or it is the time
 * @param names of the columns as given
 */
record ClusterColumns(String first, String second, List<String> names) {
  private static final List<String> FIELDS = List.of("cluster", "second_cluster");

  static ClusterColumns of(Request request) {
    List<String> fields = FIELDS.stream().filter(f -> Json.has(request.json(), f)).toList();
    List<String> names = fields.stream().map(field -> name(request, field)).toList();
    if (fields.size() < 2) {
      return new ClusterColumns(fields.isEmpty() ? null : fields.get(0), null, names);
    }
    if (names.get(0).equals(names.get(1))) {
      throw new PanelException("`cluster` names `" + names.get(0) + "` twice. Name it once.");
    }
    int time = names.indexOf(name(request, "time"));
    int first = time == 0 ? 1 : 0;
    return new ClusterColumns(
        names.get(first).equals(name(request, "unit")) ? null : fields.get(first),
        time < 0 ? fields.get(1) : null,
        names);
  }

  private static String name(Request request, String field) {
    JsonObject column = request.json().getAsJsonObject(field);
    return column == null ? null : Json.text(column, "name");
  }
}
