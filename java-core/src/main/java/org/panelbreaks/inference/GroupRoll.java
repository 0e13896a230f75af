package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A group in one regime, from the table of units' groups.
 *
 * @param members the first few of its units
 */
public record GroupRoll(int regime, int group, int units, int[] members) implements Serializable {
  /** More names than a line of a summary has room for. */
  private static final int NAMED = 30;

  /** By regime and group. */
  public static List<GroupRoll> of(Fit fit) {
    return UnitTable.digest(
        fit.table(Tables.Membership.class),
        rows ->
            joined(
                rows.stream()
                    .filter(row -> row.group() != Tables.NONE)
                    .map(
                        row ->
                            new GroupRoll(row.regime(), row.group(), 1, new int[] {row.unit()}))),
        (left, right) -> joined(Stream.concat(left.stream(), right.stream())));
  }

  private static List<GroupRoll> joined(Stream<GroupRoll> rolls) {
    Map<GroupRoll, GroupRoll> groups =
        new TreeMap<>(
            Comparator.comparingInt(GroupRoll::regime).thenComparingInt(GroupRoll::group));
    rolls.forEach(roll -> groups.merge(roll, roll, GroupRoll::plus));
    return List.copyOf(groups.values());
  }

  private GroupRoll plus(GroupRoll other) {
    boolean stay = members.length == NAMED && members[NAMED - 1] < other.members[0];
    IntStream both = IntStream.concat(IntStream.of(members), IntStream.of(other.members));
    return new GroupRoll(
        regime, group, units + other.units, stay ? members : both.sorted().limit(NAMED).toArray());
  }
}
