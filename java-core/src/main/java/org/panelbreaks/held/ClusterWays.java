package org.panelbreaks.held;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Panel;

/**
 * The ways in which a panel's rows are clustered. The first is the panel's own.
 *
 * @param names of the columns, as the user gave them: none, one or two
 * @param second the other way; null where there is none, or it is the period
 */
public record ClusterWays(List<String> names, Grouping second) {

  public boolean areTwo() {
    return names.size() == 2;
  }

  /** The value of {@code cluster} in a fit's settings, or null. */
  public Object setting() {
    return names.isEmpty() ? null : areTwo() ? names : names.get(0);
  }

  /** The units that share a cluster in both ways. */
  Grouping intersection(Panel panel) {
    Map<Long, Integer> cells = new HashMap<>();
    int[] ofUnit = new int[panel.unitCount()];
    for (int unit = 0; unit < ofUnit.length; unit++) {
      long first = panel.clusters() == null ? unit : panel.clusters().ofUnit()[unit];
      long cell = first * (second.labels().size() + 1) + second.ofUnit()[unit] + 1;
      ofUnit[unit] = cells.computeIfAbsent(cell, key -> cells.size());
    }
    return new Grouping(Labels.counting(String.join(":", names), cells.size()), ofUnit);
  }
}
