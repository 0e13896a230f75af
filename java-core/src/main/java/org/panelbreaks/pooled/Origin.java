package org.panelbreaks.pooled;

import java.util.stream.IntStream;
import org.panelbreaks.moments.Equations;

/**
 * Turns coefficients of recentred columns back into those of the user's: only intercepts change.
 */
public final class Origin {
  private Origin() {}

  public static boolean isMoved(Equations equations) {
    return IntStream.rangeClosed(0, equations.outcome()).anyMatch(c -> equations.origin(c) != 0);
  }

  /** One regime's coefficients, in the solver's order. */
  public static double[] restored(Equations equations, double[] coefficients) {
    double[] values = coefficients.clone();
    restore(equations, values, null, IntStream.range(0, values.length).toArray(), true);
    return values;
  }

  /**
   * Restores one intercept in place.
   *
   * @param covariance the values' row-major covariance, or null
   * @param places where each regressor's value is, in the solver's order
   * @param level whether the values are coefficients and not jumps
   */
  static void restore(
      Equations equations, double[] values, double[] covariance, int[] places, boolean level) {
    if (!isMoved(equations)) {
      return;
    }
    int size = values.length;
    int intercept = places[equations.regressors().intercept()];
    values[intercept] += level ? equations.origin(equations.outcome()) : 0;
    for (int j = 0; j < places.length; j++) {
      double origin = equations.origin(equations.breaking() + j);
      if (origin == 0) {
        continue;
      }
      values[intercept] -= origin * values[places[j]];
      for (int c = 0; covariance != null && c < size; c++) {
        covariance[intercept * size + c] -= origin * covariance[places[j] * size + c];
      }
      for (int r = 0; covariance != null && r < size; r++) {
        covariance[r * size + intercept] -= origin * covariance[r * size + places[j]];
      }
    }
  }
}
