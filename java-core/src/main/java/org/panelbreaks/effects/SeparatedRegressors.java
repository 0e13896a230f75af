package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.data.Field;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;

/**
 * The regressors as they are fitted: one that nearly repeats earlier ones gives way to what it has
 * of its own. The model and the span of its instruments are the same. But near copies would make
 * near copies of moments, and rounding, and so the units' order, would decide which of those count.
 *
 * @param weights by regressor as written, its share in each of the fields
 */
record SeparatedRegressors(List<Field> fields, double[][] weights) {
  /** A regressor that keeps less of its sum of squares costs the moments over four digits. */
  private static final double LEAST_OWN_SHARE = 1e-4;

  static SeparatedRegressors asWritten(List<Field> written) {
    return new SeparatedRegressors(written, SimpleMatrix.identity(written.size()).toArray2());
  }

  /** Takes the cross-products of the regressors and then the outcome. */
  static SeparatedRegressors of(List<Field> written, double[] scatter) {
    int size = written.size() + 1;
    List<Field> fields = new ArrayList<>(written);
    double[][] weights = asWritten(written).weights();
    int[] plain = Indices.where(written.size(), k -> Demeaned.isPlain(written.get(k)));
    for (int place = 1; place < plain.length; place++) {
      int own = plain[place];
      int[] earlier = Arrays.copyOf(plain, place);
      double[] products = Vectors.pick(Vectors.rows(scatter, size, size)[own], earlier);
      double[] slopes = new Cholesky(Vectors.part(scatter, size, earlier), place).solve(products);
      if (1 - Vectors.dot(slopes, products) / scatter[own * size + own] < LEAST_OWN_SHARE) {
        for (int j = 0; j < place; j++) {
          Field other = written.get(earlier[j]);
          double slope = slopes[j];
          fields.set(
              own, fields.get(own).less((tile, slot, i) -> slope * tile.get(other, slot, i)));
          weights[earlier[j]][own] = -slope;
        }
      }
    }
    return new SeparatedRegressors(fields, weights);
  }

  /** The slopes of the regressors as written, given those of the fields. */
  SlopeEstimate restore(SlopeEstimate fitted) {
    UnaryOperator<double[]> map =
        vector -> Arrays.stream(weights).mapToDouble(row -> Vectors.dot(row, vector)).toArray();
    return new SlopeEstimate(
        map.apply(fitted.values()),
        Vectors.bothSides(map, fitted.covariance(), weights.length).data);
  }
}
