package org.panelbreaks.inference;

import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.RowCells;

/**
 * Lines {@link FittedValues} up with a table's rows, a block at a time. It serves one thread.
 *
 * <p>Rows usually come by unit, while the panel lies by period. So where a block's cells fill much
 * of a rectangle, that is evaluated first, along the panel's grain.
 */
public final class FittedRows {
  private static final int CELLS_PER_ROW = 3;

  private final FittedValues values;
  private final RowCells rows;
  private double[] fitted = {};
  private double[] observed = {};
  private int firstUnit;
  private int firstPeriod;
  private int units;

  public FittedRows(FittedValues values, RowCells rows) {
    this.values = values;
    this.rows = rows;
  }

  /**
   * Writes up to {@link Column#BLOCK} rows' fitted values and residuals, and then, if the fit is in
   * differences, the differenced ones.
   */
  public void write(int from, int count, double[][] into) {
    rows.select(from, count);
    boolean tiled = tile();
    for (int k = 0; k < count; k++) {
      int unit = rows.unit(k);
      int period = rows.period(k);
      double now = unit < 0 ? Double.NaN : fitted(tiled, period, unit);
      double residual = unit < 0 ? Double.NaN : observed(tiled, period, unit) - now;
      into[0][k] = now;
      into[1][k] = residual;
      if (values.isDifferenced()) {
        boolean has = unit >= 0 && values.hasDifference(period, unit);
        double before = has ? fitted(tiled, period - 1, unit) : Double.NaN;
        into[2][k] = now - before;
        into[3][k] = has ? residual - (observed(tiled, period - 1, unit) - before) : Double.NaN;
      }
    }
  }

  private double fitted(boolean tiled, int period, int unit) {
    return tiled ? fitted[place(period, unit)] : values.fitted(period, unit);
  }

  private double observed(boolean tiled, int period, int unit) {
    return tiled ? observed[place(period, unit)] : values.outcome().get(period, unit);
  }

  private int place(int period, int unit) {
    return (period - firstPeriod) * units + unit - firstUnit;
  }

  /** Evaluates the rectangle around the block's cells and those before them, if that pays. */
  private boolean tile() {
    int lowUnit = Integer.MAX_VALUE;
    int lowPeriod = Integer.MAX_VALUE;
    int highUnit = -1;
    int highPeriod = -1;
    for (int k = 0; k < rows.count(); k++) {
      if (rows.unit(k) >= 0) {
        lowUnit = Math.min(lowUnit, rows.unit(k));
        highUnit = Math.max(highUnit, rows.unit(k));
        lowPeriod = Math.min(lowPeriod, rows.period(k));
        highPeriod = Math.max(highPeriod, rows.period(k));
      }
    }
    firstUnit = lowUnit;
    firstPeriod = Math.max(0, lowPeriod - 1);
    units = highUnit + 1 - lowUnit;
    long cells = (highPeriod + 1L - firstPeriod) * units;
    if (highUnit < 0 || cells > CELLS_PER_ROW * rows.count()) {
      return false;
    }
    if (fitted.length < cells) {
      fitted = new double[(int) (cells + cells / 8)];
      observed = new double[fitted.length];
    }
    for (int period = firstPeriod; period <= highPeriod; period++) {
      int at = place(period, firstUnit);
      values.fitted(period, firstUnit, units, fitted, at);
      System.arraycopy(values.outcome().at(period), firstUnit, observed, at, units);
    }
    return true;
  }
}
