package org.panelbreaks.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.panel.Periods;

/** Marks the usable rows of tiles, and counts those that fall away at each step, by cause. */
final class RowTally implements Serializable {
  private static final long serialVersionUID = 1;

  long complete;
  long paired;
  long instrumented;
  long weighted;
  long used;
  long weightlessEquations;
  SomeUnits empty = SomeUnits.NONE;
  SomeUnits weightless = SomeUnits.NONE;
  SomeUnits tooShort = SomeUnits.NONE;

  /** A tile's marks, with the counts behind them. */
  record Marked(TileUse use, RowTally tally) implements Serializable {}

  private interface Rejection {
    boolean rejects(int slot, int lane);
  }

  static Marked mark(Tile tile, RowNeeds needs, Periods periods) {
    RowTally tally = new RowTally();
    boolean differenced = needs.differenced();
    // Where nothing is missing all units fare alike, and the first lane stands for them.
    boolean alike =
        needs.weights() == null
            && needs.inRow().stream().allMatch(tile::isFilledBy)
            && needs.laterOnly().stream().allMatch(tile::isFilledBy);
    int lanes = alike ? 1 : tile.lanes();
    boolean[][] taking = new boolean[tile.slots()][];
    Arrays.setAll(taking, slot -> present(tile, needs.inRow(), slot, lanes));
    tally.complete = rows(tile, taking, false);
    // Going backward, a slot's rows can turn into its equations once the next has read them.
    for (int slot = taking.length - 1; differenced && slot >= 0; slot--) {
      boolean follows =
          slot > 0
              && tile.period(slot - 1) + 1 == tile.period(slot)
              && periods.follows(tile.period(slot));
      keepBoth(taking[slot], follows ? taking[slot - 1] : new boolean[lanes]);
    }
    tally.paired = differenced ? rows(tile, taking, true) : tally.complete;
    for (int slot = 0; !needs.laterOnly().isEmpty() && slot < taking.length; slot++) {
      keepBoth(taking[slot], present(tile, needs.laterOnly(), slot, lanes));
    }
    tally.instrumented =
        needs.laterOnly().isEmpty() ? tally.paired : rows(tile, taking, differenced);
    TileUse use = marks(tile, taking, differenced);
    TileUse unweighted = use;
    tally.empty = SomeUnits.of(tile, lane -> unweighted.equationsOf(lane) == 0);
    tally.weighted = tally.instrumented;
    if (needs.weights() != null) {
      tally.weightlessEquations =
          reject(taking, (slot, lane) -> tile.get(needs.weights(), slot, lane) == 0);
      tally.weighted = rows(tile, taking, differenced);
      use = tally.weightlessEquations == 0 ? use : marks(tile, taking, differenced);
    }
    TileUse weighted = use;
    tally.weightless =
        SomeUnits.of(tile, i -> weighted.equationsOf(i) == 0 && unweighted.equationsOf(i) > 0);
    int least = needs.leastEquations();
    tally.tooShort =
        SomeUnits.of(tile, i -> weighted.equationsOf(i) > 0 && weighted.equationsOf(i) < least);
    tally.used = tally.weighted;
    if (tally.tooShort.count() > 0) {
      reject(taking, (slot, lane) -> weighted.equationsOf(lane) < least);
      tally.used = rows(tile, taking, differenced);
      use = marks(tile, taking, differenced);
    }
    return new Marked(use, tally);
  }

  /** By lane, whether the slot has a value of every field. A NaN spreads through a sum. */
  private static boolean[] present(Tile tile, List<Field> fields, int slot, int lanes) {
    double[] sum = new double[lanes];
    for (Field field : fields) {
      if (!tile.isFilledBy(field)) {
        Lanes.add(sum, 1, tile.at(field, slot), lanes);
      }
    }
    boolean[] present = new boolean[sum.length];
    for (int lane = 0; lane < sum.length; lane++) {
      present[lane] = !Double.isNaN(sum[lane]);
    }
    return present;
  }

  private static void keepBoth(boolean[] target, boolean[] other) {
    for (int lane = 0; lane < target.length; lane++) {
      target[lane] &= other[lane];
    }
  }

  private static long reject(boolean[][] taking, Rejection rejection) {
    long rejected = 0;
    for (int slot = 0; slot < taking.length; slot++) {
      for (int lane = 0; lane < taking[slot].length; lane++) {
        if (taking[slot][lane] && rejection.rejects(slot, lane)) {
          taking[slot][lane] = false;
          rejected++;
        }
      }
    }
    return rejected;
  }

  /** The rows that these equations read. */
  private static long rows(Tile tile, boolean[][] taking, boolean differenced) {
    long rows = 0;
    for (int slot = 0; slot < taking.length; slot++) {
      boolean[] own = taking[slot];
      boolean[] next = differenced && slot + 1 < taking.length ? taking[slot + 1] : own;
      for (int lane = 0; lane < own.length; lane++) {
        rows += own[lane] | next[lane] ? 1 : 0;
      }
    }
    return isAlike(taking) ? rows * tile.lanes() : rows;
  }

  private static TileUse marks(Tile tile, boolean[][] taking, boolean differenced) {
    byte equation = differenced ? TileUse.DIFFERENCE : TileUse.LEVEL;
    byte[][] marks = new byte[taking.length][isAlike(taking) ? 1 : tile.lanes()];
    for (int slot = 0; slot < taking.length; slot++) {
      boolean[] own = taking[slot];
      boolean[] next = differenced && slot + 1 < taking.length ? taking[slot + 1] : own;
      for (int lane = 0; lane < own.length; lane++) {
        marks[slot][lane] = own[lane] ? equation : next[lane] ? TileUse.LEVEL : TileUse.UNUSED;
      }
    }
    return new TileUse(tile.shape(), marks, differenced);
  }

  private static boolean isAlike(boolean[][] taking) {
    return taking.length > 0 && taking[0].length == 1;
  }

  RowTally add(RowTally other) {
    complete += other.complete;
    paired += other.paired;
    instrumented += other.instrumented;
    weighted += other.weighted;
    used += other.used;
    weightlessEquations += other.weightlessEquations;
    empty = empty.plus(other.empty);
    weightless = weightless.plus(other.weightless);
    tooShort = tooShort.plus(other.tooShort);
    return this;
  }
}
