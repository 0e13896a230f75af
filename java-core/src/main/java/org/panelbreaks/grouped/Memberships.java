package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Bootstrap;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;

/** A grouping as the rest of a fit needs it, and what to say of it. */
final class Memberships {
  /** A unit is sure of its group at odds of nine to one: a round figure. */
  private static final double SURE = 0.9;

  /** More than a fifth of the units unsure is worth a warning: a round figure. */
  private static final double MANY_UNSURE = 0.2;

  /** Said where the mixture criterion was wanted and is not affordable. */
  static final Note WITHOUT_MIXTURE =
      Note.doubt(
          "The mixture criterion is too slow for hundreds of slopes in a group, or for period effects"
              + " over hundreds of periods with gaps or weights. So criterion = \"classification\" was"
              + " used, which finds fewer groups. `max_breaks` or effects = \"unit\" may avoid that.");

  private Memberships() {}

  /** The usable units of one group. */
  static UnitSet unitsOf(UnitGroups members, int group, UnitSet among, Run run) {
    return UnitSet.of(
        among.source(),
        (tile, inner) -> {
          int[] groups = members.of(tile);
          int[] lanes = among.lanes(tile);
          return Indices.select(lanes, k -> groups[lanes[k]] == group);
        },
        run);
  }

  /** The model's sums over one group. */
  static CrossProducts sumsOf(Model model, UnitGroups members, int group, Run run) {
    return model.sumsOf(unitsOf(members, group, model.sums().sample(), run), run);
  }

  /** What to say of a number of groups that was passed over. */
  static Note unfitted(int groups, Attempt<?> refused) {
    return Note.doubt(groups + " groups could not be fitted. " + refused.obstacle());
  }

  /** The known groups of the units in these lanes. Refused unless each has some. */
  static Attempt<UnitGroups> known(UnitSource source, Kept<int[]> lanes, Run run) {
    Schema.Keys keys = source.schema().keys();
    UnitGroups members =
        UnitGroups.of(
            source,
            keys.groupLabels().size(),
            tile -> {
              int[] groups = new int[tile.lanes()];
              Arrays.fill(groups, -1);
              for (int lane : lanes.of(tile)) {
                groups[lane] = tile.knownGroup(lane);
              }
              return groups;
            },
            run);
    for (int g = 0; g < members.count(); g++) {
      if (members.size(g) == 0) {
        return Attempt.refused(
            keys.describeGroup(g)
                + " has no usable rows to fit. Drop it, or merge it with another group.");
      }
    }
    return Attempt.of(members);
  }

  /**
   * What to say of an estimated grouping.
   *
   * @param where how to name the regime, as in " in regime 2"; or empty
   */
  static List<Note> doubts(
      MembershipRows rows,
      UnitSource source,
      int reached,
      int smallest,
      int starts,
      String where,
      Run run) {
    UnitGroups members = rows.members();
    List<Note> notes = new ArrayList<>();
    if (members.count() == 1) {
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
    long unsure = rows.below(SURE, source, run);
    if (unsure > MANY_UNSURE * members.units()) {
      notes.add(
          Note.doubt(
              "Many units are uncertain"
                  + where
                  + ": "
                  + unsure
                  + " of "
                  + members.units()
                  + " have a probability under 0.9 for their group. Standard errors and tests take"
                  + " the groups as known, so they overstate the differences between groups. With "
                  + Bootstrap.REQUEST
                  + ", the standard errors allow for the search."));
    }
    if (members.smallest() <= smallest) {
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
