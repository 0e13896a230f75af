package org.panelbreaks.paper;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables.Change;
import org.panelbreaks.inference.Tables.Estimate;

/** One fit's columns in a journal's table. Each group has its regimes, and then its changes. */
final class FitColumns {
  private static final Comparator<Place> ORDER =
      Comparator.<Place>comparingInt(place -> place.group == NONE ? Integer.MAX_VALUE : place.group)
          .thenComparing(Place::change)
          .thenComparingInt(Place::end)
          .thenComparingInt(place -> -place.start);

  private final PlainFit fit;
  private final boolean groups;
  private final Map<Place, Map<String, Interval>> values = new TreeMap<>(ORDER);
  private final List<Place> places;

  /** A column: a group's estimates over some periods, or its changes at {@code start}. */
  record Place(int group, boolean change, int start, int end) {}

  /** Some neighbouring columns. */
  record Reach(int first, int count) {}

  FitColumns(PlainFit fit, boolean changes) {
    this.fit = fit;
    groups = fit.hasGroups();
    for (Estimate row : fit.estimates()) {
      put(new Place(row.group(), false, row.start(), row.end()), row.variable(), row.value());
    }
    for (Change row : changes ? fit.changes() : List.<Change>of()) {
      put(new Place(row.group(), true, row.date(), row.date()), row.variable(), row.value());
    }
    places = new ArrayList<>(values.keySet());
  }

  PlainFit fit() {
    return fit;
  }

  int size() {
    return places.size();
  }

  /** Null where the variable has nothing in this column. */
  Interval value(int column, String variable) {
    return values.get(places.get(column)).get(variable);
  }

  /** A column's group, kind and dates. Any but the last may be empty. */
  List<String> headings(int column) {
    Place place = places.get(column);
    return List.of(
        groups ? fit.groupTitle(place.group) : "",
        place.change ? "Change at" : "",
        fit.shortSpan(place.start, place.end));
  }

  Reach all() {
    return new Reach(0, size());
  }

  /** The columns of a group's regime; of the group, or the whole fit, where those are blank. */
  Reach of(int group, int regime) {
    Reach ofGroup = group == NONE ? all() : where(place -> place.group == group, all());
    return fit.estimates().stream()
        .filter(row -> regime != NONE && row.regime() == regime)
        .filter(row -> row.group() == group || !groups)
        .findFirst()
        .map(row -> where(new Place(row.group(), false, row.start(), row.end())::equals, ofGroup))
        .orElse(ofGroup);
  }

  /** The column of a group's change at a date, or else of the regime that starts then. */
  Reach at(int group, int date) {
    Predicate<Place> starts = place -> place.start == date && (place.group == group || !groups);
    return where(starts.and(Place::change), where(starts, of(group, NONE)));
  }

  private Reach where(Predicate<Place> wanted, Reach otherwise) {
    int[] found = IntStream.range(0, size()).filter(c -> wanted.test(places.get(c))).toArray();
    return found.length == 0 ? otherwise : new Reach(found[0], found.length);
  }

  private void put(Place place, String variable, Interval value) {
    values.computeIfAbsent(place, key -> new HashMap<>()).put(variable, value);
  }
}
