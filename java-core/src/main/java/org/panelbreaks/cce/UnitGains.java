package org.panelbreaks.cce;

import java.util.Arrays;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rank;
import org.panelbreaks.search.Partition;

/**
 * What one unit's sum of squares would lose to a further break before each row, from running sums.
 *
 * <p>Let Q be an orthonormal basis of the unit's regression at the dates already held, e its
 * residual, and u the part of Q that spans the breaking regressors in one regime. Summing backwards
 * from the regime's end to that row gives s = sum u e, C = sum u Q' and S = sum u u'. The gain is
 * then s'(S - C C')^-1 s. Using u for the regressors themselves keeps the subtraction accurate.
 */
final class UnitGains {
  private final int breaking;
  private final int width;
  private final double ssr;
  private final int df;

  private final double[] gains;

  /** For pairs, the sums are kept at every date that is a multiple of this; with 0, at none. */
  private final int stride;

  private final int[] time;

  /** By slot and breaking regressor, a line of C, which starts with S, and then s. */
  private final double[] sums;

  /** By slot, the lower triangle of S - C C'. */
  private final double[] spread;

  private final double[] work;

  UnitGains(UnitSeries series, SlopeLayout slopes, Partition held, int stride) {
    this.stride = stride;
    time = series.time();
    Basis basis = new Basis();
    int[] firstVector = new int[held.regimes() + 1];
    for (int r = 0; r < held.regimes(); r++) {
      for (int j : slopes.breaking()) {
        basis.add(series.during(series.x()[j], held, r));
      }
      firstVector[r + 1] = basis.rank();
    }
    for (double[] control : series.controls()) {
      basis.add(control);
    }
    for (int j : slopes.fixed()) {
      basis.add(series.x()[j]);
    }
    WorkColumn residual = basis.residual(WorkColumn.copyOf(series.y()));
    ssr = residual.dot(residual);
    df = series.rows() - basis.rank();
    breaking = slopes.breaking().length;
    int firstWhole = firstVector[held.regimes()];
    width = breaking + basis.rank() - firstWhole + 1;
    gains = new double[series.rows()];
    int slots = slot(series.rows() - 1) + 1;
    sums = new double[slots * breaking * width];
    spread = new double[slots * breaking * breaking];
    work = new double[(2 * breaking + 1) * (2 * breaking + 1)];

    double[][] columns = new double[width][];
    for (int c = breaking; c < width - 1; c++) {
      columns[c] = basis.vector(firstWhole + c - breaking);
    }
    columns[width - 1] = residual.values();
    for (int r = 0; r < held.regimes(); r++) {
      for (int j = 0; j < breaking; j++) {
        int vector = firstVector[r] + j;
        columns[j] = vector < firstVector[r + 1] ? basis.vector(vector) : new double[series.rows()];
      }
      accumulate(columns, series.firstRow(held.start(r)), series.firstRow(held.end(r)));
    }
  }

  /** Where the sums from a row on are kept. */
  private int slot(int row) {
    return stride <= 1 ? stride * row : time[row] / stride - time[0] / stride;
  }

  /** The sum of squares at the dates held. */
  double ssr() {
    return ssr;
  }

  /** The residual degrees of freedom with one more break, and at least one. */
  int dfAfterBreak() {
    return Math.max(1, df - breaking);
  }

  double gain(int row) {
    return gains[row];
  }

  /** How much less two further breaks in one regime gain together than apart. */
  double overlap(int first, int second) {
    int size = 2 * breaking + 1;
    place(slot(first), 0, size);
    place(slot(second), breaking, size);
    for (int j = 0; j < breaking; j++) {
      for (int k = 0; k < breaking; k++) {
        int later = (slot(second) * breaking + j) * width;
        int earlier = (slot(first) * breaking + k) * width;
        work[(breaking + j) * size + k] = residualProduct(sums, later, sums, earlier, k);
      }
    }
    return gains[first] + gains[second] - solve(size);
  }

  /** The {@link #overlap} of any first row with many second ones, each in a lane. */
  final class Overlaps {
    private final int[] rows;

    /** By breaking regressor, entry and lane: the second rows' sums and spreads. */
    private final double[][][] later = new double[breaking][width][];

    private final double[][][] spreads = new double[breaking][breaking][];

    /** The second break's products with the orthonormalised first, then with itself; and its s. */
    private final double[][][] across;

    private final double[][][] left;
    private final double[] factors;
    private final double[] result;
    private final double[] floors = new double[breaking];

    Overlaps(int[] rows) {
      this.rows = rows;
      for (int j = 0; j < breaking; j++) {
        for (int c = 0; c < width; c++) {
          later[j][c] = byLane(sums, width, j * width + c);
        }
        for (int k = 0; k <= j; k++) {
          spreads[j][k] = byLane(spread, breaking, j * breaking + k);
        }
      }
      across = new double[breaking][breaking][rows.length];
      left = new double[breaking + 1][breaking + 1][rows.length];
      factors = new double[rows.length];
      result = new double[rows.length];
      Arrays.fill(floors, Rank.TOLERANCE);
    }

    private double[] byLane(double[] bySlot, int line, int place) {
      double[] values = new double[rows.length];
      Arrays.setAll(values, lane -> bySlot[slot(rows[lane]) * breaking * line + place]);
      return values;
    }

    /** For the first n lanes. The next call overwrites them. */
    double[] with(int first, int n) {
      double[][] weights = orthonormalised(slot(first));
      double[] fall = left[breaking][breaking];
      Arrays.fill(fall, 0, n, 0);
      for (int j = 0; j < breaking; j++) {
        Lanes.copy(left[breaking][j], later[j][width - 1], n);
        for (int k = 0; k < breaking; k++) {
          Lanes.clear(across[j][k], n);
          Lanes.addAll(across[j][k], weights[k], later[j], 0, width - 1, n);
          Lanes.add(left[breaking][j], weights[k][width - 1], across[j][k], n);
        }
        Lanes.shift(fall, -weights[j][width - 1] * weights[j][width - 1], n);
        for (int k = 0; k <= j; k++) {
          Lanes.copy(left[j][k], spreads[j][k], n);
          for (int c = 0; c < breaking; c++) {
            Lanes.subtractProduct(left[j][k], across[j][c], across[k][c], n);
          }
        }
      }
      eliminate(n);
      for (int lane = 0; lane < n; lane++) {
        result[lane] = gains[first] + gains[rows[lane]] - Math.min(-fall[lane], ssr);
      }
      return result;
    }

    /** For each of the first break's orthonormal columns, its weights on a line of C, and -s. */
    private double[][] orthonormalised(int first) {
      int size = breaking * breaking;
      Cholesky root =
          Cholesky.above(
              Arrays.copyOfRange(spread, first * size, (first + 1) * size), breaking, floors);
      double[][] weights = new double[breaking][width];
      double[] column = new double[breaking];
      for (int c = 0; c < width; c++) {
        for (int k = 0; k < breaking; k++) {
          column[k] = (c == k ? 1 : 0) - sums[(first * breaking + k) * width + c];
        }
        root.forward(column);
        for (int k = 0; k < breaking; k++) {
          weights[k][c] = column[k];
        }
      }
      return weights;
    }

    private void eliminate(int n) {
      for (int j = 0; j < breaking; j++) {
        double[] pivots = left[j][j];
        for (int lane = 0; lane < n; lane++) {
          pivots[lane] = pivots[lane] > Rank.TOLERANCE ? 1 / pivots[lane] : 0;
        }
        for (int row = j + 1; row <= breaking; row++) {
          Lanes.product(factors, left[row][j], pivots, n);
          for (int column = j + 1; column <= row; column++) {
            Lanes.subtractProduct(left[row][column], factors, left[column][j], n);
          }
        }
      }
    }
  }

  private void accumulate(double[][] columns, int start, int end) {
    double[][] running = new double[breaking][width];
    double[] values = new double[width];
    int size = breaking + 1;
    for (int row = end - 1; row > start; row--) {
      for (int c = 0; c < values.length; c++) {
        values[c] = columns[c][row];
      }
      for (int j = 0; j < breaking; j++) {
        double[] line = running[j];
        double value = values[j];
        for (int c = 0; c < values.length; c++) {
          line[c] += value * values[c];
        }
      }
      if (stride > 1 && slot(row) == slot(row - 1)) {
        continue;
      }
      for (int j = 0; j < breaking; j++) {
        for (int k = 0; k <= j; k++) {
          work[j * size + k] = residualProduct(running[j], 0, running[k], 0, k);
        }
        work[breaking * size + j] = running[j][width - 1];
      }
      if (stride > 0) {
        keep(slot(row), running);
      }
      gains[row] = solve(size);
    }
  }

  /** Keeps a row's sums, and its spread from the work matrix. */
  private void keep(int slot, double[][] running) {
    for (int j = 0; j < breaking; j++) {
      System.arraycopy(running[j], 0, sums, (slot * breaking + j) * width, width);
      System.arraycopy(work, j * (breaking + 1), spread, (slot * breaking + j) * breaking, j + 1);
    }
  }

  /**
   * The product of a regressor from a later row and the k-th from an earlier, with Q taken out.
   * Their lines of C start at these places.
   */
  private double residualProduct(double[] later, int a, double[] earlier, int b, int k) {
    double product = later[a + k];
    for (int c = 0; c < width - 1; c++) {
      product -= later[a + c] * earlier[b + c];
    }
    return product;
  }

  /** Writes a row's block on the diagonal of the work matrix, and its s in the last line. */
  private void place(int slot, int offset, int size) {
    for (int j = 0; j < breaking; j++) {
      int source = slot * breaking + j;
      for (int k = 0; k <= j; k++) {
        work[(offset + j) * size + offset + k] = spread[source * breaking + k];
      }
      work[(size - 1) * size + offset + j] = sums[source * width + width - 1];
    }
  }

  private double solve(int size) {
    work[size * size - 1] = 0;
    Elimination.partialOut(work, size, 0, size - 1);
    return Math.min(-work[size * size - 1], ssr);
  }
}
