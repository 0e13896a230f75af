package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.NormOps_DDRM;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/**
 * Fuller's estimator, as a move away from 2SLS. It is the k-class estimator with k = LIML's less
 * one over the first stage's degrees of freedom: unbiased to the order of 1 / T, and with a mean
 * even where a unit is exactly identified.
 *
 * <p>Let V be the first stage's residuals, e the structural ones, and G the endogenous slopes' part
 * of the inverse of the fitted regressors' products. The slopes move by (G^-1 + (1 - k) V'V)^-1 (1
 * - k) V'e. Regressors of different spans each have their own degrees of freedom.
 */
final class Fuller {
  private Fuller() {}

  /**
   * An instrumented column.
   *
   * @param dual the vector whose product with an outcome is its 2SLS slope
   * @param error its first stage's residual
   */
  record Endogenous(WorkColumn dual, WorkColumn error, double df) {}

  /** Adds to an outcome what makes its 2SLS fit Fuller's. */
  static void adjust(
      WorkColumn outcome, List<Endogenous> columns, WorkColumn residual, Basis instruments) {
    int size = columns.size();
    Cholesky duals = new Cholesky(products(columns.stream().map(Endogenous::dual).toList()), size);
    double excess = limlExcess(columns, duals, residual, instruments);
    double[] curvature = duals.inverse();
    double[] errors = products(columns.stream().map(Endogenous::error).toList());
    double[] scores = new double[size];
    for (int a = 0; a < size; a++) {
      Endogenous column = columns.get(a);
      scores[a] = (1 / column.df() - excess) * column.error().dot(residual);
      for (int b = 0; b < size; b++) {
        double share = 1 / Math.sqrt(column.df() * columns.get(b).df()) - excess;
        curvature[a * size + b] += share * errors[a * size + b];
      }
    }
    double[] multiples = duals.solve(new Cholesky(curvature, size).solve(scores));
    for (int a = 0; a < size; a++) {
      outcome.addMultiple(multiples[a], columns.get(a).dual());
    }
  }

  /**
   * LIML's k less one. That is the least ratio of what the instruments explain to what they leave,
   * over the combinations of the endogenous columns and the residual.
   */
  private static double limlExcess(
      List<Endogenous> columns, Cholesky duals, WorkColumn residual, Basis instruments) {
    WorkColumn unexplained = residual.copy();
    double[] coordinates = instruments.remove(unexplained);
    double explained = Math.sqrt(Lanes.dot(coordinates, coordinates, coordinates.length));
    if (explained <= Basis.TOLERANCE * residual.length()) {
      return 0;
    }
    // In these combinations the explained parts are orthonormal.
    unexplained.scale(1 / explained);
    List<WorkColumn> left = new ArrayList<>(List.of(unexplained));
    for (int b = 0; b < columns.size(); b++) {
      left.add(WorkColumn.of(new double[residual.values().length]));
      for (int a = b; a < columns.size(); a++) {
        left.get(b + 1).addMultiple(duals.lower(a, b), columns.get(a).error());
      }
    }
    return 1 / NormOps_DDRM.inducedP2(DMatrixRMaj.wrap(left.size(), left.size(), products(left)));
  }

  private static double[] products(List<WorkColumn> columns) {
    int size = columns.size();
    double[] products = new double[size * size];
    Arrays.setAll(products, e -> columns.get(e / size).dot(columns.get(e % size)));
    return products;
  }
}
