package org.panelbreaks.inference;

import java.util.stream.IntStream;

/**
 * The mean squared correlation between units' residual changes, beyond what chance gives.
 *
 * <p>Period effects centre the units' reactions to a shock, so that their correlations cancel and
 * {@link PesaranCd} is blind. Squares do not cancel. Changes stand in for levels, which lasting
 * errors would correlate by chance.
 */
public final class SharedMovement {
  private static final int MOST_UNITS = 100;
  private static final int FEWEST_UNITS = 10;
  private static final int FEWEST_CHANGES = 5;

  /** Squared correlations of changes in white noise average this many over their number. */
  private static final double CHANCE = 1.5;

  private SharedMovement() {}

  /** From up to 100 evenly spaced units of {@code residuals[period][unit]}; NaN if too few. */
  public static double of(double[][] residuals) {
    return of(Residuals.of(residuals));
  }

  /** The same, from residuals that need not be in memory. */
  public static double of(Residuals residuals) {
    int units = residuals.units();
    int taken = Math.min(units, MOST_UNITS);
    double[][] changes = new double[taken][];
    for (int a = 0; a < taken; a++) {
      double[] own = residuals.ofUnit((int) ((long) a * units / taken));
      changes[a] = IntStream.range(1, own.length).mapToDouble(t -> own[t] - own[t - 1]).toArray();
    }
    double sum = 0;
    int pairs = 0;
    for (int a = 0; a < taken; a++) {
      for (int b = 0; b < a; b++) {
        double excess = excess(changes[a], changes[b]);
        sum += Double.isNaN(excess) ? 0 : excess;
        pairs += Double.isNaN(excess) ? 0 : 1;
      }
    }
    return 2 * pairs < FEWEST_UNITS * (FEWEST_UNITS - 1) ? Double.NaN : sum / pairs;
  }

  private static double excess(double[] u, double[] v) {
    double uu = 0;
    double vv = 0;
    double uv = 0;
    int count = 0;
    for (int t = 0; t < u.length; t++) {
      if (!Double.isNaN(u[t] + v[t])) {
        uu += u[t] * u[t];
        vv += v[t] * v[t];
        uv += u[t] * v[t];
        count++;
      }
    }
    return count < FEWEST_CHANGES ? Double.NaN : uv / uu * uv / vv - CHANCE / count;
  }
}
