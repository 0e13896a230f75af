package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Indices;

/**
 * A model's least-squares equations over a run of periods, which count from 0 here.
 *
 * <p>The columns are the equation's, from its first nonzero one to the outcome, and then the root
 * of the weight, which multiplies a group's period effect. A group's sums are each period's lower
 * triangle of the columns' products, end to end. Its coefficients are what multiplies each column
 * in a residual, likewise by period.
 *
 * @param means what is taken off each period's columns to keep their digits; null entries for none
 * @param from the model's period that is period 0
 * @param demeaned whether each unit's mean over the run is taken from every column
 */
record EquationRun(Equations equations, double[][] means, int from, boolean demeaned)
    implements Serializable {

  static EquationRun of(CrossProducts sums, int from, int to, boolean demeaned) {
    double[][] means = IntStream.range(from, to).mapToObj(sums::means).toArray(double[][]::new);
    return new EquationRun(sums.equations(), means, from, demeaned);
  }

  int periods() {
    return means.length;
  }

  /** The column of the weights' roots. The outcome's is the one before. */
  int root() {
    return equations.outcome() + 1 - equations.firstColumn();
  }

  /** The columns that enter the residual: the roots' only with period effects. */
  int columns() {
    return root() + (equations.effects().centred() ? 1 : 0);
  }

  /** The entries of one period's lower triangle. */
  int entries() {
    return entry(columns(), 0);
  }

  static int entry(int row, int column) {
    return row * (row + 1) / 2 + column;
  }

  /** The period in a tile's slot. It lies outside the run if the slot does. */
  int periodOf(Tile tile, int slot) {
    return equations.rows().modelPeriod(tile.period(slot)) - from;
  }

  /** The slots in which a tile has equations of the run. */
  int[] slots(Tile tile) {
    TileUse use = equations.rows().of(tile);
    return Indices.where(
        tile.slots(),
        slot ->
            use.count(slot) > 0 && periodOf(tile, slot) >= 0 && periodOf(tile, slot) < periods());
  }

  /** Each lane's number of equations; 0 where its unit effect would leave none. */
  int[] counts(Tile tile) {
    TileUse use = equations.rows().of(tile);
    int[] slots = slots(tile);
    int[] missing = new int[tile.lanes()];
    for (int slot : slots) {
      for (int lane = 0; !use.isWhole(slot) && lane < missing.length; lane++) {
        missing[lane] += use.takes(slot, lane) ? 0 : 1;
      }
    }
    return Indices.map(
        missing, gaps -> demeaned && slots.length - gaps < 2 ? 0 : slots.length - gaps);
  }
}
