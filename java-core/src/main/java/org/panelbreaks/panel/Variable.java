package org.panelbreaks.panel;

import java.util.Arrays;

/** One numeric column, as an array over units for each period. NaN marks a missing cell. */
public final class Variable {
  private static final double LARGEST = 1e50;
  private static final double SMALLEST = 1e-50;

  private final Term term;
  private final double[][] values;
  private final double magnitude;
  private final boolean[] full;

  private Variable(Term term, double[][] values, double magnitude, boolean[] full) {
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
    return new Variable(other, values, magnitude, full);
  }

  /** Takes over values derived from these, which keep their rounding errors and their gaps. */
  public Variable withValues(double[][] derived) {
    return new Variable(term, derived, magnitude, new boolean[derived.length]);
  }

  public Term term() {
    return term;
  }

  public String name() {
    return term.name();
  }

  /** The period's values by unit. The array is shared, for speed, and must not be changed. */
  public double[] at(int period) {
    return values[period];
  }

  public double get(int period, int unit) {
    return values[period][unit];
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
