package org.panelbreaks.cce;

import org.panelbreaks.numerics.Tails;

/**
 * The upper tail of F(p, nu) for a whole p. The test needs one for every unit and cut, each with
 * its own nu, and the library's general routine would take a third of a fit's time.
 *
 * <p>With a = nu / 2 and y = W / (W + nu), let t(b) = (1 - y)^a y^b / (b B(a, b)). For an even p
 * the tail is t(0) + ... + t(p/2 - 1). For an odd p it is one less t(p/2) + t(p/2 + 1) + ..., and
 * the library takes over where that converges slowly or cancels.
 */
final class FisherTail {
  /** The terms fall by about y each, so beyond this the series needs over 75 of them. */
  private static final double SLOW_ABOVE = 0.6;

  /** One less the sum keeps seven digits down to here. */
  private static final double CANCELS_BELOW = 1e-8;

  /** The first term, about exp(-W / 2), stays far from underflow. */
  private static final double LARGEST_WALD = 400;

  /** Below the last digit of a double. */
  private static final double NEGLIGIBLE = 1e-17;

  /** From here five terms of Stirling's series are good to 1e-14. */
  private static final int SERIES_FROM = 12;

  private FisherTail() {}

  /** P(F(p, nu) &gt; wald / p). */
  static double of(double wald, int p, double nu) {
    double y = wald / (wald + nu);
    if (!(y > 0 && y < SLOW_ABOVE && wald < LARGEST_WALD)) {
      return Tails.fisher(wald / p, p, nu);
    }
    double a = nu / 2;
    boolean odd = p % 2 == 1;
    double b = odd ? 0.5 : 0;
    double term = Math.exp(-a * Math.log1p(wald / nu));
    term *= odd ? 2 * Math.sqrt(y / Math.PI) * gammaRatio(a) : 1;
    double sum = 0;
    for (; 2 * b < p; b++) {
      sum += term;
      term *= y * (a + b) / (b + 1);
    }
    if (!odd) {
      return sum;
    }
    for (sum = 0; term > NEGLIGIBLE * sum; b++) {
      sum += term;
      term *= y * (a + b) / (b + 1);
    }
    return 1 - sum > CANCELS_BELOW ? 1 - sum : Tails.fisher(wald / p, p, nu);
  }

  /** Gamma(a + 1/2) / Gamma(a), by Stirling's series once a is large enough. */
  private static double gammaRatio(double a) {
    double scale = 1;
    double z = a;
    for (; z < SERIES_FROM; z++) {
      scale *= z / (z + 0.5);
    }
    double u = 1 / (z * z);
    double series =
        -1 / 8.0 + u * (1 / 192.0 + u * (-1 / 640.0 + u * (17 / 14336.0 - u * 31 / 18432.0)));
    return scale * Math.sqrt(z) * Math.exp(series / z);
  }
}
