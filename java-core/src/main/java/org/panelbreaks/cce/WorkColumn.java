package org.panelbreaks.cce;

import java.io.Serializable;

/** A working column of one unit's rows, which is zero outside a known run of them. */
final class WorkColumn implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[] values;
  private int from;
  private int to;

  private WorkColumn(double[] values, int from, int to) {
    this.values = values;
    this.from = from;
    this.to = to;
  }

  /** A copy of rows {@code from} to {@code to - 1}, with zeros in the others. */
  static WorkColumn copyOf(double[] source, int from, int to) {
    double[] values = new double[source.length];
    System.arraycopy(source, from, values, from, to - from);
    return new WorkColumn(values, from, to);
  }

  static WorkColumn copyOf(double[] source) {
    return of(source.clone());
  }

  /** Takes over the array. */
  static WorkColumn of(double[] values) {
    return new WorkColumn(values, 0, values.length);
  }

  WorkColumn copy() {
    return new WorkColumn(values.clone(), from, to);
  }

  double[] values() {
    return values;
  }

  int from() {
    return from;
  }

  int to() {
    return to;
  }

  double length() {
    return Math.sqrt(dot(this));
  }

  /** The length about its mean over its own rows, given its plain length. */
  double spread(double length) {
    double sum = 0;
    for (int row = from; row < to; row++) {
      sum += values[row];
    }
    return to > from ? Math.sqrt(Math.max(0, length * length - sum * sum / (to - from))) : 0;
  }

  /** The inner product, in four fixed lanes so that the additions overlap. */
  double dot(WorkColumn other) {
    double[] a = values;
    double[] b = other.values;
    int end = Math.min(to, other.to);
    int row = Math.max(from, other.from);
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    for (; row + 3 < end; row += 4) {
      first += a[row] * b[row];
      second += a[row + 1] * b[row + 1];
      third += a[row + 2] * b[row + 2];
      fourth += a[row + 3] * b[row + 3];
    }
    for (; row < end; row++) {
      first += a[row] * b[row];
    }
    return (first + second) + (third + fourth);
  }

  void addMultiple(double factor, WorkColumn other) {
    double[] a = values;
    double[] b = other.values;
    int end = other.to;
    for (int row = other.from; row < end; row++) {
      a[row] += factor * b[row];
    }
    from = Math.min(from, other.from);
    to = Math.max(to, end);
  }

  void scale(double factor) {
    for (int row = from; row < to; row++) {
      values[row] *= factor;
    }
  }
}
