package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;

/**
 * A run of one group's periods whose moments are pooled, with its quadratic form. Forms are sums
 * over units, not means.
 *
 * @param part the group's place in the fit
 * @param to one past the last period
 * @param firstStage for each regressor's column, its coefficients on the instruments; null for
 *     least squares
 */
record Link(int part, int from, int to, double[] form, double[][] firstStage)
    implements Serializable {

  /** Least squares if the weighting is null. Efficient weights start from 2SLS. */
  static Link of(CrossProducts sums, int part, int from, int to, Weighting weighting) {
    Equations equations = sums.equations();
    double[] products = sums.products(from, to);
    int width = equations.outcome() + 1;
    if (weighting == null || !equations.hasInstruments()) {
      return new Link(part, from, to, sums.square(products, 0, width), null);
    }
    int count = equations.instruments().size();
    double[] variance = sums.square(products, width, width + count);
    if (weighting == Weighting.IDENTITY) {
      Arrays.setAll(variance, e -> e % (count + 1) == 0 ? sums.sample().size() : 0);
    }
    return weighted(equations, part, from, to, products, variance);
  }

  /** The same periods, with the moments weighted by the inverse of this variance. */
  Link withVariance(CrossProducts sums, double[] variance) {
    return weighted(sums.equations(), part, from, to, sums.products(from, to), variance);
  }

  private static Link weighted(
      Equations equations, int part, int from, int to, double[] products, double[] variance) {
    int width = equations.outcome() + 1;
    int count = equations.instruments().size();
    Cholesky root = new Cholesky(variance, count);
    double[][] moments = new double[width][];
    for (int a = 0; a < width; a++) {
      int first = a * equations.columns() + width;
      moments[a] = Arrays.copyOfRange(products, first, first + count);
      root.forward(moments[a]);
    }
    double[] form = new double[width * width];
    Dots.addPairs(form, 0, moments, count);
    for (double[] column : moments) {
      root.backward(column);
    }
    return new Link(part, from, to, form, moments);
  }
}
