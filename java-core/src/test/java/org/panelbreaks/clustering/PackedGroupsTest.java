package org.panelbreaks.clustering;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Random;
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
    assertArrayEquals(byUnit, PackedGroups.of(byUnit, groups).byLane());
  }
}
