package org.panelbreaks.paper;

import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Options;

/**
 * What a wrapper or a saved file holds of a fit: its tables and their labels, without the panel.
 *
 * @param periods their labels, in order of time
 * @param groupLabels of known groups, whose numbers count from 1; empty where groups were found
 * @param counts the rows, units, periods and instruments, by those names
 */
public record PlainFit(
    String estimator,
    String outcome,
    Options settings,
    List<String> notes,
    List<String> periods,
    List<String> groupLabels,
    Map<String, Long> counts,
    List<Tables.Estimate> estimates,
    List<Tables.Change> changes,
    List<Tables.Break> breaks,
    List<Tables.Test> tests,
    List<GroupSize> sizes) {

  /** The units in a group. The regime is blank unless membership can change. */
  public record GroupSize(int group, int regime, long units) {}

  /** Whether the estimates belong to several groups, or some to one group and some to all. */
  boolean hasGroups() {
    return estimates.stream().mapToInt(Tables.Estimate::group).distinct().count() > 1;
  }

  String groupTitle(int group) {
    if (group == Tables.NONE) {
      return "All groups";
    }
    return "Group " + (groupLabels.isEmpty() ? String.valueOf(group) : groupLabels.get(group - 1));
  }

  /** The periods from one to another, as "1970 to 1979". */
  String span(int start, int end) {
    return periods.get(start) + (start == end ? "" : " to " + periods.get(end));
  }

  /** The same with a dash, unless a label has a dash or space of its own. */
  String shortSpan(int start, int end) {
    String ends = periods.get(start) + periods.get(end);
    String span = span(start, end);
    return ends.contains("-") || ends.contains(" ") ? span : span.replace(" to ", "–");
  }
}
