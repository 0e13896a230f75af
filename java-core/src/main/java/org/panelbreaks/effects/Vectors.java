package org.panelbreaks.effects;

import org.panelbreaks.numerics.Lanes;

/** Arithmetic on plain arrays. Matrices are square and row-major. */
final class Vectors {
  private Vectors() {}

  static double dot(double[] a, double[] b) {
    return Lanes.dot(a, b, a.length);
  }

  static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < length; i += 2) {
      even += a[fromA + i] * b[fromB + i];
      odd += a[fromA + i + 1] * b[fromB + i + 1];
    }
    return even + odd + (i < length ? a[fromA + i] * b[fromB + i] : 0);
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
    double[] product = new double[vector.length];
    for (int row = 0; row < product.length; row++) {
      product[row] = dot(matrix, row * vector.length, vector, 0, vector.length);
    }
    return product;
  }

  static double trace(double[] matrix) {
    int size = (int) Math.round(Math.sqrt(matrix.length));
    double trace = 0;
    for (int j = 0; j < size; j++) {
      trace += matrix[j * size + j];
    }
    return trace;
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
    double[] picked = new double[places.length];
    for (int a = 0; a < places.length; a++) {
      picked[a] = values[places[a]];
    }
    return picked;
  }
}
