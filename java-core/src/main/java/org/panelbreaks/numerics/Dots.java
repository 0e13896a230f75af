package org.panelbreaks.numerics;

/**
 * Sums over the lanes of many pairs of arrays at once. The JIT vectorises no sum of doubles, but a
 * block of sums in registers reads each value once, and is about as quick.
 */
public final class Dots {
  /** Ten sums and four values fit in the sixteen registers that every 64-bit processor has. */
  private static final int BLOCK = 4;

  private Dots() {}

  /** Adds the sum of each u times each v to a row-major matrix. */
  public static void addEach(double[] sums, double[][] u, double[][] v, int n) {
    for (int a = 0; a < u.length; a += 2) {
      double[] next = a + 1 < u.length ? u[a + 1] : null;
      addRows(sums, a * v.length, u[a], next, v, 0, v.length, n);
    }
  }

  /** Adds the products of all pairs of columns to the square matrix that starts at the offset. */
  public static void addPairs(double[] sums, int offset, double[][] columns, int n) {
    addPairs(sums, offset, columns, 0, n);
  }

  /** The same, where the columns before {@code first} are zero. */
  public static void addPairs(double[] sums, int offset, double[][] columns, int first, int n) {
    int size = columns.length;
    for (int from = first; from < size; from += BLOCK) {
      int to = Math.min(size, from + BLOCK);
      for (int a = from; a < to; a += 2) {
        double[] next = a + 1 < to ? columns[a + 1] : null;
        addRows(sums, offset + a * size, columns[a], next, columns, first, from, n);
      }
      if (to - from == BLOCK) {
        addTriangle(sums, offset + from * (size + 1), columns, from, n);
      }
      for (int a = from; to - from < BLOCK && a < to; a++) {
        addRows(sums, offset + a * size, columns[a], null, columns, from, a + 1, n);
      }
    }
    for (int a = first; a < size; a++) {
      for (int b = first; b < a; b++) {
        sums[offset + b * size + a] = sums[offset + a * size + b];
      }
    }
  }

  /** Adds the sums of x with a run of the v to one row, and those of any y to the next. */
  private static void addRows(
      double[] sums, int at, double[] x, double[] y, double[][] v, int from, int to, int n) {
    int b = from;
    for (; b + BLOCK <= to; b += BLOCK) {
      if (y == null) {
        addFour(sums, at + b, x, v, b, n);
      } else {
        addEight(sums, at + b, x, y, v, b, n);
      }
    }
    for (; b < to; b++) {
      sums[at + b] += Lanes.dot(x, v[b], n);
      if (y != null) {
        sums[at + v.length + b] += Lanes.dot(y, v[b], n);
      }
    }
  }

  private static void addFour(double[] sums, int at, double[] x, double[][] v, int b, int n) {
    double[] v0 = v[b];
    double[] v1 = v[b + 1];
    double[] v2 = v[b + 2];
    double[] v3 = v[b + 3];
    double x0 = 0;
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    for (int i = 0; i < n; i++) {
      x0 += x[i] * v0[i];
      x1 += x[i] * v1[i];
      x2 += x[i] * v2[i];
      x3 += x[i] * v3[i];
    }
    addAt(sums, at, x0, x1, x2, x3);
  }

  private static void addEight(
      double[] sums, int at, double[] x, double[] y, double[][] v, int b, int n) {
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
    addAt(sums, at, x0, x1, x2, x3);
    addAt(sums, at + v.length, y0, y1, y2, y3);
  }

  private static void addTriangle(double[] sums, int at, double[][] v, int first, int n) {
    double[] a = v[first];
    double[] b = v[first + 1];
    double[] c = v[first + 2];
    double[] d = v[first + 3];
    double aa = 0;
    double ba = 0;
    double bb = 0;
    double ca = 0;
    double cb = 0;
    double cc = 0;
    double da = 0;
    double db = 0;
    double dc = 0;
    double dd = 0;
    for (int i = 0; i < n; i++) {
      aa += a[i] * a[i];
      ba += b[i] * a[i];
      bb += b[i] * b[i];
      ca += c[i] * a[i];
      cb += c[i] * b[i];
      cc += c[i] * c[i];
      da += d[i] * a[i];
      db += d[i] * b[i];
      dc += d[i] * c[i];
      dd += d[i] * d[i];
    }
    addAt(sums, at, aa, 0, 0, 0);
    addAt(sums, at + v.length, ba, bb, 0, 0);
    addAt(sums, at + 2 * v.length, ca, cb, cc, 0);
    addAt(sums, at + 3 * v.length, da, db, dc, dd);
  }

  private static void addAt(double[] sums, int at, double a, double b, double c, double d) {
    sums[at] += a;
    sums[at + 1] += b;
    sums[at + 2] += c;
    sums[at + 3] += d;
  }
}
