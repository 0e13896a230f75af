package org.panelbreaks.inference;

import org.panelbreaks.numerics.Tails;

/**
 * The interval of a jump that is reported only because it passed a test. One that barely passed is
 * likely too large, so the end nearer zero is that of a normal draw known to exceed the threshold
 * (Weinstein, Fithian and Benjamini, 2013). It stops at zero, and is the plain end for a clear
 * jump.
 */
public final class SelectedJump {
  /** Halvings that find the end to a billionth of the estimate. */
  private static final int HALVINGS = 30;

  /** Two halves of an interval that differ by this share are equal but for rounding. */
  private static final double ROUNDING = 1e-9;

  private SelectedJump() {}

  /**
   * Widens a plain interval.
   *
   * @param spare by how much its squared t statistic could fall before the break would fail
   */
  public static Interval widened(Interval plain, double spare, double level) {
    double squared = plain.statistic() * plain.statistic();
    if (!(spare < squared) || !(plain.confLow() * plain.confHigh() > 0)) {
      return plain;
    }
    // In these units the plain interval is the normal's, whatever its degrees of freedom.
    double error =
        (plain.confHigh() - plain.estimate()) / Tails.critical(level, Double.POSITIVE_INFINITY);
    double size = Math.abs(plain.estimate()) / error;
    double threshold = size * Math.sqrt(1 - Math.max(0, spare) / squared);
    double low = 0;
    double high = size;
    for (int k = 0; k < HALVINGS; k++) {
      double mean = (low + high) / 2;
      double beyond = above(size - mean) / (above(threshold - mean) + above(threshold + mean));
      boolean rejected = !(beyond >= (1 - level) / 2);
      low = rejected ? mean : low;
      high = rejected ? high : mean;
    }
    return reaching(plain, low * error);
  }

  /** Widens a plain interval in the proportion in which one under other errors was widened. */
  public static Interval widenedLike(Interval plain, Interval other) {
    double size = Math.abs(other.estimate());
    double far = Math.max(Math.abs(other.confLow()), Math.abs(other.confHigh())) - size;
    double near = other.confHigh() - other.confLow() - far;
    if (!(near > far * (1 + ROUNDING)) || !(plain.confLow() * plain.confHigh() > 0)) {
      return plain;
    }
    double reach = (plain.confHigh() - plain.estimate()) * near / far;
    return reaching(plain, Math.max(0, Math.abs(plain.estimate()) - reach));
  }

  /** The interval, stretched to come within this distance of zero. */
  private static Interval reaching(Interval plain, double distance) {
    double end = Math.copySign(distance, plain.estimate());
    return new Interval(
        plain.estimate(),
        plain.stdError(),
        plain.statistic(),
        plain.pValue(),
        Math.min(plain.confLow(), end),
        Math.max(plain.confHigh(), end));
  }

  private static double above(double value) {
    double both = Tails.twoSided(value, Double.POSITIVE_INFINITY);
    return value > 0 ? both / 2 : 1 - both / 2;
  }
}
