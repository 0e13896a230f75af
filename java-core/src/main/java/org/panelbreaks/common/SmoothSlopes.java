package org.panelbreaks.common;

import java.util.stream.IntStream;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/**
 * Whether slopes that follow a polynomial in time fit better than steps that are about as free. A
 * search cuts smooth drift into stairs, within which little movement is left to test.
 */
final class SmoothSlopes {
  /** Enough for two waves. A higher degree starts to imitate steps. */
  private static final int HIGHEST_DEGREE = 6;

  /** A line is close to one faint step, so it must win by what a 5% test asks, in variances. */
  private static final double MARGIN_OVER_ONE_STEP = 4;

  private SmoothSlopes() {}

  /** Needs no pass over the data. */
  static boolean beat(CrossProducts sums, Partition dates) {
    int breaks = dates.breaks();
    // With so few periods, a polynomial can pass through any steps.
    if (breaks == 0 || dates.periods() <= 2 * (breaks + 2)) {
      return false;
    }
    Refit steps = Refit.byPeriod(sums, dates, Weighting.TWO_STAGE);
    double variance = steps.squaredResiduals() / sums.degreesOfFreedom(0, sums.periods());
    double margin = breaks == 1 ? MARGIN_OVER_ONE_STEP * variance : 0;
    // The steps also chose their dates, for which the curve gets one more term.
    int degree = breaks == 1 ? 1 : Math.min(breaks + 1, HIGHEST_DEGREE);
    return loss(steps, degree) < steps.chain().loss() - margin;
  }

  /** The least of the same periods' forms, where each breaking slope is a Chebyshev series. */
  private static double loss(Refit steps, int degree) {
    UsableRows rows = steps.equations().rows();
    int x = steps.equations().breaking();
    int width = steps.equations().outcome() + 1;
    // Each breaking slope's terms of positive degree come first, and the outcome last.
    int size = x * degree + width - x;
    double[] total = new double[size * size];
    double[][] mixed = new double[size][width];
    double[] now = basis(rows, 0, degree);
    for (int t = 0; t < rows.periods(); t++) {
      double[] before = now;
      now = basis(rows, t, degree);
      double[] form = steps.chain().link(t);
      for (int a = 0; a < size; a++) {
        for (int c = 0; c < width; c++) {
          mixed[a][c] = along(a, x, now, before, form, c * width);
        }
        for (int b = 0; b < size; b++) {
          total[a * size + b] += along(b, x, now, before, mixed[a], 0);
        }
      }
    }
    return Math.pow(new Cholesky(total, size).lower(size - 1, size - 1), 2);
  }

  /** The product of a vector over (jumps, coefficients, outcome) with one unknown's direction. */
  private static double along(
      int unknown, int x, double[] now, double[] before, double[] vector, int from) {
    int terms = x * now.length;
    if (unknown >= terms) {
      return vector[from + x + unknown - terms];
    }
    int k = unknown / x;
    int j = unknown % x;
    return (now[k] - before[k]) * vector[from + j] + now[k] * vector[from + x + j];
  }

  private static double[] basis(UsableRows rows, int t, int degree) {
    double span = rows.position(rows.periods() - 1) - rows.position(0);
    double angle = Math.acos(2 * (rows.position(t) - rows.position(0)) / span - 1);
    return IntStream.rangeClosed(1, degree).mapToDouble(k -> Math.cos(k * angle)).toArray();
  }
}
