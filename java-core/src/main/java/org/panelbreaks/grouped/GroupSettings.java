package org.panelbreaks.grouped;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;

/**
 * The checked arguments of the search for groups.
 *
 * @param counts the number of groups, or one number for each regime; null to choose
 */
record GroupSettings(int[] counts, int most, int starts) {
  /** One more than the five groups of the largest study in the source papers. */
  private static final int DEFAULT_MOST = 6;

  /** A round figure, with which the search finds the best known groups of the democracy panel. */
  private static final int DEFAULT_STARTS = 100;

  /** Every start's grouping is held until all are in, and more would be a slip of the keys. */
  private static final int MOST_STARTS = 1_000_000;

  /** With {@code byRegime}, {@code groups} may be a list. */
  static GroupSettings read(Options options, boolean byRegime) {
    int starts = options.integer("starts", DEFAULT_STARTS, 1);
    if (starts > MOST_STARTS) {
      throw options.refusal("starts", "at most " + MOST_STARTS);
    }
    return new GroupSettings(
        counts(options, byRegime), options.integer("max_groups", DEFAULT_MOST, 1), starts);
  }

  private static int[] counts(Options options, boolean byRegime) {
    Object given = options.raw("groups");
    if (given == null || given.equals("auto")) {
      return null;
    }
    List<?> values = given instanceof List<?> list ? list : List.of(given);
    if (values.isEmpty() || (values.size() > 1 && !byRegime)) {
      throw options.refusal("groups", "one number, \"auto\", or the name of a column");
    }
    return values.stream()
        .mapToInt(value -> Options.none().with("groups", value).integer("groups", 1, 1))
        .toArray();
  }

  /** The number of groups asked for in a regime, or 0 to choose it. */
  int count(int regime) {
    return counts == null ? 0 : counts[Math.min(regime, counts.length - 1)];
  }

  /** The numbers of groups to try: the one asked for, or with 0 all that the units can fill. */
  Attempt<int[]> candidates(int groups, int units, int smallest) {
    int capacity = Math.max(1, units / smallest);
    if (groups > capacity) {
      return Attempt.refused(
          "The data cannot hold "
              + groups
              + " groups: each needs at least "
              + Note.count(smallest, "unit")
              + " for this model, and there are "
              + units
              + ". Set `groups` to at most "
              + capacity
              + ", or use fewer regressors or instruments.");
    }
    return Attempt.of(
        groups > 0
            ? new int[] {groups}
            : IntStream.rangeClosed(1, Math.min(most, capacity)).toArray());
  }

  /** The fewest units that leave a group a residual in each period, and its first stage too. */
  static int smallestGroup(Equations equations) {
    int own = equations.regressors().own();
    int effect = equations.effects().centred() ? 1 : 0;
    return own == 0 ? 1 : Math.max(own, equations.instruments().size()) + effect + 1;
  }
}
