package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * Gathers a unit's rows from its tile. Each pass does so afresh, which costs far less than a
 * regression and saves a copy of the panel.
 */
record UnitReader(Schema model, UsableRows rows, Averages averages) implements Serializable {

  double[][] controls() {
    return averages.columns();
  }

  /** Null where the unit takes no part. */
  UnitSeries read(Tile tile, int lane) {
    TileUse use = rows.of(tile);
    if (use.equationsOf(lane) == 0) {
      return null;
    }
    int[] slots = Indices.where(tile.slots(), slot -> use.takes(slot, lane));
    int[] time = Indices.map(slots, slot -> rows.modelPeriod(tile.period(slot)));
    double[] roots = null;
    double[][] controls = controls();
    double[][] own = time.length == rows.periods() ? controls : UnitSeries.pick(controls, time);
    if (model.weights() != null) {
      roots =
          Arrays.stream(gather(List.of(model.weights()), tile, lane, slots)[0])
              .map(Math::sqrt)
              .toArray();
      own = UnitSeries.pick(controls, time);
    }
    return new UnitSeries(
        tile,
        lane,
        time,
        roots,
        weigh(gather(List.of(model.outcome()), tile, lane, slots), roots)[0],
        weigh(gather(model.regressors(), tile, lane, slots), roots),
        weigh(gather(model.instruments(), tile, lane, slots), roots),
        weigh(own, roots));
  }

  private static double[][] weigh(double[][] columns, double[] roots) {
    for (int j = 0; roots != null && j < columns.length; j++) {
      Lanes.multiply(columns[j], roots, roots.length);
    }
    return columns;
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
