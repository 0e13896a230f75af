package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Lanes;

/**
 * A {@link Predictor} for one tile, with lanes in place of units. Its classes and cells are its
 * own. The arrays may be shared with other tiles, and must not change.
 */
public record TileFit(
    int[] classes,
    int[][] cells,
    double[][] slopes,
    double[][] loadings,
    double[][] factors,
    TileUse marks)
    implements Serializable {

  /** The residuals in levels, by slot and lane. */
  double[][] residuals(Schema schema, Tile tile) {
    double[][] values = fittedSlots(schema, tile, 0, tile.slots(), 0, tile.lanes());
    for (int slot = 0; slot < values.length; slot++) {
      double[] observed = tile.at(schema.outcome(), slot);
      Lanes.combine(values[slot], 1, observed, -1, values[slot], tile.lanes());
    }
    return values;
  }

  /** Turns values in levels into their changes, where those are the fit's equations. */
  double[][] differenced(double[][] values) {
    for (int slot = values.length - 1; slot >= 0; slot--) {
      for (int lane = 0; lane < classes.length; lane++) {
        values[slot][lane] -= hasDifference(slot, lane) ? values[slot - 1][lane] : Double.NaN;
      }
    }
    return values;
  }

  boolean hasDifference(int slot, int lane) {
    return marks.marks(slot)[lane] == TileUse.DIFFERENCE;
  }

  /** By slot and lane: the fitted values, the residuals, and those two of the fit's equations. */
  public double[][][] series(Schema schema, Tile tile) {
    double[][][] series = new double[4][][];
    for (int k = 0; k < series.length; k++) {
      series[k] =
          k % 2 == 0
              ? fittedSlots(schema, tile, 0, tile.slots(), 0, tile.lanes())
              : residuals(schema, tile);
      series[k] = k >= 2 && marks.isDifferenced() ? differenced(series[k]) : series[k];
    }
    return series;
  }

  /** One cell's fitted value; NaN where it was not used. */
  double fitted(Schema schema, Tile tile, int slot, int lane) {
    double sum = marks.uses(slot, lane) ? bySlopes(schema, tile, slot, lane) : Double.NaN;
    for (int k = 0; k < factors.length; k++) {
      sum += factors[k][tile.period(slot)] * loadings[k][lane];
    }
    return sum;
  }

  private double bySlopes(Schema schema, Tile tile, int slot, int lane) {
    int cell = classes[lane] < 0 ? -1 : cells[classes[lane]][tile.period(slot)];
    double sum = cell < 0 ? Double.NaN : 0;
    for (int j = 0; cell >= 0 && j < slopes[cell].length; j++) {
      sum += slopes[cell][j] * tile.get(schema.regressors().get(j), slot, lane);
    }
    return sum;
  }

  /** The same for runs of slots and lanes, by slot and lane, each counted from its run's start. */
  double[][] fittedSlots(Schema schema, Tile tile, int from, int to, int fromLane, int toLane) {
    boolean classless = Arrays.stream(classes, fromLane, toLane).anyMatch(own -> own < 0);
    double[] values = new double[toLane];
    double[][] fitted = new double[to - from][];
    for (int slot = from; slot < to; slot++) {
      bySlopes(schema, tile, slot, fromLane, values);
      for (int k = 0; k < loadings.length; k++) {
        Lanes.add(values, factors[k][tile.period(slot)], loadings[k], fromLane, toLane);
      }
      boolean whole = !classless && marks.isWhole(slot);
      for (int lane = fromLane; !whole && lane < toLane; lane++) {
        if (classes[lane] < 0 || !marks.uses(slot, lane)) {
          values[lane] = Double.NaN;
        }
      }
      fitted[slot - from] = Arrays.copyOfRange(values, fromLane, toLane);
    }
    return fitted;
  }

  private void bySlopes(Schema schema, Tile tile, int slot, int from, double[] into) {
    int cell = cells.length == 1 ? cells[0][tile.period(slot)] : -1;
    if (cell < 0) {
      for (int lane = from; lane < into.length; lane++) {
        into[lane] = bySlopes(schema, tile, slot, lane);
      }
      return;
    }
    Arrays.fill(into, from, into.length, 0);
    for (int j = 0; j < slopes[cell].length; j++) {
      Lanes.add(
          into, slopes[cell][j], tile.at(schema.regressors().get(j), slot), from, into.length);
    }
  }
}
