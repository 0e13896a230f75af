package org.panelbreaks.paper;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Options;

/**
 * The levels of significance, from the highest. A p-value earns a star for each that it is under.
 */
record Stars(List<Double> levels) {
  /** The convention of economics journals. */
  private static final List<Double> USUAL = List.of(0.1, 0.05, 0.01);

  static Stars of(Options options) {
    Object given = options.has("stars") ? options.raw("stars") : true;
    if (given instanceof Boolean wanted) {
      return new Stars(wanted ? USUAL : List.of());
    }
    TreeSet<Double> levels = new TreeSet<>(Comparator.reverseOrder());
    for (Object level : given instanceof List<?> several ? several : List.of(given)) {
      if (!(level instanceof Double value && value > 0 && value < 1)) {
        throw options.refusal("stars", "true, false or levels between 0 and 1");
      }
      levels.add(value);
    }
    return new Stars(List.copyOf(levels));
  }

  int count(double pValue) {
    return (int) levels.stream().filter(level -> pValue < level).count();
  }

  /** The key to the stars, if there are any. */
  List<String> notes() {
    List<String> keys = new ArrayList<>();
    for (double level : levels) {
      keys.add("*".repeat(keys.size() + 1) + " p < " + Labels.plain(level));
    }
    return keys.isEmpty() ? keys : List.of(String.join(", ", keys) + ".");
  }
}
