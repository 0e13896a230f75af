package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Cholesky;

/** The paper's forms of the factors, Theta, and of the matrix that removes them, Pi. */
final class FactorShapes {
  private FactorShapes() {}

  /** The rows of the tables of Theta and Pi. */
  static List<Record> tables(FactorGmm fit) {
    List<Record> rows = new ArrayList<>();
    int[] periods = fit.periods();
    SimpleMatrix theta = normalised(fit.factors());
    for (int f = 0; f < theta.getNumCols(); f++) {
      for (int t = 0; t < periods.length; t++) {
        rows.add(new Tables.FactorValue(periods[t], f + 1, theta.get(t, f)));
      }
    }
    int[] starts =
        fit.breaks().stream().mapToInt(b -> Arrays.binarySearch(periods, b.date())).toArray();
    List<double[]> pi = pi(averaged(theta, starts));
    for (int row = 0; row < pi.size(); row++) {
      for (int t = 0; t < periods.length; t++) {
        rows.add(new Tables.PiEntry(row + 1, periods[t], pi.get(row)[t]));
      }
    }
    return rows;
  }

  /** The basis of 4.12 and 4.13: orthonormal, lower triangular on top, largest entries positive. */
  static SimpleMatrix normalised(SimpleMatrix factors) {
    int rank = factors.getNumCols();
    if (rank == 0) {
      return factors;
    }
    SimpleMatrix orthonormal = Bases.completing(factors).cols(0, rank);
    SimpleMatrix theta = orthonormal.mult(Bases.completing(orthonormal.rows(0, rank).transpose()));
    for (int f = 0; f < rank; f++) {
      SimpleMatrix column = theta.getColumn(f);
      double sign = column.elementMax() < -column.elementMin() ? -1 : 1;
      for (int t = 0; t < theta.getNumRows(); t++) {
        theta.set(t, f, t < f ? 0 : sign * column.get(t));
      }
    }
    return theta;
  }

  /**
   * The factors with each regime's rows averaged, since noise would hide the zeros of Pi. They stay
   * as they are if there are too few regimes to hold them.
   *
   * @param starts the first row of each regime but the first
   */
  static SimpleMatrix averaged(SimpleMatrix factors, int[] starts) {
    int rank = factors.getNumCols();
    if (rank == 0 || starts.length + 1 < rank) {
      return factors;
    }
    SimpleMatrix averaged = factors.copy();
    for (int regime = 0; regime <= starts.length; regime++) {
      int from = regime == 0 ? 0 : starts[regime - 1];
      int to = regime == starts.length ? factors.getNumRows() : starts[regime];
      SimpleMatrix mean =
          SimpleMatrix.filled(1, to - from, 1.0 / (to - from)).mult(factors.rows(from, to));
      for (int t = from; t < to; t++) {
        averaged.setRow(t, mean);
      }
    }
    return averaged;
  }

  /**
   * The rows of Pi, as in 4.17 and 4.18. Each writes one period's factors in terms of the shortest
   * run of later periods that spans them, and has length one.
   */
  static List<double[]> pi(SimpleMatrix factors) {
    double[][] rows = factors.toArray2();
    List<double[]> pi = new ArrayList<>();
    for (int s = 0; s < rows.length; s++) {
      int start = s;
      IntStream.range(s, rows.length)
          .mapToObj(end -> spanned(rows, start, end))
          .flatMap(Optional::stream)
          .findFirst()
          .ifPresent(pi::add);
    }
    return pi;
  }

  private static Optional<double[]> spanned(double[][] rows, int start, int end) {
    List<Integer> kept = new ArrayList<>();
    for (int t = end; t > start; t--) {
      kept.add(t);
      if (factor(rows, kept).rank() < kept.size()) {
        kept.remove(kept.size() - 1);
      }
    }
    List<Integer> withStart = new ArrayList<>(kept);
    withStart.add(start);
    if (factor(rows, withStart).keeps(kept.size())) {
      return Optional.empty();
    }
    double[] products = kept.stream().mapToDouble(t -> Vectors.dot(rows[t], rows[start])).toArray();
    double[] coefficients = factor(rows, kept).solve(products);
    double[] row = new double[rows.length];
    row[start] = 1;
    for (int j = 0; j < coefficients.length; j++) {
      row[kept.get(j)] = -coefficients[j];
    }
    double length = Math.sqrt(Vectors.dot(row, row));
    return Optional.of(Arrays.stream(row).map(value -> value / length).toArray());
  }

  private static Cholesky factor(double[][] rows, List<Integer> chosen) {
    double[][] vectors = chosen.stream().map(t -> rows[t]).toArray(double[][]::new);
    return new Cholesky(Vectors.gram(vectors), vectors.length);
  }
}
