package org.panelbreaks.held;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Panel;

/**
 * The ways in which a panel's rows are clustered.
 *
 * @param names of the columns, as the user gave them: none, one or two
 * @param first the panel under its own clusters
 * @param second the other way; null where there is none, or it is the period
 */
public record ClusterWays(List<String> names, UnitSource first, Second second) {

  /**
   * The panel under a second column's clusters, and under the cells that the two ways share.
   *
   * @param clusters how many the second column has
   */
  public record Second(int clusters, Supplier<UnitSource> alone, Supplier<UnitSource> crossed) {}

  /**
   * Of a panel in memory, in which the groups that a fit found become known ones.
   *
   * @param second may be null
   * @param sources opens a panel for passes
   */
  public static ClusterWays of(
      List<String> names,
      Fit found,
      Panel fitted,
      Grouping second,
      Function<Panel, UnitSource> sources) {
    Panel panel = withGroups(fitted, found.table(Tables.Membership.class));
    return new ClusterWays(
        names,
        sources.apply(panel),
        second == null
            ? null
            : new Second(
                second.labels().size(),
                () -> sources.apply(panel.withClusters(second)),
                () -> sources.apply(panel.withClusters(crossed(names, panel, second)))));
  }

  /** The value of {@code cluster} in a fit's settings, or null. */
  public static Object setting(List<String> names) {
    return names.isEmpty() ? null : names.size() == 2 ? names : names.get(0);
  }

  Object setting() {
    return setting(names);
  }

  boolean areTwo() {
    return names.size() == 2;
  }

  private static Panel withGroups(Panel panel, List<Tables.Membership> members) {
    if (members.isEmpty() || panel.knownGroups() != null) {
      return panel;
    }
    int[] ofUnit = new int[panel.unitCount()];
    members.forEach(member -> ofUnit[member.unit()] = member.group() - 1);
    int count = IntStream.of(ofUnit).max().orElseThrow() + 1;
    return panel.withKnownGroups(new Grouping(Labels.counting("group", count), ofUnit));
  }

  private static Grouping crossed(List<String> names, Panel panel, Grouping second) {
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
