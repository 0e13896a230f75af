package org.panelbreaks.cce;

import java.util.Arrays;
import org.panelbreaks.numerics.Lanes;

/**
 * Units' tests that their breaking slopes are equal on the two sides of a cut. Each side has its
 * own intercept, loadings and error variance, so a break in those is not taken for one in the
 * slopes.
 *
 * <p>With slopes b1 and b2, covariances V1 and V2, and V = V1 + V2, the statistic is W = (b2 - b1)'
 * V^-1 (b2 - b1). W / p, over the panel's variance inflation, is referred to F(p, nu), where nu = p
 * / sum of trace((V^-1 Vj)^2) / df_j. Both are computed from the precisions Pj = Vj^-1, which exist
 * even where one side does not identify every slope; p then counts the directions that both sides
 * identify.
 *
 * <p>Each unit and cut takes a lane, and the lanes are solved together once they are full. An
 * instance serves one thread.
 */
final class UnitChows {
  /** Keeps a side that is fitted exactly from infinite precision. The residual's length is 1. */
  private static final double LEAST_SSR = 1e-8;

  private final double inflation;
  private final int nuisance;
  private final int tested;

  /** The residual's place, after the other columns and the breaking regressors. */
  private final int last;

  private final int[] cutOfLane;
  private final Side left;
  private final Side right;
  private final LaneMatrix pooled;
  private final int[] pooledRanks;
  private final double[] work;
  private int lanes;

  /** Makes room for some of so many tests. */
  UnitChows(ErrorModel errors, long tests) {
    inflation = errors.inflation();
    nuisance = errors.nuisanceColumns();
    tested = errors.slopes().breaking().length;
    last = nuisance + tested;
    int width = LaneMatrix.width(last + tested + 1, tests);
    cutOfLane = new int[width];
    left = new Side(width);
    right = new Side(width);
    pooled = new LaneMatrix(2 * tested + 1, width);
    pooledRanks = new int[width];
    work = new double[width];
  }

  /**
   * Tests a unit at rising cuts, those from place {@code from} up to {@code to}. For each cut, the
   * sums gain -2 ln P and its two degrees of freedom, at the latest in {@link #flush}.
   */
  void add(ErrorModel.Regression unit, int[] cuts, int from, int to, double[] sums) {
    if (unit.residual() == null || unit.basis().rank() == unit.nuisance()) {
      return;
    }
    double[][] columns = columns(unit);
    double[][] before = new double[last + 1][last + 1];
    double[] running = new double[unit.time().length + 1];
    int rows = 0;
    // The busy loops are in methods of their own. Here the JIT would take seconds over each.
    for (int next = from; next < to; ) {
      int firstLane = lanes;
      next = takeLanes(unit.time(), cuts, next, to);
      fillLanes(columns, rows, firstLane, before, running);
      rows = left.rows[lanes - 1];
      if (lanes == cutOfLane.length) {
        flush(sums);
      }
    }
  }

  /** Gives a lane to as many cuts as there is room for, and returns the first that got none. */
  private int takeLanes(int[] time, int[] cuts, int from, int to) {
    int next = from;
    for (int rows = 0; next < to && lanes < cutOfLane.length; next++, lanes++) {
      while (rows < time.length && time[rows] < cuts[next]) {
        rows++;
      }
      cutOfLane[lanes] = next;
      left.rows[lanes] = rows;
      right.rows[lanes] = time.length - rows;
    }
    return next;
  }

  /** Writes the products before each new lane's cut, carrying on from those before a row. */
  private void fillLanes(
      double[][] columns, int firstRow, int firstLane, double[][] before, double[] running) {
    int rows = left.rows[lanes - 1];
    for (int a = 0; a <= last; a++) {
      Arrays.fill(right.products.at(a, a), firstLane, lanes, columns[a] == null ? 0 : 1);
      for (int b = 0; b <= a; b++) {
        running[firstRow] = before[a][b];
        accumulate(columns[a], columns[b], firstRow, rows, running);
        before[a][b] = running[rows];
        gather(running, firstLane, left.products.at(a, b));
      }
    }
  }

  /** The unit's orthonormal columns in their places, with null for those that it lacks. */
  private double[][] columns(ErrorModel.Regression unit) {
    double[][] columns = new double[last + 1][];
    for (int v = 0; v < unit.basis().rank(); v++) {
      columns[v < unit.nuisance() ? v : nuisance + v - unit.nuisance()] = unit.basis().vector(v);
    }
    columns[last] = unit.residual();
    return columns;
  }

  /** Carries on the sums of a * b over the rows before each one. */
  private static void accumulate(double[] a, double[] b, int from, int to, double[] running) {
    if (a == null || b == null) {
      Arrays.fill(running, from, to + 1, 0);
      return;
    }
    double sum = running[from];
    for (int row = from; row < to; row++) {
      sum += a[row] * b[row];
      running[row + 1] = sum;
    }
  }

  private void gather(double[] running, int firstLane, double[] target) {
    int[] rows = left.rows;
    for (int lane = firstLane; lane < lanes; lane++) {
      target[lane] = running[rows[lane]];
    }
  }

  /** Solves the tests that are waiting. */
  void flush(double[] sums) {
    for (int a = 0; a <= last; a++) {
      Lanes.add(right.products.at(a, a), -1, left.products.at(a, a), lanes);
      for (int b = 0; b < a; b++) {
        Lanes.copy(right.products.at(a, b), left.products.at(a, b), lanes);
        Lanes.scale(right.products.at(a, b), -1, lanes);
      }
    }
    left.fit();
    right.fit();
    pool();
    left.findSquaredShare();
    right.findSquaredShare();
    for (int lane = 0; lane < lanes; lane++) {
      double evidence = evidence(lane);
      if (!Double.isNaN(evidence)) {
        sums[2 * cutOfLane[lane]] += evidence;
        sums[2 * cutOfLane[lane] + 1] += 2;
      }
    }
    lanes = 0;
  }

  /** Bordered by the identity and the score, P1 + P2 gives minus its inverse and quadratic form. */
  private void pool() {
    for (int a = 0; a <= 2 * tested; a++) {
      for (int b = 0; b <= a; b++) {
        if (a < tested) {
          Lanes.combine(
              pooled.at(a, b), 1, left.precision.at(a, b), 1, right.precision.at(a, b), lanes);
        } else if (a == 2 * tested && b < tested) {
          Lanes.combine(
              pooled.at(a, b),
              1,
              left.precision.at(tested, b),
              1,
              right.precision.at(tested, b),
              lanes);
        } else {
          Arrays.fill(pooled.at(a, b), 0, lanes, b < tested && a == tested + b ? 1 : 0);
        }
      }
    }
    Arrays.fill(pooledRanks, 0);
    pooled.partialOut(0, tested, pooledRanks, lanes);
  }

  /** The lane's -2 ln P, less its bias; NaN where the unit cannot be tested at the cut. */
  private double evidence(int lane) {
    int rank = pooledRanks[lane];
    int shared = left.ranks[lane] + right.ranks[lane] - rank;
    // The filter costs a regime its first row.
    if (shared < 1 || Math.min(left.df[lane], right.df[lane]) < StabilityTest.SPARE_PERIODS - 1) {
      return Double.NaN;
    }
    double wald =
        left.explained[lane] + right.explained[lane] + pooled.at(2 * tested, 2 * tested)[lane];
    // V^-1 V1 has the eigenvalues of (P1 + P2)^-1 P2, less a one for each direction that P1 lacks.
    double leftShare = Math.max(0, right.squaredShare[lane] - (rank - left.ranks[lane]));
    double rightShare = Math.max(0, left.squaredShare[lane] - (rank - right.ranks[lane]));
    double nu = shared / (leftShare / left.df[lane] + rightShare / right.df[lane]);
    double pValue = FisherTail.of(Math.max(0, wald) / inflation, shared, nu);
    double bias = relativeBias(shared, left.df[lane], right.df[lane]);
    return -2 * Math.log(Math.max(pValue, Double.MIN_NORMAL)) / (1 + bias);
  }

  /**
   * The share by which Welch's approximation can raise the mean of -2 ln P above 2. It is small,
   * but a sum over thousands of units would take it for a break. The bound is fitted to simulations
   * with normal errors, 1 to 16 slopes, 7 to 80 degrees of freedom a side, and variance ratios up
   * to 30.
   */
  private static double relativeBias(int slopes, int leftDf, int rightDf) {
    double fewer = Math.min(leftDf, rightDf);
    double more = Math.max(leftDf, rightDf);
    return 1.4 * Math.sqrt(slopes) * (1 - fewer / (2 * more)) / (fewer * fewer);
  }

  /** The regressions on one side of the cuts. */
  private final class Side {
    private final LaneMatrix products;

    /** In its last row, the score: the precision times the slopes. */
    private final LaneMatrix precision;

    private final int[] rows;
    private final int[] ranks;
    private final int[] df;

    /** The slopes' quadratic form in their precision. */
    private final double[] explained;

    private final double[] inverseVariance;
    private final double[][][] share;

    /** The trace of the square of the pooled inverse times this side's precision. */
    private final double[] squaredShare;

    Side(int width) {
      products = new LaneMatrix(last + 1, width);
      precision = new LaneMatrix(tested + 1, width);
      rows = new int[width];
      ranks = new int[width];
      df = new int[width];
      explained = new double[width];
      inverseVariance = new double[width];
      share = new double[tested][tested][width];
      squaredShare = new double[width];
    }

    void fit() {
      Arrays.fill(df, 0);
      Arrays.fill(ranks, 0);
      double[] ssr = products.at(last, last);
      products.partialOut(0, nuisance, df, lanes);
      Lanes.copy(explained, ssr, lanes);

      products.partialOut(nuisance, last, ranks, lanes);
      for (int lane = 0; lane < lanes; lane++) {
        df[lane] = rows[lane] - df[lane] - ranks[lane];
        inverseVariance[lane] = Math.max(df[lane], 0) / Math.max(ssr[lane], LEAST_SSR);
        explained[lane] = (explained[lane] - ssr[lane]) * inverseVariance[lane];
      }
      findPrecision();
    }

    /** Rebuilds the products from their factors, so that a skipped direction has exactly none. */
    private void findPrecision() {
      for (int a = 0; a <= tested; a++) {
        for (int b = 0; b <= a; b++) {
          Lanes.clear(precision.at(a, b), lanes);
        }
      }
      for (int j = 0; j < tested; j++) {
        for (int b = j; b < tested; b++) {
          Lanes.product(work, products.at(nuisance + b, nuisance + j), inverseVariance, lanes);
          Lanes.multiply(work, products.inversePivot(nuisance + j), lanes);
          for (int a = b; a <= tested; a++) {
            Lanes.addProduct(
                precision.at(a, b), work, products.at(nuisance + a, nuisance + j), lanes);
          }
        }
      }
    }

    void findSquaredShare() {
      for (int a = 0; a < tested; a++) {
        for (int b = 0; b < tested; b++) {
          Lanes.clear(share[a][b], lanes);
          for (int k = 0; k < tested; k++) {
            Lanes.subtractProduct(
                share[a][b], pooled.at(tested + a, tested + k), precision.at(k, b), lanes);
          }
        }
      }
      Lanes.clear(squaredShare, lanes);
      for (int a = 0; a < tested; a++) {
        for (int b = 0; b < tested; b++) {
          Lanes.addProduct(squaredShare, share[a][b], share[b][a], lanes);
        }
      }
    }
  }
}
