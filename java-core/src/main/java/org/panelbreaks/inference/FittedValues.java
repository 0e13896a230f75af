package org.panelbreaks.inference;

import org.panelbreaks.data.Field;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.RowCells;

/**
 * A fit's fitted values and residuals, by period and unit; NaN where a cell was not used. Those in
 * levels include the estimated effects. {@code rows.column(values::residual)} lines any of them up
 * with the rows of a table.
 */
public final class FittedValues {
  /** Whole slots are evaluated in vector loops, which are about this much quicker by the cell. */
  private static final int CELLS_PER_ROW = 4;

  private final MemorySource source;
  private final Schema schema;
  private final Predictor predictor;
  private final boolean differenced;

  private FittedValues(MemorySource source, Predictor predictor) {
    this.source = source;
    this.predictor = predictor;
    schema = source.schema();
    differenced = predictor.isDifferenced();
  }

  /** Evaluates the predictor on the panel that was fitted, as each value is asked for. */
  public static FittedValues of(Panel panel, Predictor predictor, Run run) {
    run.checkCancelled();
    return new FittedValues(MemorySource.of(panel), predictor);
  }

  public double fitted(int period, int unit) {
    Tile tile = source.tileOf(unit);
    int slot = tile.slot(period);
    return slot < 0 ? Double.NaN : predictor.fitted(schema, tile, slot, source.laneOf(unit));
  }

  public double residual(int period, int unit) {
    Tile tile = source.tileOf(unit);
    int slot = tile.slot(period);
    return slot < 0
        ? Double.NaN
        : tile.get(schema.outcome(), slot, source.laneOf(unit)) - fitted(period, unit);
  }

  /** Whether the fit's equations are differences. */
  public boolean isDifferenced() {
    return differenced;
  }

  /** The fitted change since the period before, where that is one of the fit's equations. */
  public double differencedFitted(int period, int unit) {
    return hasDifference(period, unit)
        ? fitted(period, unit) - fitted(period - 1, unit)
        : Double.NaN;
  }

  /** The residual of the differenced equation. */
  public double differencedResidual(int period, int unit) {
    return hasDifference(period, unit)
        ? residual(period, unit) - residual(period - 1, unit)
        : Double.NaN;
  }

  private boolean hasDifference(int period, int unit) {
    Tile tile = source.tileOf(unit);
    int slot = tile.slot(period);
    return slot >= 0 && predictor.mark(tile, slot, source.laneOf(unit)) == Predictor.DIFFERENCE;
  }

  /**
   * Writes up to {@link Column#BLOCK} rows' fitted values and residuals, and then, if the fit is in
   * differences, the differenced ones.
   */
  public void write(RowCells rows, double[][] into) {
    for (int from = 0, to = 1; from < rows.count(); from = to++) {
      if (rows.unit(from) < 0) {
        for (double[] series : into) {
          series[from] = Double.NaN;
        }
        continue;
      }
      Tile tile = source.tileOf(rows.unit(from));
      int first = rows.period(from);
      int last = first;
      for (int unit = rows.unit(from); to < rows.count(); unit = rows.unit(to++)) {
        int next = rows.unit(to);
        if (next != unit && (next < 0 || source.tileOf(next) != tile)) {
          break;
        }
        first = Math.min(first, rows.period(to));
        last = Math.max(last, rows.period(to));
      }
      int low = Math.max(0, tile.slot(first) - 1);
      int high = tile.slot(last) + 1;
      boolean pays = (long) (high - low) * tile.lanes() <= (long) CELLS_PER_ROW * (to - from);
      double[][] fitted = pays ? predictor.fittedSlots(schema, tile, low, high) : null;
      write(tile, rows, from, to, fitted, into);
    }
  }

  /** Writes a run of one tile's rows, given their slots' fitted values or null. */
  private void write(
      Tile tile, RowCells rows, int from, int to, double[][] fitted, double[][] into) {
    Field outcome = schema.outcome();
    int lastSlot = -1;
    int lastLane = -1;
    double last = 0;
    double lastResidual = 0;
    for (int row = from; row < to; row++) {
      int slot = tile.slot(rows.period(row));
      int lane = source.laneOf(rows.unit(row));
      double now = fitted == null ? predictor.fitted(schema, tile, slot, lane) : fitted[slot][lane];
      double residual = tile.get(outcome, slot, lane) - now;
      into[0][row] = now;
      into[1][row] = residual;
      if (!differenced) {
        continue;
      }
      if (predictor.mark(tile, slot, lane) != Predictor.DIFFERENCE) {
        last = Double.NaN;
        lastResidual = Double.NaN;
      } else if (lane != lastLane || slot - 1 != lastSlot) {
        last =
            fitted == null
                ? predictor.fitted(schema, tile, slot - 1, lane)
                : fitted[slot - 1][lane];
        lastResidual = tile.get(outcome, slot - 1, lane) - last;
      }
      into[2][row] = now - last;
      into[3][row] = residual - lastResidual;
      lastSlot = slot;
      lastLane = lane;
      last = now;
      lastResidual = residual;
    }
  }

  /** The residuals in levels. */
  public Residuals inLevels() {
    return onGrid(false);
  }

  /** The residuals of the fit's own equations, be they levels or differences. */
  public Residuals ofEquations() {
    return onGrid(differenced);
  }

  private Residuals onGrid(boolean changes) {
    return new Residuals(
        schema.periodCount(),
        schema.unitCount(),
        (period, from, count, into) -> {
          for (int i = 0; i < count; i++) {
            into[i] = changes ? differencedResidual(period, from + i) : residual(period, from + i);
          }
        });
  }
}
