package org.panelbreaks.effects;

import java.util.IdentityHashMap;
import java.util.Map;
import org.panelbreaks.data.Tile;

/** The {@link UnitValues} of a pass's current tile. Each is worked out once, when first needed. */
final class TileColumns {
  private final Map<UnitValues, Column> columns = new IdentityHashMap<>();
  private Tile tile;

  private static final class Column {
    private final double[] values = new double[Tile.WIDTH];
    private Tile of;
    private boolean any;
  }

  /** Moves on to a tile, and keeps the arrays for it. */
  TileColumns at(Tile next) {
    tile = next;
    return this;
  }

  Tile tile() {
    return tile;
  }

  int lanes() {
    return tile.lanes();
  }

  /** The values by lane, which must not be changed; null if the tile lacks their periods. */
  double[] of(UnitValues values) {
    Column column = columns.computeIfAbsent(values, key -> new Column());
    if (column.of != tile) {
      column.any = values.write(this, column.values);
      column.of = tile;
    }
    return column.any ? column.values : null;
  }
}
