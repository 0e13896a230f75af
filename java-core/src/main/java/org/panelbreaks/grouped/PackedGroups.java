package org.panelbreaks.grouped;

import org.panelbreaks.numerics.Indices;

/**
 * Some of a panel's units with their groups, in a few bits for each unit. A search for breaks keeps
 * the grouping of every regime that it tries, and in plain arrays they would outgrow the panel.
 */
final class PackedGroups {
  private final int unitCount;
  private final int size;
  private final int bits;
  private final long[] words;

  /** Takes the panel's indices of the units, in rising order, and each one's group from 0. */
  PackedGroups(int[] units, int[] members, int unitCount) {
    this.unitCount = unitCount;
    size = units.length;
    bits =
        Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(Memberships.groupCount(members)));
    int perWord = Long.SIZE / bits;
    words = new long[unitCount / perWord + 1];
    for (int i = 0; i < size; i++) {
      words[units[i] / perWord] |= (members[i] + 1L) << (units[i] % perWord * bits);
    }
  }

  /** The number of units that have a group. */
  int size() {
    return size;
  }

  /** The group of each of the panel's units, or -1. */
  int[] byPanelUnit() {
    int[] groups = new int[unitCount];
    int unit = 0;
    for (long word : words) {
      for (int shift = 0; shift + bits <= Long.SIZE && unit < unitCount; shift += bits) {
        groups[unit++] = (int) (word >>> shift & (1L << bits) - 1) - 1;
      }
    }
    return groups;
  }

  /** The panel's indices of the units that have a group. */
  int[] units() {
    int[] groups = byPanelUnit();
    return Indices.where(unitCount, unit -> groups[unit] >= 0);
  }

  /** The group of each of {@link #units}. */
  int[] members() {
    int[] groups = byPanelUnit();
    return size == unitCount ? groups : Indices.select(groups, unit -> groups[unit] >= 0);
  }

  int[] unitsOf(int group) {
    int[] groups = byPanelUnit();
    return Indices.where(unitCount, unit -> groups[unit] == group);
  }
}
