package org.panelbreaks.numerics;

/**
 * The Cholesky factor of a positive semidefinite matrix, which skips each column that depends on
 * earlier ones. EJML's fails on such a matrix, and its pivoted QR would not keep the user's order.
 * The test for dependence is that of {@link Rank}.
 */
public final class Cholesky {
  public static final double TOLERANCE = Rank.TOLERANCE;

  /** For rounding to leave this share of a column's length, coefficients must sum to 67,000. */
  private static final double CLEAR_OF_ARITHMETIC = 1e-3;

  private final int size;
  private final double[] lower;
  private final int rank;

  /** Factors the row-major {@code size} by {@code size} matrix, which it leaves unchanged. */
  public Cholesky(double[] matrix, int size) {
    this(matrix, size, null);
  }

  /**
   * Factors the products of columns of data, which also repeat each other if they do so but for
   * rounding in single precision.
   *
   * @param stored each column's length before effects were removed, or a bound on it
   */
  public Cholesky(double[] matrix, int size, double[] stored) {
    this(matrix, size, stored, null);
  }

  /**
   * Factors products that are differences of larger sums, so that a column's own size does not tell
   * its rounding errors.
   *
   * @param floors the sum of squares that each column must keep, given the earlier ones
   */
  public static Cholesky above(double[] matrix, int size, double[] floors) {
    return new Cholesky(matrix, size, null, floors);
  }

  private Cholesky(double[] matrix, int size, double[] stored, double[] floors) {
    this.size = size;
    lower = new double[size * size];
    int kept = 0;
    for (int j = 0; j < size; j++) {
      double pivot = matrix[j * size + j] - rowProduct(j, j, j);
      if (!(pivot > TOLERANCE * matrix[j * size + j])
          || !(pivot > (floors == null ? 0 : floors[j]))) {
        continue;
      }
      double root = Math.sqrt(pivot);
      if (isNoise(root, j, matrix, stored)) {
        continue;
      }
      kept++;
      lower[j * size + j] = root;
      for (int i = j + 1; i < size; i++) {
        lower[i * size + j] = (matrix[i * size + j] - rowProduct(i, j, j)) / root;
      }
    }
    rank = kept;
  }

  /** Whether what is left of a column is within the errors of the combination that leaves it. */
  private boolean isNoise(double left, int column, double[] matrix, double[] stored) {
    double spread = Math.sqrt(matrix[column * (size + 1)]);
    if (stored == null ? left > CLEAR_OF_ARITHMETIC * spread : Rank.isClear(left, spread)) {
      return false;
    }
    double[] coefficients = new double[column + 1];
    System.arraycopy(lower, column * size, coefficients, 0, column);
    backward(coefficients, column);
    coefficients[column] = 1;
    double arithmetic = 0;
    double storage = 0;
    for (int k = 0; k <= column; k++) {
      double length = coefficients[k] == 0 ? 0 : Math.sqrt(matrix[k * (size + 1)]);
      arithmetic += Math.abs(coefficients[k]) * Rank.PRODUCT_NOISE * length;
      storage += stored == null ? 0 : Math.abs(coefficients[k]) * Rank.noise(stored[k], length);
    }
    return !Rank.keeps(left, spread, Math.max(arithmetic, storage));
  }

  private double rowProduct(int a, int b, int length) {
    double sum = 0;
    for (int k = 0; k < length; k++) {
      sum += lower[a * size + k] * lower[b * size + k];
    }
    return sum;
  }

  public int rank() {
    return rank;
  }

  /** Whether the column is independent of those before it. */
  public boolean keeps(int column) {
    return lower[column * size + column] > 0;
  }

  /** An entry of the factor L, where L L' is the matrix. Skipped columns of L are zero. */
  public double lower(int row, int column) {
    return lower[row * size + column];
  }

  /** Replaces b by the solution of L u = b, with zeros in the skipped places. */
  public void forward(double[] b) {
    for (int j = 0; j < size; j++) {
      double sum = b[j];
      for (int k = 0; k < j; k++) {
        sum -= lower[j * size + k] * b[k];
      }
      b[j] = keeps(j) ? sum / lower[j * size + j] : 0;
    }
  }

  /** Replaces b by the solution of L' u = b, with zeros in the skipped places. */
  public void backward(double[] b) {
    backward(b, size);
  }

  private void backward(double[] b, int columns) {
    for (int j = columns - 1; j >= 0; j--) {
      double sum = b[j];
      for (int k = j + 1; k < columns; k++) {
        sum -= lower[k * size + j] * b[k];
      }
      b[j] = keeps(j) ? sum / lower[j * size + j] : 0;
    }
  }

  /** The solution of A u = b on the kept columns, with zeros in the others. */
  public double[] solve(double[] b) {
    double[] solution = b.clone();
    forward(solution);
    backward(solution);
    return solution;
  }

  /** The quadratic form b' A^-1 b on the kept columns. */
  public double inverseForm(double[] b) {
    double[] whitened = b.clone();
    forward(whitened);
    double sum = 0;
    for (int j = 0; j < size; j++) {
      sum += whitened[j] * whitened[j];
    }
    return sum;
  }

  /** The row-major inverse on the kept columns, with zeros in the other rows and columns. */
  public double[] inverse() {
    double[] inverse = new double[size * size];
    for (int j = 0; j < size; j++) {
      double[] unit = new double[size];
      unit[j] = 1;
      System.arraycopy(solve(unit), 0, inverse, j * size, size);
    }
    return inverse;
  }
}
