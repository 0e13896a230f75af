package org.panelbreaks.numerics;

/**
 * The one rule for whether a column repeats earlier ones. It is free of the columns' units.
 *
 * <p>Take the combination of the column and the earlier ones that is shortest. The column repeats
 * them if that is no longer than either kind of rounding error: that of the arithmetic here, or
 * that which the data carry if they were once stored in single precision, as Stata stores them.
 */
public final class Rank {
  /**
   * The share of its sum of squares that a column must keep, given the earlier ones: some 50,000
   * roundings, above the noise of long sums, and leaving a pivot about five good digits.
   */
  public static final double TOLERANCE = 1e-11;

  /** One rounding of the columns' products is its root as a share of their lengths. */
  static final double PRODUCT_NOISE = Math.sqrt(Math.ulp(1.0));

  /** Single precision rounds at 2^-24. Four times that allows for a few steps, or seven digits. */
  private static final double SINGLE_PRECISION = 0x1p-22;

  /**
   * A column that varies is taken to have two true digits of that variation, however far from zero
   * it lies. Otherwise exact values with a large origin, such as time stamps, would be refused.
   */
  private static final double MOST_NOISE = 0.01;

  /** A column that keeps more of its length needs no closer look: five times the most noise. */
  private static final double CLEAR = 5 * MOST_NOISE;

  private Rank() {}

  /**
   * The length that a column's errors of storage may have.
   *
   * @param size its length as it was stored
   * @param spread its length once constants or effects are removed
   */
  public static double noise(double size, double spread) {
    return Math.min(SINGLE_PRECISION * size, MOST_NOISE * spread);
  }

  /** Whether a column of this length keeps so much that it cannot repeat the others. */
  public static boolean isClear(double left, double length) {
    return left > CLEAR * length;
  }

  /**
   * Whether a column is independent of the earlier ones.
   *
   * @param left its length given them
   * @param noise the sum of the columns' {@link #noise}, its own included, each times the size of
   *     its coefficient in the combination
   */
  public static boolean keeps(double left, double spread, double noise) {
    return left * left > TOLERANCE * spread * spread && left > noise;
  }
}
