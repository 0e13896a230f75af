package org.panelbreaks.grouped;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * The checked arguments of the search for groups.
 *
 * @param counts the number of groups, or one number for each regime; null to choose
 * @param rule null where it was not given
 */
record GroupSettings(int[] counts, int most, int starts, CountRule rule) {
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
    CountRule rule = options.choice("criterion", CountRule.class, null);
    if (rule != null && options.choice("method", Method.class, null) == Method.PUBLISHED) {
      throw new PanelException(
          "The published method has its own rule for the number of groups. Drop `criterion`, or drop `method`.");
    }
    return new GroupSettings(
        counts(options, byRegime), options.integer("max_groups", DEFAULT_MOST, 1), starts, rule);
  }

  /** Whether the mixture is wanted: by default only where the number of groups is chosen. */
  boolean wantsMixture(BreakSettings settings) {
    return rule == null ? counts == null && !settings.isPublished() : rule == CountRule.MIXTURE;
  }

  /** The fewest units that a sample needs, for the most groups that may be tried. */
  long room(int smallest) {
    return GroupSearch.room(
        counts == null ? most : IntStream.of(counts).max().orElseThrow(), smallest);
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
    return smallestGroup(
        equations.regressors().own(), equations.instruments().size(), equations.effects());
  }

  static int smallestGroup(int own, int instruments, Effects effects) {
    return own == 0 ? 1 : Math.max(own, instruments) + (effects.centred() ? 1 : 0) + 1;
  }

  /** Records the arguments in force. With {@code mixed}, the units chose by the mixture. */
  void addTo(Fit.Builder fit, BreakSettings settings, boolean mixed) {
    fit.setting("starts", starts).setting("seed", settings.seed());
    if (!settings.isPublished()) {
      fit.setting("criterion", mixed ? CountRule.MIXTURE : CountRule.CLASSIFICATION);
    }
  }

  /** Says how many numbers of groups were tried, unless the number was given. */
  void addCount(Fit.Builder fit, int chosen, int tried, int smallest) {
    if (counts == null) {
      fit.setting("max_groups", most)
          .describe("The number of groups was chosen from 1 to " + tried + ".")
          .notes(Memberships.atEdge(chosen, tried, this, smallest, ""));
    }
  }
}
