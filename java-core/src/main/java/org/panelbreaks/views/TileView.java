package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * A {@link ViewLoss} on one tile. Values are by step and lane, where the steps are the tile's slots
 * that the model uses. Levels are zero in a cell that takes no part. M is never formed: the loss is
 * the sum of squares of {@link #transformed} levels. Levels share arrays with each other and with
 * the tile, so they must not be changed.
 */
public final class TileView {
  /** A series that keeps less of its sum of squares than this, given the others, is rounding. */
  static final double DEPENDENT = 1e-10;

  private final Tile tile;
  private final int lanes;
  private final int[] slots;
  private final int[] periods;
  private final Scratch scratch;
  private final ViewLoss loss;
  private final TileCells cells;
  private TileFilter filter;
  private List<double[][]> basis;

  /** By series and lane: its coefficients on the earlier basis vectors, then one over its norm. */
  private final List<double[][]> triangle = new ArrayList<>();

  private double[] ranks;

  TileView(ViewLoss loss, Tile tile, Scratch scratch) {
    this.loss = loss;
    this.tile = tile;
    this.scratch = scratch;
    UsableRows rows = loss.rows();
    lanes = tile.lanes();
    slots = Indices.where(tile.slots(), slot -> rows.modelPeriod(tile.period(slot)) >= 0);
    periods = Indices.map(slots, slot -> rows.modelPeriod(tile.period(slot)));
    cells = new TileCells(loss, tile, slots, scratch);
  }

  /** Work in levels needs neither the filter nor the basis, so they wait until asked for. */
  private TileFilter filter() {
    if (filter == null) {
      filter = new TileFilter(loss, cells, slots, periods, scratch);
    }
    return filter;
  }

  /** The filtered series, orthonormal in each lane. */
  public List<double[][]> basis() {
    if (basis == null) {
      basis = new ArrayList<>();
      loss.series().forEach(this::addToBasis);
    }
    return basis;
  }

  private void addToBasis(double[] series) {
    double[][] column = filtered(spread(series));
    double[] size = Grids.dots(column, column, lanes);
    double[][] coefficients = new double[basis.size() + 1][];
    for (int k = 0; k < basis.size(); k++) {
      coefficients[k] = Grids.dots(column, basis.get(k), lanes);
      Grids.subtract(column, coefficients[k], basis.get(k));
    }
    double[] scale = new double[lanes];
    inverseRoots(scale, basis.isEmpty() ? size : Grids.dots(column, column, lanes), size);
    for (double[] step : column) {
      Lanes.multiply(step, scale, lanes);
    }
    coefficients[basis.size()] = scale;
    basis.add(column);
    triangle.add(coefficients);
  }

  /** One over the root of what is left of each sum of squares; zero where that is rounding. */
  public static void inverseRoots(double[] scale, double[] left, double[] whole) {
    for (int lane = 0; lane < scale.length; lane++) {
      boolean kept = left[lane] > DEPENDENT * whole[lane] && left[lane] > 0;
      scale[lane] = kept ? left[lane] : Double.POSITIVE_INFINITY;
    }
    // Without the branch, the JIT vectorises the slow part.
    for (int lane = 0; lane < scale.length; lane++) {
      scale[lane] = 1 / Math.sqrt(scale[lane]);
    }
  }

  public Tile tile() {
    return tile;
  }

  public int lanes() {
    return lanes;
  }

  public int steps() {
    return slots.length;
  }

  /** The model's period at a step. */
  public int period(int step) {
    return periods[step];
  }

  /** The tile's slot at a step. */
  public int slot(int step) {
    return slots[step];
  }

  /** The first step at or after one of the model's periods; {@link #steps} if there is none. */
  int stepFrom(int period) {
    int place = Arrays.binarySearch(periods, period);
    return place >= 0 ? place : -place - 1;
  }

  /** The same tile under another loss, whose arrays last as long as these. */
  TileView under(ViewLoss other) {
    return new TileView(other, tile, scratch);
  }

  /** An array of lanes that holds anything. */
  double[] row() {
    return scratch.row();
  }

  /** One of zeros, which may be changed. */
  double[] blankRow() {
    double[] row = scratch.row();
    Lanes.clear(row, lanes);
    return row;
  }

  /** So many arrays that hold anything. */
  double[][] rows(int count) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, k -> scratch.row());
    return rows;
  }

  double[][] blankRows(int count) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, k -> blankRow());
    return rows;
  }

  /** Zeros by step and lane. */
  public double[][] blank() {
    return blankRows(slots.length);
  }

  /** Zeros by row, column up to it, and lane. */
  double[][][] blankTriangle(int size) {
    double[][][] lower = new double[size][][];
    Arrays.setAll(lower, a -> blankRows(a + 1));
    return lower;
  }

  /** The zeros that levels share, which must not be changed. */
  double[] zeros() {
    return cells.zeros;
  }

  /** A field's levels. */
  public double[][] read(Field field) {
    return read(field, null);
  }

  /** The same, less a number for each period unless those are null. */
  double[][] read(Field field, double[] byPeriod) {
    double[][] stored = new double[slots.length][];
    Arrays.setAll(stored, s -> tile.at(field, slots[s]));
    return shifted(stored, byPeriod, -1);
  }

  /** The levels of a series that is the same for all units. */
  public double[][] spread(double[] byPeriod) {
    double[][] zeros = new double[slots.length][];
    Arrays.fill(zeros, cells.zeros);
    return shifted(zeros, byPeriod, 1);
  }

  /** Some values plus a multiple of such a series, which may be null, as levels. */
  double[][] shifted(double[][] values, double[] byPeriod, double factor) {
    double[][] levels = values.clone();
    for (int s = 0; s < levels.length; s++) {
      double shift = byPeriod == null ? 0 : factor * byPeriod[periods[s]];
      if (shift != 0 || !(cells.isWhole(s) || values[s] == cells.zeros)) {
        levels[s] = scratch.row();
        Lanes.plus(levels[s], values[s], shift, lanes);
        cells.setHoles(s, levels[s], 0);
      }
    }
    return levels;
  }

  /** Some levels with zeros before a date. */
  double[][] from(int date, double[][] levels) {
    double[][] later = levels.clone();
    Arrays.fill(later, 0, stepFrom(date), cells.zeros);
    return later;
  }

  /** F times some levels. */
  public double[][] filtered(double[][] levels) {
    return filter(levels, filter().back, 0, slots.length, 1, new double[slots.length][]);
  }

  /**
   * F times a field's levels {@link #from} a date. Past every unit's first row from there, it
   * shares the arrays of the whole filtered field.
   */
  double[][] filteredFrom(int date, double[][] levels, double[][] whole) {
    int from = stepFrom(date);
    double[][] result = from(date, whole);
    return filter(levels, filter().back, from, cells.afterOpenings(from), 1, result);
  }

  /** F' times filtered values. Their product with any levels is that of the filtered levels. */
  public double[][] inLevels(double[][] filtered) {
    return filter(filtered, filter().ahead(), slots.length - 1, -1, -1, new double[slots.length][]);
  }

  private double[][] filter(
      double[][] values, double[][] ties, int first, int end, int direction, double[][] result) {
    double[] carried = cells.zeros;
    double[] spare = scratch.row();
    for (int s = first; s != end; s += direction) {
      result[s] = scratch.row();
      Lanes.difference(result[s], filter.own[s], values[s], ties[s], carried, lanes);
      carried = carry(s, values[s], carried, spare);
    }
    return result;
  }

  /** As {@link TileCells#carry}. */
  double[] carry(int s, double[] values, double[] carried, double[] spare) {
    return cells.carry(s, values, carried, spare);
  }

  /** Some levels, filtered and with the series taken out. */
  public double[][] transformed(double[][] levels) {
    return projected(filtered(levels));
  }

  /** Takes the series out of filtered values, in place. */
  public double[][] projected(double[][] filtered) {
    return Grids.projected(filtered, basis(), lanes);
  }

  /** The same, in a copy. */
  double[][] projectedCopy(double[][] filtered) {
    double[][] copy = rows(filtered.length);
    for (int s = 0; s < copy.length; s++) {
      Lanes.copy(copy[s], filtered[s], lanes);
    }
    return projected(copy);
  }

  /** By series and lane, the coefficients of some levels. One that is not identified is zero. */
  double[][] loadings(double[][] levels) {
    double[][] filtered = filtered(levels);
    double[][] loadings = new double[basis().size()][];
    for (int k = loadings.length - 1; k >= 0; k--) {
      loadings[k] = Grids.dots(filtered, basis.get(k), lanes);
      for (int later = k + 1; later < loadings.length; later++) {
        Lanes.subtractProduct(loadings[k], triangle.get(later)[k], loadings[later], lanes);
      }
      Lanes.multiply(loadings[k], triangle.get(k)[k], lanes);
    }
    return loadings;
  }

  /** The rank of a unit's M. */
  public int rank(int lane) {
    if (ranks == null) {
      ranks = filter().rows();
      for (int k = 0; k < basis().size(); k++) {
        double[] scale = triangle.get(k)[k];
        Arrays.setAll(ranks, i -> ranks[i] - (scale[i] != 0 ? 1 : 0));
      }
    }
    return (int) ranks[lane];
  }

  /** By lane, the log of the product of M's eigenvalues, less terms that rho does not move. */
  public double[] logDeterminants() {
    double[] logs = filter().logDeterminants();
    for (int k = 0; k < basis().size(); k++) {
      double[] scale = triangle.get(k)[k];
      Arrays.setAll(logs, i -> logs[i] + (scale[i] == 0 ? 0 : 2 * StrictMath.log(scale[i])));
    }
    return logs;
  }

  /** Whether both tiles are whole, and the other would get this very filter and basis. */
  boolean suits(Tile other) {
    if (loss.unitWeights() != null || cells.areWeighted() || other.lanes() != lanes) {
      return false;
    }
    TileUse use = loss.rows().of(other);
    return Arrays.equals(other.shape().periods(), tile.shape().periods())
        && Arrays.stream(slots).allMatch(slot -> use.isWhole(slot) && cells.use.isWhole(slot));
  }

  public boolean has(int step, int lane) {
    return cells.has(step, lane);
  }

  /** The lanes that take no part in a step. */
  int[] holes(int step) {
    return cells.holes(step);
  }

  /** Each cell's weight, the unit's own included; zero where it takes no part. */
  public double[] weights(int step) {
    return cells.weights(step);
  }

  /** The filter's multiplier of a step's value in its own row. */
  public double[] own(int step) {
    return filter().own[step];
  }

  /** Minus its multiplier in the unit's next row. */
  double[] ahead(int step) {
    return filter().ahead()[step];
  }
}
