package org.panelbreaks.moments;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * Each period's mean of some fields over the usable rows, weighted where the rows are. Fields count
 * in the order given, and periods are those of the {@link UsableRows}.
 */
public final class CrossSectionMeans implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[] weights;
  private final double[][] sums;
  private final double[] squares;

  /** By field, the number of units in which it is ever other than zero. */
  private final long[] activeUnits;

  private CrossSectionMeans(int fields, int periods) {
    weights = new double[periods];
    sums = new double[fields][periods];
    squares = new double[fields];
    activeUnits = new long[fields];
  }

  /** Takes one pass. Each field must have a value in every usable row. */
  public static CrossSectionMeans of(
      UnitSource source, UsableRows rows, List<Field> fields, Run run) {
    List<Field> averaged = List.copyOf(fields);
    return source.reduce(
        (block, inner) -> {
          CrossSectionMeans means = new CrossSectionMeans(averaged.size(), rows.periods());
          block.tiles().forEach(tile -> means.add(tile, rows, averaged));
          return means;
        },
        CrossSectionMeans::combine,
        run);
  }

  /** A field's mean in each period, as a new array. */
  public double[] of(int field) {
    double[] means = sums[field].clone();
    Lanes.divide(means, weights, means.length);
    return means;
  }

  /** The root of a field's mean square over all rows, which sets its means' rounding errors. */
  public double size(int field) {
    return Math.sqrt(squares[field] / Arrays.stream(weights).sum());
  }

  /** Whether the field is zero but for one unit. Its mean then says nothing of common shocks. */
  public boolean belongsToOneUnit(int field) {
    return activeUnits[field] < 2;
  }

  private void add(Tile tile, UsableRows rows, List<Field> fields) {
    TileUse use = rows.of(tile);
    Field weight = rows.needs().weights() == null ? Field.INTERCEPT : rows.needs().weights();
    int lanes = tile.lanes();
    double[] own = new double[lanes];
    double[] values = new double[lanes];
    double[][] unitSquares = new double[fields.size()][lanes];
    for (int slot = 0; slot < tile.slots(); slot++) {
      int t = rows.modelPeriod(tile.period(slot));
      if (t < 0) {
        continue;
      }
      readUsed(tile, use, weight, slot, own);
      weights[t] += Arrays.stream(own).sum();
      for (int f = 0; f < sums.length; f++) {
        readUsed(tile, use, fields.get(f), slot, values);
        sums[f][t] += Lanes.dot(values, own, lanes);
        Lanes.multiply(values, values, lanes);
        Lanes.addProduct(unitSquares[f], values, own, lanes);
      }
    }
    for (int f = 0; f < sums.length; f++) {
      squares[f] += Arrays.stream(unitSquares[f]).sum();
      activeUnits[f] += Arrays.stream(unitSquares[f]).filter(square -> square > 0).count();
    }
  }

  /** One slot's values, with zero in the lanes that are not used. */
  private static void readUsed(Tile tile, TileUse use, Field field, int slot, double[] into) {
    tile.read(field, slot, into);
    for (int lane = 0; !use.isWhole(slot) && lane < into.length; lane++) {
      into[lane] = use.uses(slot, lane) ? into[lane] : 0;
    }
  }

  private CrossSectionMeans combine(CrossSectionMeans other) {
    Lanes.add(weights, 1, other.weights, weights.length);
    Lanes.add(squares, 1, other.squares, squares.length);
    for (int f = 0; f < sums.length; f++) {
      Lanes.add(sums[f], 1, other.sums[f], weights.length);
      activeUnits[f] += other.activeUnits[f];
    }
    return this;
  }
}
