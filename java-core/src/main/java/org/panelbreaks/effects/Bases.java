package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.ejml.interfaces.decomposition.QRDecomposition;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.numerics.Cholesky;

/** Orthonormal bases and eigenvalues of small matrices, which may have no columns. */
final class Bases {
  private Bases() {}

  /** An orthogonal matrix whose first columns span those given, as in a QR decomposition. */
  static SimpleMatrix completing(SimpleMatrix columns) {
    if (columns.getNumCols() == 0) {
      return SimpleMatrix.identity(columns.getNumRows());
    }
    QRDecomposition<DMatrixRMaj> qr = DecompositionFactory_DDRM.qr();
    // A column of zeros makes this report failure, but Q is orthogonal all the same.
    qr.decompose(columns.getDDRM().copy());
    return SimpleMatrix.wrap(qr.getQ(null, false));
  }

  /** The columns from {@code from} up to but not including {@code to}. */
  static SimpleMatrix columns(SimpleMatrix matrix, int from, int to) {
    return from == to ? new SimpleMatrix(matrix.getNumRows(), 0) : matrix.cols(from, to);
  }

  static SimpleMatrix rows(SimpleMatrix matrix, int[] places) {
    SimpleMatrix rows = new SimpleMatrix(places.length, matrix.getNumCols());
    for (int r = 0; r < places.length; r++) {
      for (int c = 0; c < matrix.getNumCols(); c++) {
        rows.set(r, c, matrix.get(places[r], c));
      }
    }
    return rows;
  }

  /** The inverse, with entries that are not finite where there is none. */
  static SimpleMatrix inverse(SimpleMatrix matrix) {
    DMatrixRMaj inverse = matrix.getDDRM().copy();
    if (inverse.numRows > 0 && !CommonOps_DDRM.invert(inverse)) {
      inverse.fill(Double.NaN);
    }
    return SimpleMatrix.wrap(inverse);
  }

  /** The eigenvectors of a symmetric matrix's largest eigenvalues. */
  static SimpleMatrix leadingEigenvectors(double[] matrix, int size, int count) {
    double largest = Arrays.stream(matrix).map(Math::abs).max().orElse(0);
    double[] scaled = Arrays.stream(matrix).map(v -> largest > 0 ? v / largest : 0).toArray();
    EigenDecomposition_F64<DMatrixRMaj> eigen = eigen(scaled, size);
    Integer[] order = IntStream.range(0, size).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(j -> -eigen.getEigenvalue(j).real));
    SimpleMatrix vectors = new SimpleMatrix(size, count);
    for (int c = 0; c < count; c++) {
      vectors.setColumn(c, 0, eigen.getEigenVector(order[c]).data);
    }
    return vectors;
  }

  /** The least value of v' top v / v' bottom v, or zero if that is negative or undefined. */
  static double leastRatio(double[] top, double[] bottom, int size) {
    Cholesky factor = new Cholesky(bottom, size);
    EigenDecomposition_F64<DMatrixRMaj> eigen =
        eigen(Vectors.bothSides(row -> Step.whiten(factor, row), top, size).data, size);
    return Math.max(
        0, IntStream.range(0, size).mapToDouble(j -> eigen.getEigenvalue(j).real).min().orElse(0));
  }

  private static EigenDecomposition_F64<DMatrixRMaj> eigen(double[] symmetric, int size) {
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(DMatrixRMaj.wrap(size, size, symmetric))) {
      throw new IllegalStateException("A symmetric eigenproblem did not converge.");
    }
    return eigen;
  }
}
