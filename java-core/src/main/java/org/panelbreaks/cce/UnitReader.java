package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * Gathers a unit's rows from its tile. Each pass does so afresh, which costs far less than a
 * regression and saves a copy of the panel.
 *
 * @param controls the constant and the averages, each with a value per period
 */
record UnitReader(Schema model, UsableRows rows, double[][] controls) implements Serializable {

  /** The units that take part, of these tiles' lanes {@code from} to {@code to - 1} in a row. */
  Iterable<UnitSeries> units(List<Tile> tiles, int from, int to, Run run) {
    int[] starts = new int[tiles.size()];
    Arrays.setAll(starts, k -> k == 0 ? 0 : starts[k - 1] + tiles.get(k - 1).lanes());
    return () ->
        IntStream.range(from, to)
            .mapToObj(
                place -> {
                  run.checkCancelled();
                  int found = Arrays.binarySearch(starts, place);
                  int k = found >= 0 ? found : -found - 2;
                  return read(tiles.get(k), place - starts[k]);
                })
            .filter(Objects::nonNull)
            .iterator();
  }

  /** Null where the unit takes no part. */
  UnitSeries read(Tile tile, int lane) {
    TileUse use = rows.of(tile);
    if (use.equationsOf(lane) == 0) {
      return null;
    }
    int[] slots = Indices.where(tile.slots(), slot -> use.takes(slot, lane));
    int[] time = Indices.map(slots, slot -> rows.modelPeriod(tile.period(slot)));
    return new UnitSeries(
        tile.unit(lane),
        tile.cluster(lane),
        time,
        gather(List.of(model.outcome()), tile, lane, slots)[0],
        gather(model.regressors(), tile, lane, slots),
        gather(model.instruments(), tile, lane, slots),
        time.length == rows.periods() ? controls : UnitSeries.pick(controls, time));
  }

  /** Whether one period comes straight after the other, with no gap. */
  boolean adjacent(int earlier, int later) {
    return rows.position(later) == rows.position(earlier) + 1;
  }

  private static double[][] gather(List<Field> fields, Tile tile, int lane, int[] slots) {
    double[][] values = new double[fields.size()][slots.length];
    for (int j = 0; j < values.length; j++) {
      Field field = fields.get(j);
      for (int row = 0; row < slots.length; row++) {
        values[j][row] = tile.get(field, slots[row], lane);
      }
    }
    return values;
  }
}
