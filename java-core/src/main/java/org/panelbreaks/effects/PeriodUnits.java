package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/**
 * The units that have a period's level or difference. As values, it is one for each of them.
 *
 * @param cells the rows that count as present. A difference's period must follow the one before.
 */
record PeriodUnits(Kept<TileUse> cells, int period, boolean differenced) implements UnitValues {
  /** The period's slot, or a negative number if the tile has no room for what is needed. */
  int slot(Tile tile) {
    int slot = tile.slot(period);
    return slot >= 0 && differenced && tile.slot(period - 1) < 0 ? -1 : slot;
  }

  /** Whether all units of a tile with such a slot are among them. */
  boolean fill(Tile tile, int slot) {
    TileUse use = cells.of(tile);
    return use.isWhole(slot) && (!differenced || use.isWhole(slot - 1));
  }

  /** Row by row, whether one of the first sets shares a unit with one of the second. */
  static BitSet meetings(
      List<PeriodUnits> first, List<PeriodUnits> second, UnitSource source, Run run) {
    return source.reduce(
        (block, inner) -> {
          BitSet met = new BitSet();
          for (Tile tile : block.tiles()) {
            List<BitSet> others = second.stream().map(set -> set.lanes(tile)).toList();
            for (int a = 0; a < first.size(); a++) {
              BitSet own = first.get(a).lanes(tile);
              for (int b = 0; !own.isEmpty() && b < others.size(); b++) {
                if (own.intersects(others.get(b))) {
                  met.set(a * others.size() + b);
                }
              }
            }
          }
          return met;
        },
        (left, right) -> {
          left.or(right);
          return left;
        },
        run);
  }

  private BitSet lanes(Tile tile) {
    BitSet lanes = new BitSet();
    int slot = slot(tile);
    TileUse use = cells.of(tile);
    for (int lane = 0; slot >= 0 && lane < tile.lanes(); lane++) {
      lanes.set(lane, has(use, slot, lane));
    }
    return lanes;
  }

  boolean has(TileUse use, int slot, int lane) {
    return use.uses(slot, lane) && (!differenced || use.uses(slot - 1, lane));
  }

  @Override
  public boolean write(TileColumns columns, double[] into) {
    int slot = slot(columns.tile());
    TileUse use = cells.of(columns.tile());
    if (slot >= 0 && fill(columns.tile(), slot)) {
      Arrays.fill(into, 1);
    } else {
      for (int lane = 0; slot >= 0 && lane < columns.lanes(); lane++) {
        into[lane] = has(use, slot, lane) ? 1 : 0;
      }
    }
    return slot >= 0;
  }
}
