package org.panelbreaks.inference;

import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Tails;

/**
 * The Wald test that a vector is zero, referred to Hotelling's F.
 *
 * @param rank how many of its entries could be tested
 * @param df the degrees of freedom of the covariance, such as the clusters less one
 */
public record Wald(double statistic, int rank, double df) {

  /** About a double's precision: no estimate is known better than that. */
  private static final double ROUNDING = 1e-16;

  /** Entries whose variance is missing leave the test. With none left, the result is NaN. */
  public static Wald of(double[] values, double[] covariance, double df) {
    int size = values.length;
    double[] usable = new double[size * size];
    for (int e = 0; e < usable.length; e++) {
      usable[e] = Double.isNaN(covariance[e]) ? 0 : covariance[e];
    }
    // A perfect fit has no variance at all, and must not read as nothing to test.
    for (int j = 0; j < size; j++) {
      double noise = Double.isNaN(covariance[j * (size + 1)]) ? 0 : ROUNDING * values[j];
      usable[j * (size + 1)] += noise * noise;
    }
    Cholesky root = new Cholesky(usable, size);
    return new Wald(root.rank() == 0 ? Double.NaN : root.inverseForm(values), root.rank(), df);
  }

  /** NaN where the covariance has too few degrees of freedom. */
  public double pValue() {
    double bottom = df - rank + 1;
    return Tails.fisher(statistic * bottom / (rank * df), rank, bottom);
  }

  /** The p-value of the best of this many dates, by Bonferroni's bound. */
  public double pValue(int dates) {
    return Math.min(1, dates * pValue());
  }
}
