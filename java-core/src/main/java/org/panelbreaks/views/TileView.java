package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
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
  private final TileFilter filter;
  private final List<double[][]> basis = new ArrayList<>();

  /** By series and lane: its coefficients on the earlier basis vectors, then one over its norm. */
  private final List<double[][]> triangle = new ArrayList<>();

  TileView(ViewLoss loss, Tile tile, Scratch scratch) {
    this.tile = tile;
    this.scratch = scratch;
    UsableRows rows = loss.rows();
    lanes = tile.lanes();
    slots = Indices.where(tile.slots(), slot -> rows.modelPeriod(tile.period(slot)) >= 0);
    periods = Indices.map(slots, slot -> rows.modelPeriod(tile.period(slot)));
    filter = new TileFilter(loss, tile, slots, periods, scratch);
    loss.series().forEach(this::addToBasis);
  }

  private void addToBasis(double[] series) {
    double[][] column = filtered(spread(series));
    double[] size = Grids.dots(column, column, lanes);
    double[][] coefficients = new double[basis.size() + 1][];
    for (int k = 0; k < basis.size(); k++) {
      coefficients[k] = Grids.dots(column, basis.get(k), lanes);
      Grids.subtract(column, coefficients[k], basis.get(k));
    }
    double[] scale = inverseRoots(basis.isEmpty() ? size : Grids.dots(column, column, lanes), size);
    for (double[] step : column) {
      Lanes.multiply(step, scale, lanes);
    }
    coefficients[basis.size()] = scale;
    basis.add(column);
    triangle.add(coefficients);
  }

  /** One over the root of what is left of each sum of squares; zero where that is rounding. */
  static double[] inverseRoots(double[] left, double[] whole) {
    double[] scale = new double[left.length];
    for (int lane = 0; lane < scale.length; lane++) {
      scale[lane] =
          left[lane] > DEPENDENT * whole[lane] && left[lane] > 0 ? 1 / Math.sqrt(left[lane]) : 0;
    }
    return scale;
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

  public double[][] blank() {
    double[][] values = new double[slots.length][];
    Arrays.setAll(values, s -> blankRow());
    return values;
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
    Arrays.fill(zeros, filter.zeros);
    return shifted(zeros, byPeriod, 1);
  }

  /** Some values plus a multiple of such a series, which may be null, as levels. */
  double[][] shifted(double[][] values, double[] byPeriod, double factor) {
    double[][] levels = values.clone();
    for (int s = 0; s < levels.length; s++) {
      double shift = byPeriod == null ? 0 : factor * byPeriod[periods[s]];
      if (shift != 0 || !(filter.isWhole(s) || values[s] == filter.zeros)) {
        levels[s] = scratch.row();
        Lanes.plus(levels[s], values[s], shift, lanes);
        filter.clearHoles(s, levels[s]);
      }
    }
    return levels;
  }

  /** Some levels with zeros before a date. */
  double[][] from(int date, double[][] levels) {
    double[][] later = levels.clone();
    Arrays.fill(later, 0, stepFrom(date), filter.zeros);
    return later;
  }

  /** The sum of some columns times their weights. */
  double[][] combination(double[][][] columns, double[] weights) {
    double[][] sum = blank();
    double[][] terms = new double[weights.length][];
    double[] factors = new double[weights.length];
    for (int s = 0; s < sum.length; s++) {
      int count = 0;
      for (int c = 0; c < weights.length; c++) {
        terms[count] = columns[c][s];
        factors[count] = weights[c];
        count += weights[c] == 0 || columns[c][s] == filter.zeros ? 0 : 1;
      }
      Lanes.addAll(sum[s], factors, terms, 0, count, lanes);
    }
    return sum;
  }

  /** F times some levels. */
  public double[][] filtered(double[][] levels) {
    return filter(levels, filter.back, 0, 1);
  }

  /** F' times filtered values. Their product with any levels is that of the filtered levels. */
  public double[][] inLevels(double[][] filtered) {
    return filter(filtered, filter.ahead, slots.length - 1, -1);
  }

  private double[][] filter(double[][] values, double[][] ties, int first, int direction) {
    double[][] result = new double[slots.length][];
    double[] carried = filter.zeros;
    double[] spare = scratch.row();
    for (int s = first; s >= 0 && s < result.length; s += direction) {
      result[s] = scratch.row();
      Lanes.difference(result[s], filter.own[s], values[s], ties[s], carried, lanes);
      carried = carry(s, values[s], carried, spare);
    }
    return result;
  }

  /**
   * This step's values, and the carried ones in the lanes that it lacks, in the spare if need be.
   */
  double[] carry(int s, double[] values, double[] carried, double[] spare) {
    if (filter.isWhole(s)) {
      return values;
    }
    Lanes.plusProduct(spare, values, filter.absent[s], carried, lanes);
    return spare;
  }

  /** Some levels, filtered and with the series taken out. */
  public double[][] transformed(double[][] levels) {
    return projected(filtered(levels));
  }

  /** Takes the series out of filtered values, in place. */
  public double[][] projected(double[][] filtered) {
    return Grids.projected(filtered, basis, lanes);
  }

  /** By series and lane, the coefficients of some levels. One that is not identified is zero. */
  double[][] loadings(double[][] levels) {
    double[][] filtered = filtered(levels);
    double[][] loadings = new double[basis.size()][];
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
    int rank = filter.rows(lane);
    for (int k = 0; k < triangle.size(); k++) {
      rank -= triangle.get(k)[k][lane] != 0 ? 1 : 0;
    }
    return rank;
  }

  /** The log of the product of a unit's M's eigenvalues, less terms that rho does not move. */
  public double logDeterminant(int lane) {
    double sum = filter.logDeterminant(lane);
    for (int k = 0; k < triangle.size(); k++) {
      double scale = triangle.get(k)[k][lane];
      sum += scale == 0 ? 0 : 2 * StrictMath.log(scale);
    }
    return sum;
  }

  public boolean has(int step, int lane) {
    return filter.absent[step][lane] == 0;
  }

  /** The lanes that take no part in a step. */
  int[] holes(int step) {
    return filter.holes[step];
  }

  /** Each cell's weight, the unit's own included; zero where it takes no part. */
  public double[] weights(int step) {
    return filter.weights[step];
  }

  /** The filter's multiplier of a step's value in its own row. */
  public double[] own(int step) {
    return filter.own[step];
  }

  /** Minus its multiplier in the unit's next row. */
  double[] ahead(int step) {
    return filter.ahead[step];
  }

  /** The filtered series, orthonormal in each lane. */
  public List<double[][]> basis() {
    return basis;
  }
}
