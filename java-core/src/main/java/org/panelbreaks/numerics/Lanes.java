package org.panelbreaks.numerics;

import java.util.Arrays;

/**
 * Element-wise loops over the first n entries of arrays, with one unit in each lane. Every array is
 * read at the same index, which is the form that the JIT turns into vector instructions.
 */
public final class Lanes {
  private Lanes() {}

  public static void clear(double[] target, int n) {
    Arrays.fill(target, 0, n, 0);
  }

  public static void copy(double[] target, double[] source, int n) {
    System.arraycopy(source, 0, target, 0, n);
  }

  /** target += constant. */
  public static void shift(double[] target, double constant, int n) {
    for (int i = 0; i < n; i++) {
      target[i] += constant;
    }
  }

  /** target *= factor. */
  public static void scale(double[] target, double factor, int n) {
    for (int i = 0; i < n; i++) {
      target[i] *= factor;
    }
  }

  /** target *= factors. */
  public static void multiply(double[] target, double[] factors, int n) {
    for (int i = 0; i < n; i++) {
      target[i] *= factors[i];
    }
  }

  /** target /= divisors. */
  public static void divide(double[] target, double[] divisors, int n) {
    for (int i = 0; i < n; i++) {
      target[i] /= divisors[i];
    }
  }

  /** target += factor * source. */
  public static void add(double[] target, double factor, double[] source, int n) {
    for (int i = 0; i < n; i++) {
      target[i] += factor * source[i];
    }
  }

  /** The same, over the entries from one up to another. */
  public static void add(double[] target, double factor, double[] source, int from, int to) {
    for (int i = from; i < to; i++) {
      target[i] += factor * source[i];
    }
  }

  /** target += each source times its factor, for those from one up to another. */
  public static void addAll(
      double[] target, double[] factors, double[][] sources, int from, int to, int n) {
    int k = from;
    for (; k + 2 < to; k += 3) {
      addThree(target, factors, sources, k, n);
    }
    for (; k < to; k++) {
      add(target, factors[k], sources[k], n);
    }
  }

  /** Three terms read and write the target a third as often. The JIT vectorises no longer loop. */
  private static void addThree(
      double[] target, double[] factors, double[][] sources, int k, int n) {
    double[] a = sources[k];
    double[] b = sources[k + 1];
    double[] c = sources[k + 2];
    double r = factors[k];
    double s = factors[k + 1];
    double t = factors[k + 2];
    for (int i = 0; i < n; i++) {
      target[i] = target[i] + r * a[i] + s * b[i] + t * c[i];
    }
  }

  /** target += u[k] * v[k], for each k from one up to another. */
  public static void addAllProducts(
      double[] target, double[][] u, double[][] v, int from, int to, int n) {
    int k = from;
    for (; k + 2 < to; k += 3) {
      addThreeProducts(target, u, v, k, n);
    }
    for (; k < to; k++) {
      addProduct(target, u[k], v[k], n);
    }
  }

  private static void addThreeProducts(double[] target, double[][] u, double[][] v, int k, int n) {
    double[] a = u[k];
    double[] b = v[k];
    double[] c = u[k + 1];
    double[] d = v[k + 1];
    double[] e = u[k + 2];
    double[] f = v[k + 2];
    for (int i = 0; i < n; i++) {
      target[i] = target[i] + a[i] * b[i] + c[i] * d[i] + e[i] * f[i];
    }
  }

  /** target = source + constant. */
  public static void plus(double[] target, double[] source, double constant, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = source[i] + constant;
    }
  }

  /** target = source + a * b. */
  public static void plusProduct(double[] target, double[] source, double[] a, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = source[i] + a[i] * b[i];
    }
  }

  /** target = a * b - c * d. */
  public static void difference(
      double[] target, double[] a, double[] b, double[] c, double[] d, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = a[i] * b[i] - c[i] * d[i];
    }
  }

  /** target = s * a + t * b. */
  public static void combine(double[] target, double s, double[] a, double t, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = s * a[i] + t * b[i];
    }
  }

  /** target = a * b. */
  public static void product(double[] target, double[] a, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = a[i] * b[i];
    }
  }

  /** target += a * b. */
  public static void addProduct(double[] target, double[] a, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      target[i] += a[i] * b[i];
    }
  }

  /** target -= a * b. */
  public static void subtractProduct(double[] target, double[] a, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      target[i] -= a[i] * b[i];
    }
  }

  /** The sum of a * b, over four fixed lanes so that it is the same on every machine. */
  public static double dot(double[] a, double[] b, int n) {
    return dot(a, b, 0, n);
  }

  /** The same, over the entries from one up to n. */
  public static double dot(double[] a, double[] b, int from, int n) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = from;
    for (; i < n - 3; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < n; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** The sum of a run of entries, over four fixed lanes like {@link #dot}. */
  public static double sum(double[] a, int from, int to) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      s0 += a[i];
      s1 += a[i + 1];
      s2 += a[i + 2];
      s3 += a[i + 3];
    }
    for (; i < to; i++) {
      s0 += a[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Adds the sum of each u times each v to a row-major matrix. */
  public static void addDots(double[] sums, double[][] u, double[][] v, int n) {
    for (int a = 0; a < u.length; a += 2) {
      addRows(sums, a * v.length, v.length, u, a, v, 0, v.length, n);
    }
  }

  /**
   * Adds the sums of u[a], and of any next u, with a run of the v. Eight sums at once read each
   * value less than half as often.
   */
  private static void addRows(
      double[] sums,
      int at,
      int width,
      double[][] u,
      int a,
      double[][] v,
      int from,
      int to,
      int n) {
    int rows = Math.min(2, u.length - a);
    int b = from;
    for (; rows == 2 && b + 3 < to; b += 4) {
      addEight(sums, at + b, width, u[a], u[a + 1], v, b, n);
    }
    for (; b < to; b++) {
      for (int row = 0; row < rows; row++) {
        sums[at + row * width + b] += dot(u[a + row], v[b], n);
      }
    }
  }

  private static void addEight(
      double[] sums, int at, int width, double[] x, double[] y, double[][] v, int b, int n) {
    double[] v0 = v[b];
    double[] v1 = v[b + 1];
    double[] v2 = v[b + 2];
    double[] v3 = v[b + 3];
    double x0 = 0;
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double y0 = 0;
    double y1 = 0;
    double y2 = 0;
    double y3 = 0;
    for (int i = 0; i < n; i++) {
      x0 += x[i] * v0[i];
      x1 += x[i] * v1[i];
      x2 += x[i] * v2[i];
      x3 += x[i] * v3[i];
      y0 += y[i] * v0[i];
      y1 += y[i] * v1[i];
      y2 += y[i] * v2[i];
      y3 += y[i] * v3[i];
    }
    sums[at] += x0;
    sums[at + 1] += x1;
    sums[at + 2] += x2;
    sums[at + 3] += x3;
    sums[at + width] += y0;
    sums[at + width + 1] += y1;
    sums[at + width + 2] += y2;
    sums[at + width + 3] += y3;
  }

  /** Adds the products of all pairs of columns to the square matrix that starts at the offset. */
  public static void addProducts(double[] sums, int offset, double[][] columns, int n) {
    addProducts(sums, offset, columns, 0, n);
  }

  /** The same, where the columns before {@code first} are zero. */
  public static void addProducts(double[] sums, int offset, double[][] columns, int first, int n) {
    int size = columns.length;
    for (int a = first; a < size; a += 2) {
      int at = offset + a * size;
      addRows(sums, at, size, columns, a, columns, first, Math.min(size, a + 2), n);
    }
    for (int a = first; a < size; a++) {
      for (int b = first; b < a; b++) {
        sums[offset + b * size + a] = sums[offset + a * size + b];
      }
    }
  }
}
