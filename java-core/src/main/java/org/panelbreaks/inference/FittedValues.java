package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.data.Kept;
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
  private final MemorySource source;
  private final Schema schema;
  private final Kept<TileFit> fits;
  private final boolean differenced;

  private FittedValues(MemorySource source, Predictor predictor, Run run) {
    this.source = source;
    fits = source.keep((tile, inner) -> predictor.on(tile), run);
    schema = source.schema();
    differenced = predictor.isDifferenced();
  }

  /** Evaluates the predictor on the panel that was fitted, as each value is asked for. */
  public static FittedValues of(Panel panel, Predictor predictor, Run run) {
    return new FittedValues(MemorySource.of(panel), predictor, run);
  }

  public double fitted(int period, int unit) {
    Tile tile = source.tileOf(unit);
    int slot = tile.slot(period);
    return slot < 0 ? Double.NaN : fits.of(tile).fitted(schema, tile, slot, source.laneOf(unit));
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
    return slot >= 0 && fits.of(tile).hasDifference(slot, source.laneOf(unit));
  }

  /**
   * Writes up to {@link Column#BLOCK} rows' fitted values and residuals, and then, if the fit is in
   * differences, the differenced ones.
   */
  public void write(RowCells rows, double[][] into) {
    Map<Tile, FittedPatch> patches = new IdentityHashMap<>();
    List<UnitRows> runs = new ArrayList<>();
    for (int from = 0, to = 1; from < rows.count(); from = to++) {
      int unit = rows.unit(from);
      int first = rows.period(from);
      while (to < rows.count() && rows.unit(to) == unit && rows.period(to) == first + to - from) {
        to++;
      }
      if (unit < 0) {
        for (double[] series : into) {
          Arrays.fill(series, from, to, Double.NaN);
        }
        continue;
      }
      Tile tile = source.tileOf(unit);
      FittedPatch patch =
          patches.computeIfAbsent(tile, own -> new FittedPatch(fits.of(own), schema, own));
      UnitRows run = new UnitRows(patch, tile.slot(first), source.laneOf(unit), from, to - from);
      patch.cover(run.slot(), run.count(), run.lane());
      runs.add(run);
    }
    patches.values().forEach(FittedPatch::evaluate);
    for (UnitRows run : runs) {
      run.patch().write(run.slot(), run.count(), run.lane(), differenced, into, run.row());
    }
  }

  /** Rows that follow one another, of one unit in periods that do. */
  private record UnitRows(FittedPatch patch, int slot, int lane, int row, int count) {}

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
