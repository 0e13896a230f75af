package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.panelbreaks.numerics.Lanes;

/** Arithmetic on plain arrays. Matrices are square and row-major. */
final class Vectors {
  private Vectors() {}

  static double dot(double[] a, double[] b) {
    return Lanes.dot(a, b, a.length);
  }

  /** Adds a multiple of {@code values} to {@code target}. */
  static void addTo(double[] target, double factor, double[] values) {
    Lanes.add(target, factor, values, target.length);
  }

  static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = a.clone();
    addTo(sum, factor, b);
    return sum;
  }

  static double[] times(double[] matrix, double[] vector) {
    DMatrixRMaj square = DMatrixRMaj.wrap(vector.length, vector.length, matrix);
    return CommonOps_DDRM.mult(square, DMatrixRMaj.wrap(vector.length, 1, vector), null).data;
  }

  /** The rows of a matrix of any shape. */
  static double[][] rows(double[] matrix, int count, int width) {
    return DMatrixRMaj.wrap(count, width, matrix).get2DData();
  }

  /** A M A', for a symmetric M and a linear map A that is given by what it does to a vector. */
  static DMatrixRMaj bothSides(UnaryOperator<double[]> map, double[] symmetric, int size) {
    DMatrixRMaj half =
        new DMatrixRMaj(
            Arrays.stream(rows(symmetric, size, size)).map(map).toArray(double[][]::new));
    return new DMatrixRMaj(
        Arrays.stream(CommonOps_DDRM.transpose(half, null).get2DData())
            .map(map)
            .toArray(double[][]::new));
  }

  /** The matrix of dot products of these vectors. */
  static double[] gram(double[][] vectors) {
    int size = vectors.length;
    double[] gram = new double[size * size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        gram[a * size + b] = dot(vectors[a], vectors[b]);
        gram[b * size + a] = gram[a * size + b];
      }
    }
    return gram;
  }

  /** The rows and columns at these places. */
  static double[] part(double[] matrix, int size, int[] places) {
    double[] part = new double[places.length * places.length];
    for (int a = 0; a < places.length; a++) {
      for (int b = 0; b < places.length; b++) {
        part[a * places.length + b] = matrix[places[a] * size + places[b]];
      }
    }
    return part;
  }

  static double[] pick(double[] values, int[] places) {
    return Arrays.stream(places).mapToDouble(place -> values[place]).toArray();
  }
}
