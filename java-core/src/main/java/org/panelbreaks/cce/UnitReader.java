package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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

  /** Whether one period comes straight after the other, with no gap. */
  boolean adjacent(int earlier, int later) {
    return rows.position(later) == rows.position(earlier) + 1;
  }

  OfTile on(Tile tile) {
    return new OfTile(tile);
  }

  /** What the units of one tile share. Many threads may read from it. */
  final class OfTile {
    private final Tile tile;
    private final TileUse use;

    /** The slots that some unit takes, and their periods in the sample. */
    private final int[] slots;

    private final int[] time;

    // By field, place among those slots, and lane.
    private final double[][][] weights;
    private final double[][][] y;
    private final double[][][] x;
    private final double[][][] z;

    private OfTile(Tile tile) {
      this.tile = tile;
      use = rows.of(tile);
      slots = Indices.where(tile.slots(), slot -> use.count(slot) > 0);
      time = Indices.map(slots, slot -> rows.modelPeriod(tile.period(slot)));
      weights = values(model.weights() == null ? List.of() : List.of(model.weights()));
      y = values(List.of(model.outcome()));
      x = values(model.regressors());
      z = values(model.instruments());
    }

    private double[][][] values(List<Field> fields) {
      return fields.stream()
          .map(f -> IntStream.of(slots).mapToObj(slot -> tile.at(f, slot)).toArray(double[][]::new))
          .toArray(double[][][]::new);
    }

    /** Null where the unit takes no part. */
    UnitSeries read(int lane) {
      if (use.equationsOf(lane) == 0) {
        return null;
      }
      int[] places =
          use.equationsOf(lane) == slots.length
              ? null
              : Indices.where(slots.length, k -> use.takes(slots[k], lane));
      int[] periods = places == null ? time : Indices.map(places, k -> time[k]);
      double[] roots =
          weights.length == 0
              ? null
              : Arrays.stream(gather(weights, lane, places)[0]).map(Math::sqrt).toArray();
      boolean shared = roots == null && periods.length == rows.periods();
      return new UnitSeries(
          tile,
          lane,
          periods,
          roots,
          weigh(gather(y, lane, places), roots)[0],
          weigh(gather(x, lane, places), roots),
          weigh(gather(z, lane, places), roots),
          shared ? controls() : weigh(UnitSeries.pick(controls(), periods), roots));
    }
  }

  private static double[][] weigh(double[][] columns, double[] roots) {
    for (int j = 0; roots != null && j < columns.length; j++) {
      Lanes.multiply(columns[j], roots, roots.length);
    }
    return columns;
  }

  /** One lane's values in these places, or in all for null. */
  private static double[][] gather(double[][][] fields, int lane, int[] places) {
    double[][] values = new double[fields.length][];
    for (int j = 0; j < values.length; j++) {
      double[][] field = fields[j];
      double[] own = new double[places == null ? field.length : places.length];
      for (int row = 0; row < own.length; row++) {
        own[row] = field[places == null ? row : places[row]][lane];
      }
      values[j] = own;
    }
    return values;
  }
}
