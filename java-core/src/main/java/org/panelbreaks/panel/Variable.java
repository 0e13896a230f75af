package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One numeric column in memory, with NaN in a missing cell. Estimators never read it: they make
 * passes over a source.
 */
public final class Variable {
  /** Fourth powers of values between these sizes stay inside the range of a double. */
  private static final double LARGEST = 1e50;

  private static final double SMALLEST = 1e-50;

  private final Term term;
  private final Layout layout;
  private final double[][][] tiles;
  private final double magnitude;
  private final long missing;

  /** By tile, whether every cell is known to have a value; null where nothing is known. */
  private final boolean[] whole;

  /** Takes values by tile, slot and lane. With no layout they are one tile of all the cells. */
  Variable(
      Term term,
      Layout layout,
      double[][][] tiles,
      double magnitude,
      long missing,
      boolean[] whole) {
    if (magnitude > LARGEST || (magnitude > 0 && magnitude < SMALLEST)) {
      throw new PanelException(
          "`"
              + term.name()
              + "` has values of size "
              + magnitude
              + ", outside the range 1e-50 to 1e50 that can be fitted. Rescale it.");
    }
    this.term = term;
    this.layout = layout;
    this.tiles = tiles;
    this.magnitude = magnitude;
    this.missing = missing;
    this.whole = whole;
  }

  /** Takes over {@code values[period][unit]}, which the caller must not change afterwards. */
  public static Variable of(Term term, double[][] values) {
    Extent extent = new Extent();
    Arrays.stream(values).forEach(period -> extent.add(period, period.length));
    return new Variable(
        term, null, new double[][][] {values}, extent.magnitude, extent.missing, null);
  }

  /** The largest size among some values, and how many are missing. */
  static final class Extent {
    double magnitude;
    long missing;

    void add(double[] values, int count) {
      double largest = magnitude;
      for (int k = 0; k < count; k++) {
        double size = Math.abs(values[k]);
        if (!(size <= largest)) {
          missing += Double.isNaN(size) ? 1 : 0;
          largest = Double.isNaN(size) ? largest : size;
        }
      }
      magnitude = largest;
    }

    synchronized void add(Extent other) {
      magnitude = Math.max(magnitude, other.magnitude);
      missing += other.missing;
    }
  }

  /** The intercept's column of ones. */
  public static Variable intercept(int periods, int units) {
    double[] ones = new double[units];
    Arrays.fill(ones, 1);
    double[][] values = new double[periods][];
    Arrays.fill(values, ones);
    return new Variable(Term.plain(Panel.INTERCEPT), null, new double[][][] {values}, 1, 0, null);
  }

  /** The same values under another term, without a copy. */
  public Variable as(Term other) {
    return new Variable(other, layout, tiles, magnitude, missing, whole);
  }

  /** Takes over values derived from these, which keep their rounding errors and their gaps. */
  public Variable withValues(double[][] derived) {
    return new Variable(term, null, new double[][][] {derived}, magnitude, missing, null);
  }

  /** A copy of these values less a number for each period. A NaN leaves a gap. */
  public Variable lessByPeriod(double[] ofPeriods) {
    double[][] less = new double[periods()][];
    Arrays.setAll(less, t -> byUnit(unit -> get(t, unit) - ofPeriods[t]));
    return withValues(less);
  }

  /** The same, with a number for each period and unit. */
  public Variable lessByUnit(double[][] ofUnits) {
    double[][] less = new double[periods()][];
    Arrays.setAll(less, t -> byUnit(unit -> get(t, unit) - ofUnits[t][unit]));
    return withValues(less);
  }

  /** These values, missing in some cells too. Those do not count as this column's own gaps. */
  Variable without(Presence.Occupied cells) {
    double[][][] copy = new double[tiles.length][][];
    Arrays.setAll(copy, k -> Arrays.stream(tiles[k]).map(double[]::clone).toArray(double[][]::new));
    cells.forEach(
        (period, unit) -> {
          int tile = layout.tile(unit);
          copy[tile][layout.tiles().get(tile).slot(period)][layout.lane(unit)] = Double.NaN;
        });
    return new Variable(term, layout, copy, magnitude, missing, null);
  }

  public Term term() {
    return term;
  }

  public String name() {
    return term.name();
  }

  /** The period's values by unit. The array may be shared, and must not be changed. */
  public double[] at(int period) {
    return layout == null ? tiles[0][period] : byUnit(unit -> get(period, unit));
  }

  public double get(int period, int unit) {
    if (layout == null) {
      return tiles[0][period][unit];
    }
    int tile = layout.tile(unit);
    int slot = layout.tiles().get(tile).slot(period);
    return slot < 0 ? Double.NaN : tiles[tile][slot][layout.lane(unit)];
  }

  /** Writes the period's values for a run of a list of units. */
  public void gather(
      int period, int[] units, int first, int count, boolean consecutive, double[] into) {
    for (int k = 0; k < count; k++) {
      into[k] = get(period, units[first + k]);
    }
  }

  /** Whether every unit has a value in this period. */
  public boolean isFull(int period) {
    return Arrays.stream(at(period)).noneMatch(Double::isNaN);
  }

  /** The largest absolute value, which sets the size of rounding errors. */
  public double magnitude() {
    return magnitude;
  }

  /** The number of rows in which this column has no value. */
  public long missing() {
    return missing;
  }

  /** How the values lie; null where they are a plain grid. */
  public Layout layout() {
    return layout;
  }

  /** Whether both are the same values in memory, under whatever terms. */
  public boolean sharesValues(Variable other) {
    return tiles == other.tiles;
  }

  /** One tile's values by slot and lane: a copy, unless they already lie that way. */
  public double[][] in(Layout wanted, int tile) {
    if (wanted == layout) {
      return tiles[tile];
    }
    TileShape shape = wanted.tiles().get(tile);
    double[][] values = new double[shape.periods().length][shape.units().length];
    for (int slot = 0; slot < values.length; slot++) {
      gather(shape.periods()[slot], shape.units(), 0, values[slot].length, false, values[slot]);
    }
    return values;
  }

  /** Whether a tile is known, without reading it, to have a value in every cell. */
  public boolean fills(Layout wanted, int tile) {
    return wanted == layout && whole != null && whole[tile];
  }

  private int periods() {
    return layout == null ? tiles[0].length : layout.periods();
  }

  private double[] byUnit(IntToDoubleFunction value) {
    int units = layout == null ? tiles[0][0].length : layout.units();
    return IntStream.range(0, units).mapToDouble(value).toArray();
  }
}
