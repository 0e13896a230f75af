package org.panelbreaks.effects;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * The units that a fit uses, with the marks of their complete rows.
 *
 * @param complete the complete rows of all units
 * @param paired those of them that have a neighbour to difference with
 * @param cells the complete rows of the units used
 * @param dropsGaps whether units were left out for having a gap
 */
record UnitSample(
    UsableRows complete, UsableRows paired, Kept<TileUse> cells, int size, boolean dropsGaps)
    implements Serializable {

  /** Says of each unit whether it is meant. */
  interface LaneChoice extends Serializable {
    boolean takes(Tile tile, int lane);
  }

  /** The units that share a difference with some other unit. */
  static UnitSample of(UnitSource source, Run run) {
    UsableRows complete = UsableRows.of(source, RowNeeds.of(source.schema(), false), run);
    UsableRows paired = UsableRows.of(source, RowNeeds.of(source.schema(), true), run);
    LaneChoice sharesOne =
        (tile, lane) -> {
          for (int slot = 0; slot < tile.slots(); slot++) {
            if (paired.of(tile).takes(slot, lane)
                && paired.count(paired.modelPeriod(tile.period(slot))) > 1) {
              return true;
            }
          }
          return false;
        };
    Kept<TileUse> cells = restricted(complete, sharesOne, source, run);
    return new UnitSample(complete, paired, cells, count(cells, source, run), false);
  }

  /** Those of these units that have all these periods. */
  UnitSample having(int[] periods, UnitSource source, Run run) {
    LaneChoice hasAll =
        (tile, lane) ->
            IntStream.of(periods)
                .map(tile::slot)
                .allMatch(s -> s >= 0 && cells.of(tile).uses(s, lane));
    Kept<TileUse> whole = restricted(cells, hasAll, source, run);
    return new UnitSample(complete, paired, whole, count(whole, source, run), true);
  }

  boolean has(Tile tile, int lane) {
    return cells.of(tile).equationsOf(lane) > 0;
  }

  /** The rows of these units that have these fields, whatever else they lack. */
  Kept<TileUse> rowsWith(List<Field> fields, UnitSource source, Run run) {
    UsableRows rows = UsableRows.of(source, new RowNeeds(fields, List.of(), null, false, 1), run);
    return restricted(rows, this::has, source, run);
  }

  private static Kept<TileUse> restricted(
      Kept<TileUse> rows, LaneChoice chosen, UnitSource source, Run run) {
    return source.keep(
        (tile, inner) -> {
          int[] others = Indices.where(tile.lanes(), lane -> !chosen.takes(tile, lane));
          if (others.length == 0) {
            return rows.of(tile);
          }
          byte[][] marks = new byte[tile.slots()][];
          Arrays.setAll(marks, slot -> rows.of(tile).marks(slot).clone());
          for (byte[] slot : marks) {
            IntStream.of(others).forEach(lane -> slot[lane] = TileUse.UNUSED);
          }
          return new TileUse(tile.shape(), marks, false);
        },
        run);
  }

  private static int count(Kept<TileUse> rows, UnitSource source, Run run) {
    UnitSource.Terms units =
        (tile, total, inner) ->
            total[0] += Indices.count(tile.lanes(), lane -> rows.of(tile).equationsOf(lane) > 0);
    return (int) source.sum(1, units, run)[0];
  }
}
