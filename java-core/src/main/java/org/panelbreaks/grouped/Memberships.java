package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Note;

/** Small operations on a grouping: an array with each unit's group, from 0. */
final class Memberships {
  private static final double SURE = 0.9;
  private static final double MANY_UNSURE = 0.2;
  private static final int UNITS_PER_TASK = 4096;

  private Memberships() {}

  static int[] sizes(int[] members, int groups) {
    int[] sizes = new int[groups];
    for (int group : members) {
      sizes[group]++;
    }
    return sizes;
  }

  /** One more than the highest group. */
  static int groupCount(int[] members) {
    int highest = -1;
    for (int group : members) {
      highest = Math.max(highest, group);
    }
    return highest + 1;
  }

  /** The panel's indices of one group's units. */
  static int[] unitsOf(int[] members, int group, int[] units) {
    int[] chosen = new int[units.length];
    int size = 0;
    for (int i = 0; i < units.length; i++) {
      chosen[size] = units[i];
      size += members[i] == group ? 1 : 0;
    }
    return Arrays.copyOf(chosen, size);
  }

  /** The groups from the largest down. A tie goes to the group with the first unit. */
  static int[] largestFirst(int[] members, int groups) {
    int[] sizes = sizes(members, groups);
    int[] firstUnit = new int[groups];
    for (int unit = members.length - 1; unit >= 0; unit--) {
      firstUnit[members[unit]] = unit;
    }
    return IntStream.range(0, groups)
        .boxed()
        .sorted(
            Comparator.<Integer>comparingInt(g -> -sizes[g]).thenComparingInt(g -> firstUnit[g]))
        .mapToInt(g -> g)
        .toArray();
  }

  /** Each group's place in an order of the groups. */
  static int[] ranks(int[] order) {
    int[] ranks = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    return ranks;
  }

  /** The known groups of these units, each of which must have some. */
  static Attempt<int[]> known(Grouping known, int[] units) {
    int[] members = Arrays.stream(units).map(unit -> known.ofUnit()[unit]).toArray();
    int[] sizes = sizes(members, known.labels().size());
    for (int g = 0; g < sizes.length; g++) {
      if (sizes[g] == 0) {
        return Attempt.refused(
            known.labels().describe(g)
                + " has no usable rows to fit. Drop it, or merge it with another group.");
      }
    }
    return Attempt.of(members);
  }

  /**
   * Each unit's posterior weight on its own group, with equal priors and normal errors.
   *
   * @param variance the errors' variance times the design effect
   */
  static double[] probabilities(double[][] costs, int[] members, double variance, Run run) {
    double[] probabilities = new double[members.length];
    run.forRanges(
        members.length,
        UNITS_PER_TASK,
        () ->
            (from, count) -> {
              for (int unit = from; unit < from + count; unit++) {
                probabilities[unit] = probability(costs, unit, members[unit], variance);
              }
            });
    return probabilities;
  }

  /** The probabilities of this many units whose groups are known. */
  static double[] certain(int units) {
    double[] ones = new double[units];
    Arrays.fill(ones, 1);
    return ones;
  }

  private static double probability(double[][] costs, int unit, int own, double variance) {
    double odds = 0;
    for (double[] group : costs) {
      double gap = group[unit] - costs[own][unit];
      odds += gap == 0 ? 1 : StrictMath.exp(-gap / (2 * variance));
    }
    return 1 / odds;
  }

  /**
   * What to say of an estimated grouping.
   *
   * @param where how to name the regime, as in " in regime 2"; or empty
   */
  static List<Note> doubts(
      int[] sizes, double[] probabilities, int smallest, int reached, int starts, String where) {
    List<Note> notes = new ArrayList<>();
    if (sizes.length == 1) {
      return notes;
    }
    if (reached <= 1) {
      notes.add(
          Note.doubt(
              "The best grouping"
                  + where
                  + " was reached from only one start of "
                  + starts
                  + ", so a better one may exist. Raise `starts`, or try another `seed`."));
    }
    long unsure = Arrays.stream(probabilities).filter(p -> p < SURE).count();
    if (unsure > MANY_UNSURE * probabilities.length) {
      notes.add(
          Note.doubt(
              "Many units are uncertain"
                  + where
                  + ": "
                  + unsure
                  + " of "
                  + probabilities.length
                  + " have a probability under 0.9 for their group. Standard errors and tests take"
                  + " the groups as known, so they overstate the differences between groups."));
    }
    if (Arrays.stream(sizes).min().orElseThrow() <= smallest) {
      notes.add(
          Note.doubt(
              "A group"
                  + where
                  + " has only "
                  + Note.count(smallest, "unit")
                  + ", the fewest that"
                  + " can be fitted. It may hold outliers and no more. Try fewer groups."));
    }
    return notes;
  }

  /** What to say where the number of groups was chosen at the edge of the search. */
  static List<Note> atEdge(
      int chosen, int tried, GroupSettings settings, int smallest, String where) {
    if (tried < settings.most()) {
      return List.of(
          new Note(
              "Each group needs "
                  + Note.count(smallest, "unit")
                  + ", so no more than "
                  + Note.count(tried, "group")
                  + " could be tried"
                  + where
                  + ".",
              chosen == tried));
    }
    return chosen < tried || tried == 1
        ? List.of()
        : List.of(
            Note.doubt(
                "The criterion chose the most groups tried"
                    + where
                    + ", "
                    + tried
                    + ". Raise `max_groups`; if it keeps rising, the slopes vary by unit, and"
                    + " `cce_breaks` suits them better."));
  }
}
