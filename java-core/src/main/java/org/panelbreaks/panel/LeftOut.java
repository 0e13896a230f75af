package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The notes that count the rows and units which a fit left out. */
public final class LeftOut {
  private static final int NAMED_UNITS = 5;

  private LeftOut() {}

  /**
   * Counts the rows that lack a value of one of the needed variables, and names those variables.
   *
   * @param complete the number of rows that have them all
   */
  public static List<Note> incompleteRows(Panel panel, List<Variable> needed, long complete) {
    long lost = panel.rows() - complete;
    if (lost <= 0) {
      return List.of();
    }
    List<String> causes = new ArrayList<>();
    for (Variable variable : needed) {
      long missing = panel.rows() - valueCount(variable, panel.periodCount());
      String cause = "`" + variable.name() + "` in " + missing;
      if (missing > 0 && !causes.contains(cause)) {
        causes.add(cause);
      }
    }
    String why = causes.isEmpty() ? "" : " (" + String.join(", ", causes) + ")";
    return List.of(
        Note.info(
            "Left out "
                + lost
                + " of "
                + Note.count(panel.rows(), "row")
                + " for a missing value, lag or lead"
                + why
                + "."));
  }

  /**
   * Names these units after the reason, such as "with no usable row"; no note if there are none.
   */
  public static List<Note> units(Panel panel, int[] units, String reason) {
    if (units.length == 0) {
      return List.of();
    }
    return List.of(
        Note.info(
            "Left out "
                + Note.count(units.length, "unit")
                + " "
                + reason
                + ": "
                + names(panel, units)
                + "."));
  }

  /** The units' labels, shortened when there are many. */
  public static String names(Panel panel, int[] units) {
    String named =
        IntStream.of(units)
            .limit(NAMED_UNITS)
            .mapToObj(panel.units()::text)
            .collect(Collectors.joining(", "));
    int others = units.length - NAMED_UNITS;
    return others > 0 ? named + " and " + others + " more" : named;
  }

  private static long valueCount(Variable variable, int periods) {
    long count = 0;
    for (int t = 0; t < periods; t++) {
      for (double value : variable.at(t)) {
        count += Double.isNaN(value) ? 0 : 1;
      }
    }
    return count;
  }
}
