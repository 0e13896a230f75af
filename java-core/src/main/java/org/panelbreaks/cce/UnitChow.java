package org.panelbreaks.cce;

import java.util.Arrays;

/**
 * One unit's test that its breaking slopes are equal on the two sides of a cut. Each side has its
 * own intercept, loadings and error variance, so a break in those is not taken for one in the
 * slopes.
 *
 * <p>With slopes b1 and b2, covariances V1 and V2, and V = V1 + V2, the statistic is W = (b2 - b1)'
 * V^-1 (b2 - b1). W / p, over the panel's variance inflation, is referred to F(p, nu), where nu = p
 * / sum of trace((V^-1 Vj)^2) / df_j. Both are computed from the precisions Pj = Vj^-1, which exist
 * even where one side does not identify every slope; p then counts the directions that both sides
 * identify.
 */
final class UnitChow {
  /** Keeps a side that is fitted exactly from having infinite precision. */
  private static final double LEAST_SSR = 1e-8;

  private final int[] time;
  private final double inflation;
  private final int nuisance;
  private final int tested;
  private final int size;

  /** Orthonormal: the other columns, the breaking regressors, the residual. Null if untestable. */
  private final double[][] columns;

  /** The lower triangle of the columns' cross-products over the rows before the cut. */
  private final double[] before;

  private final double[] pooled;
  private final double[] inverse;
  private final Side left;
  private final Side right;
  private int rowsBefore;

  UnitChow(ErrorModel.Regression regression, double inflation) {
    this.inflation = inflation;
    time = regression.time();
    Basis basis = regression.basis();
    nuisance = regression.nuisance();
    tested = basis.rank() - nuisance;
    size = basis.rank() + 1;
    double[] residual = regression.residual();
    columns = residual == null || tested == 0 ? null : new double[size][];
    if (columns != null) {
      Arrays.setAll(columns, c -> c < size - 1 ? basis.vector(c) : residual);
    }
    before = new double[size * size];
    pooled = new double[(2 * tested + 1) * (2 * tested + 1)];
    inverse = new double[tested * tested];
    left = new Side();
    right = new Side();
  }

  /** The p-value at a cut, or NaN where the unit cannot be tested there. Cuts must rise. */
  double pValue(int cut) {
    if (columns == null) {
      return Double.NaN;
    }
    for (; rowsBefore < time.length && time[rowsBefore] < cut; rowsBefore++) {
      for (int a = 0; a < size; a++) {
        double value = columns[a][rowsBefore];
        for (int b = 0; b <= a; b++) {
          before[a * size + b] += value * columns[b][rowsBefore];
        }
      }
    }
    for (int k = 0; k < before.length; k++) {
      left.products[k] = before[k];
      right.products[k] = -before[k];
    }
    for (int a = 0; a < size; a++) {
      right.products[a * size + a] += 1;
    }
    return left.fit(rowsBefore) && right.fit(time.length - rowsBefore) ? compare() : Double.NaN;
  }

  private double compare() {
    // Bordered by the score and the identity, P1 + P2 gives its quadratic form and its inverse.
    int order = 2 * tested + 1;
    Arrays.fill(pooled, 0);
    for (int a = 0; a < tested; a++) {
      for (int b = 0; b <= a; b++) {
        pooled[a * order + b] = left.precision[a * tested + b] + right.precision[a * tested + b];
      }
      pooled[(tested + a) * order + a] = 1;
      pooled[(order - 1) * order + a] = left.score[a] + right.score[a];
    }
    int rank = Elimination.partialOut(pooled, order, 0, tested);
    int shared = left.rank + right.rank - rank;
    if (shared < 1) {
      return Double.NaN;
    }
    double wald = Math.max(0, left.explained + right.explained + pooled[order * order - 1]);
    for (int a = 0; a < tested; a++) {
      for (int b = 0; b <= a; b++) {
        inverse[a * tested + b] = -pooled[(tested + a) * order + tested + b];
        inverse[b * tested + a] = inverse[a * tested + b];
      }
    }
    // V^-1 V1 has the eigenvalues of (P1 + P2)^-1 P2, less a one for each direction that P1 lacks.
    double leftShare = right.squaredShare() - (rank - left.rank);
    double rightShare = left.squaredShare() - (rank - right.rank);
    double nu = shared / (Math.max(0, leftShare) / left.df + Math.max(0, rightShare) / right.df);
    return FisherTail.of(wald / inflation, shared, nu);
  }

  /** The regression on one side of the cut. */
  private final class Side {
    private final double[] products = new double[size * size];
    private final double[] precision = new double[tested * tested];
    private final double[] share = new double[tested * tested];

    /** The precision times the slopes. */
    private final double[] score = new double[tested];

    /** The slopes' quadratic form in their precision. */
    private double explained;

    private int rank;
    private int df;

    /** Solves the side, and says whether it has enough rows to spare. */
    boolean fit(int rows) {
      int others = Elimination.partialOut(products, size, 0, nuisance);
      int last = size * size - 1;
      double restricted = products[last];
      rank = Elimination.partialOut(products, size, nuisance, size - 1);
      df = rows - others - rank;
      // The filter costs a regime its first row.
      if (df < StabilityTest.SPARE_PERIODS - 1) {
        return false;
      }
      double inverseVariance = df / Math.max(products[last], LEAST_SSR);
      explained = (restricted - products[last]) * inverseVariance;
      Arrays.fill(precision, 0);
      Arrays.fill(score, 0);
      for (int j = nuisance; j < size - 1; j++) {
        double pivot = products[j * size + j];
        for (int a = j; pivot > 0 && a < size - 1; a++) {
          double weight = products[a * size + j] * inverseVariance / pivot;
          score[a - nuisance] += weight * products[(size - 1) * size + j];
          for (int b = j; b < size - 1; b++) {
            precision[(a - nuisance) * tested + b - nuisance] += weight * products[b * size + j];
          }
        }
      }
      return true;
    }

    /** The trace of the square of the pooled inverse times this side's precision. */
    double squaredShare() {
      double trace = 0;
      for (int a = 0; a < tested; a++) {
        for (int b = 0; b < tested; b++) {
          double sum = 0;
          for (int k = 0; k < tested; k++) {
            sum += inverse[a * tested + k] * precision[k * tested + b];
          }
          share[a * tested + b] = sum;
        }
        for (int b = 0; b <= a; b++) {
          trace += (a == b ? 1 : 2) * share[a * tested + b] * share[b * tested + a];
        }
      }
      return trace;
    }
  }
}
