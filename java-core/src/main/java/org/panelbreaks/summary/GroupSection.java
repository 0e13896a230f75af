package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.GroupRoll;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Tables.Membership;
import org.panelbreaks.inference.Tables.Move;
import org.panelbreaks.inference.UnitTable;

/** Each group's size and members, and the moves between groups. */
final class GroupSection {

  /** Five regimes of six groups, the default for {@code max_groups}. */
  private static final int MOST_ROWS = 30;

  /** In characters: about what the other columns leave of a line of 80. */
  private static final int MEMBERS_WIDTH = 56;

  /** A round figure: one unit in ten at this probability belongs to another group. */
  private static final double SURE = 0.9;

  private GroupSection() {}

  static void write(Fit fit, IntFunction<String> units, Page page) {
    List<GroupRoll> groups = GroupRoll.of(fit);
    if (groups.isEmpty()) {
      return;
    }
    page.heading("Groups");
    if (!page.isGrouped()) {
      page.text("All units are in one group.");
      return;
    }
    page.table(
        new Grid<>(groups, MOST_ROWS)
            .key("Regime", row -> row.regime() == Tables.NONE ? "" : String.valueOf(row.regime()))
            .text("Group", row -> page.group(row.group()))
            .number("Units", row -> Words.whole(row.units()))
            .text("Members", row -> members(row, units)),
        "groups");
    long unsure =
        UnitTable.digest(
            fit.table(Membership.class),
            rows ->
                rows.stream()
                    .filter(row -> row.probability() < SURE)
                    .mapToInt(Membership::unit)
                    .distinct()
                    .count(),
            Long::sum);
    if (unsure > 0) {
      page.text(
          "For "
              + Words.count(unsure, "unit")
              + ", the probability of the assigned group is below "
              + Words.percent(SURE)
              + ". The table `groups` has each unit's.");
    }
    writeMoves(fit.table(Move.class), page);
  }

  private static void writeMoves(List<Move> all, Page page) {
    if (all.isEmpty()) {
      return;
    }
    List<Move> moves =
        all.stream()
            .filter(move -> move.fromGroup() != move.toGroup() && move.units() > 0)
            .toList();
    page.heading("Moves between groups");
    if (moves.isEmpty()) {
      page.text("No unit changes group.");
      return;
    }
    page.table(
        new Grid<>(moves, MOST_ROWS)
            .key("Date", move -> page.date(move.date()))
            .text("From group", move -> page.group(move.fromGroup()))
            .text("To group", move -> page.group(move.toGroup()))
            .number("Units", move -> Words.whole(move.units())),
        "moves");
  }

  private static String members(GroupRoll group, IntFunction<String> units) {
    List<String> named = new ArrayList<>();
    int width = 0;
    for (int unit : group.members()) {
      String name = units.apply(unit);
      width += name.length() + 2;
      if (width > MEMBERS_WIDTH && !named.isEmpty()) {
        break;
      }
      named.add(name);
    }
    boolean commas = named.stream().anyMatch(name -> name.contains(","));
    return Words.list(named, group.units(), commas ? "; " : ", ");
  }
}
