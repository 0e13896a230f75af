package org.panelbreaks.inference;

import java.util.Arrays;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;

/**
 * The fitted values of the cells of one tile that some of a table's rows ask for. Rows usually come
 * by unit, while a tile lies by period. So where they fill much of a rectangle, that is evaluated
 * first, along the lanes.
 */
final class FittedPatch {
  /** Vector loops are about this much quicker by the cell. */
  private static final int CELLS_PER_ROW = 4;

  private final TileFit fit;
  private final Schema schema;
  private final Tile tile;
  private int fromSlot = Integer.MAX_VALUE;
  private int toSlot;
  private int fromLane = Integer.MAX_VALUE;
  private int toLane;
  private long rows;
  private double[][] fitted;
  private double[][] observed;

  FittedPatch(TileFit fit, Schema schema, Tile tile) {
    this.fit = fit;
    this.schema = schema;
    this.tile = tile;
  }

  /** Takes in a run of one lane's slots, and the slot before them. */
  void cover(int slot, int count, int lane) {
    fromSlot = Math.min(fromSlot, Math.max(0, slot - 1));
    toSlot = Math.max(toSlot, slot + count);
    fromLane = Math.min(fromLane, lane);
    toLane = Math.max(toLane, lane + 1);
    rows += count;
  }

  /** Evaluates the rectangle around what was covered, if that pays. */
  void evaluate() {
    if ((long) (toSlot - fromSlot) * (toLane - fromLane) <= CELLS_PER_ROW * rows) {
      fitted = fit.fittedSlots(schema, tile, fromSlot, toSlot, fromLane, toLane);
      observed = new double[fitted.length][];
      for (int k = 0; k < observed.length; k++) {
        observed[k] = Arrays.copyOfRange(tile.at(schema.outcome(), fromSlot + k), fromLane, toLane);
      }
    }
  }

  /** Writes a covered run's series, as {@link FittedValues#write} orders them, from a row on. */
  void write(int first, int count, int lane, boolean differenced, double[][] into, int row) {
    boolean follows = differenced && first > 0;
    double last = follows ? fitted(first - 1, lane) : Double.NaN;
    double lastResidual = follows ? observed(first - 1, lane) - last : Double.NaN;
    for (int k = 0; k < count; k++) {
      double now = fitted(first + k, lane);
      double residual = observed(first + k, lane) - now;
      into[0][row + k] = now;
      into[1][row + k] = residual;
      if (differenced) {
        boolean has = fit.hasDifference(first + k, lane);
        into[2][row + k] = has ? now - last : Double.NaN;
        into[3][row + k] = has ? residual - lastResidual : Double.NaN;
      }
      last = now;
      lastResidual = residual;
    }
  }

  private double fitted(int slot, int lane) {
    return fitted == null
        ? fit.fitted(schema, tile, slot, lane)
        : fitted[slot - fromSlot][lane - fromLane];
  }

  private double observed(int slot, int lane) {
    return observed == null
        ? tile.get(schema.outcome(), slot, lane)
        : observed[slot - fromSlot][lane - fromLane];
  }
}
