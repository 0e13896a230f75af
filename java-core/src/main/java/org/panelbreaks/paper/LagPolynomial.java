package org.panelbreaks.paper;

import java.util.Arrays;

/** Polynomials in the lag operator L, as their coefficients from the power 0 up. */
final class LagPolynomial {
  private LagPolynomial() {}

  /** L^lag times the product of (1 - L^k) over the spans, divided by (1 - L)^order. */
  static double[] of(int lag, int[] spans, int order) {
    double[] terms = new double[lag + Arrays.stream(spans).sum() + 1];
    terms[lag] = 1;
    for (int span : spans) {
      for (int power = terms.length - 1; power >= span; power--) {
        terms[power] -= terms[power - span];
      }
    }
    for (int division = 0; division < order; division++) {
      Arrays.parallelPrefix(terms, Double::sum);
    }
    return terms;
  }

  /** Whether every root lies outside the unit circle, by Schur and Cohn's recursion. */
  static boolean isStable(double[] polynomial) {
    double[] terms = polynomial;
    for (int degree = terms.length - 1; degree > 0; degree--) {
      double reflection = terms[degree] / terms[0];
      if (!(Math.abs(reflection) < 1)) {
        return false;
      }
      double[] lower = new double[degree];
      for (int power = 0; power < degree; power++) {
        lower[power] = terms[power] - reflection * terms[degree - power];
      }
      terms = lower;
    }
    return true;
  }
}
