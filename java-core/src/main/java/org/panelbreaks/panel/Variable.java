package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.panelbreaks.numerics.Indices;

/** One numeric column, as an array over units for each period. NaN marks a missing cell. */
public final class Variable {
  private static final double LARGEST = 1e50;
  private static final double SMALLEST = 1e-50;

  private final Term term;
  private final double[][] values;
  private final double magnitude;
  private final boolean[] full;

  /** What is taken off the values as they are read; null for nothing. */
  private final Offsets offsets;

  /** By period and unit, or else by period alone. */
  private record Offsets(double[][] ofUnits, double[] ofPeriods) {
    double at(int period, int unit) {
      return ofUnits == null ? ofPeriods[period] : ofUnits[period][unit];
    }
  }

  private Variable(Term term, double[][] values, double magnitude, boolean[] full) {
    this(term, values, magnitude, full, null);
  }

  private Variable(
      Term term, double[][] values, double magnitude, boolean[] full, Offsets offsets) {
    this.offsets = offsets;
    this.term = term;
    this.values = values;
    this.magnitude = magnitude;
    this.full = full;
  }

  /** Takes over {@code values[period][unit]}, which the caller must not change afterwards. */
  public static Variable of(Term term, double[][] values) {
    double magnitude = 0;
    boolean[] full = new boolean[values.length];
    for (int t = 0; t < values.length; t++) {
      boolean complete = true;
      for (double value : values[t]) {
        double size = Math.abs(value);
        if (!(size <= magnitude)) {
          complete &= !Double.isNaN(size);
          magnitude = Double.isNaN(size) ? magnitude : size;
        }
      }
      full[t] = complete;
    }
    // Fourth powers must stay inside the range of a double.
    if (magnitude > LARGEST || (magnitude > 0 && magnitude < SMALLEST)) {
      throw new PanelException(
          "`"
              + term.name()
              + "` has values of size "
              + magnitude
              + ", outside the range 1e-50 to 1e50 that can be fitted. Rescale it.");
    }
    return new Variable(term, values, magnitude, full);
  }

  /** The intercept's column of ones. */
  public static Variable intercept(int periods, int units) {
    double[] ones = new double[units];
    Arrays.fill(ones, 1);
    double[][] values = new double[periods][];
    Arrays.fill(values, ones);
    boolean[] full = new boolean[periods];
    Arrays.fill(full, true);
    return new Variable(Term.plain(Panel.INTERCEPT), values, 1, full);
  }

  /** The same values under another term, without a copy. */
  public Variable as(Term other) {
    return new Variable(other, values, magnitude, full, offsets);
  }

  /** Takes over values derived from these, which keep their rounding errors and their gaps. */
  public Variable withValues(double[][] derived) {
    return new Variable(term, derived, magnitude, new boolean[derived.length]);
  }

  /** These values less a number for each period, without a copy. A NaN leaves a gap. */
  public Variable lessByPeriod(double[] ofPeriods) {
    return less(new Offsets(null, ofPeriods), t -> !Double.isNaN(ofPeriods[t]));
  }

  /** The same, with a number for each period and unit. Periods may share one array. */
  public Variable lessByUnit(double[][] ofUnits) {
    return less(
        new Offsets(ofUnits, null),
        t -> Indices.count(ofUnits[t].length, i -> Double.isNaN(ofUnits[t][i])) == 0);
  }

  private Variable less(Offsets taken, IntPredicate leavesNoGap) {
    double[][] base = new double[values.length][];
    boolean[] stillFull = new boolean[values.length];
    for (int t = 0; t < base.length; t++) {
      base[t] = at(t);
      stillFull[t] = full[t] && leavesNoGap.test(t);
    }
    return new Variable(term, base, magnitude, stillFull, taken);
  }

  public Term term() {
    return term;
  }

  public String name() {
    return term.name();
  }

  /**
   * The period's values by unit. The array is shared, for speed, and must not be changed. With
   * something taken off, each call makes it anew.
   */
  public double[] at(int period) {
    if (offsets == null) {
      return values[period];
    }
    double[] less = new double[values[period].length];
    Arrays.setAll(less, unit -> get(period, unit));
    return less;
  }

  public double get(int period, int unit) {
    return offsets == null ? values[period][unit] : values[period][unit] - offsets.at(period, unit);
  }

  /**
   * Writes the period's values for a run of a list of units.
   *
   * @param consecutive whether those units' indices rise by one
   */
  public void gather(
      int period, int[] units, int first, int count, boolean consecutive, double[] into) {
    double[] source = values[period];
    if (consecutive) {
      System.arraycopy(source, units[first], into, 0, count);
    } else {
      for (int k = 0; k < count; k++) {
        into[k] = source[units[first + k]];
      }
    }
    for (int k = 0; offsets != null && k < count; k++) {
      into[k] -= offsets.at(period, units[first + k]);
    }
  }

  /** Whether every unit has a value in this period. */
  public boolean isFull(int period) {
    return full[period];
  }

  /** The largest absolute value, which sets the size of rounding errors. */
  public double magnitude() {
    return magnitude;
  }
}
