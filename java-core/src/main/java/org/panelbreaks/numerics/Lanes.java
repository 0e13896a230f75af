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
    addAll(target, factors, sources, from, to, 0, n);
  }

  /** The same, over the entries from {@code first} up to n. */
  public static void addAll(
      double[] target, double[] factors, double[][] sources, int from, int to, int first, int n) {
    int k = from;
    for (; k + 2 < to; k += 3) {
      addThree(target, factors, sources, k, first, n);
    }
    for (; k < to; k++) {
      add(target, factors[k], sources[k], first, n);
    }
  }

  /** target += each factor times a source, counted from the first given. Zeros cost nothing. */
  public static void addSome(
      double[] target, double[] factors, double[][] sources, int first, int n) {
    double[][] terms = new double[factors.length][];
    double[] kept = new double[factors.length];
    int count = 0;
    for (int k = 0; k < factors.length; k++) {
      terms[count] = sources[first + k];
      kept[count] = factors[k];
      count += factors[k] == 0 ? 0 : 1;
    }
    addAll(target, kept, terms, 0, count, n);
  }

  /** Three terms read and write the target a third as often. The JIT vectorises no longer loop. */
  private static void addThree(
      double[] target, double[] factors, double[][] sources, int k, int first, int n) {
    double[] a = sources[k];
    double[] b = sources[k + 1];
    double[] c = sources[k + 2];
    double r = factors[k];
    double s = factors[k + 1];
    double t = factors[k + 2];
    for (int i = first; i < n; i++) {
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
    if (k + 1 < to) {
      addProducts(target, u[k], v[k], u[k + 1], v[k + 1], n);
    } else if (k < to) {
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

  /** target = source - a * b. */
  public static void lessProduct(double[] target, double[] source, double[] a, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = source[i] - a[i] * b[i];
    }
  }

  /** target = source - a * b - c * d. */
  public static void lessProducts(
      double[] target, double[] source, double[] a, double[] b, double[] c, double[] d, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = source[i] - a[i] * b[i] - c[i] * d[i];
    }
  }

  /** target += a * b + c * d. */
  public static void addProducts(
      double[] target, double[] a, double[] b, double[] c, double[] d, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = target[i] + a[i] * b[i] + c[i] * d[i];
    }
  }

  /** target = factor * source. */
  public static void scaled(double[] target, double factor, double[] source, int n) {
    for (int i = 0; i < n; i++) {
      target[i] = factor * source[i];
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
}
