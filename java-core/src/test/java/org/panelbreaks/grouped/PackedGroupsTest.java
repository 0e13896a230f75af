package org.panelbreaks.grouped;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PackedGroupsTest {
  @Property(tries = 200, seed = "1")
  void aGroupingComesBackWhole(
      @ForAll @IntRange(min = 1, max = 300) int unitCount,
      @ForAll @IntRange(min = 1, max = 70) int groups,
      @ForAll boolean gaps,
      @ForAll long seed) {
    int[] byUnit = new Random(seed).ints(unitCount, gaps ? -1 : 0, groups).toArray();
    int[] units = IntStream.range(0, unitCount).filter(unit -> byUnit[unit] >= 0).toArray();
    int[] members = Arrays.stream(units).map(unit -> byUnit[unit]).toArray();
    PackedGroups packed = new PackedGroups(units, members, unitCount);
    assertArrayEquals(byUnit, packed.byPanelUnit());
    assertArrayEquals(units, packed.units());
    assertArrayEquals(members, packed.members());
    assertArrayEquals(
        Arrays.stream(units).filter(unit -> byUnit[unit] == groups - 1).toArray(),
        packed.unitsOf(groups - 1));
  }
}
