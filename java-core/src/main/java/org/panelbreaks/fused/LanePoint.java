package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.numerics.Lanes;

/** Coefficients along a run of {@link LaneForms}, set by their first values and their jumps. */
final class LanePoint {
  final double[] first;

  /** By variable and form: the jumps, and then the coefficients. The first form has no jump. */
  final double[][] values;

  /** Each jump's Euclidean norm. */
  final double[] lengths;

  private final Shape shape;

  LanePoint(Shape shape, int capacity) {
    this.shape = shape;
    first = new double[shape.size()];
    values = new double[shape.outcome()][capacity];
    lengths = new double[capacity];
  }

  /** Brings the coefficients up to date. */
  void addUpJumps(int n) {
    int x = shape.breaking();
    for (int j = 0; j < first.length; j++) {
      double[] levels = values[x + j];
      double level = first[j];
      if (j < x) {
        double[] jumps = values[j];
        for (int t = 0; t < n; t++) {
          level += jumps[t];
          levels[t] = level;
        }
      } else {
        Arrays.fill(levels, 0, n, level);
      }
    }
  }

  /** Brings the lengths up to date. */
  void measureJumps(int n) {
    norms(lengths, values, shape.breaking(), n);
  }

  /** In each lane, the Euclidean norm of the first few vectors' entries. */
  static void norms(double[] target, double[][] vectors, int few, int n) {
    Lanes.clear(target, n);
    for (int j = 0; j < few; j++) {
      Lanes.addProduct(target, vectors[j], vectors[j], n);
    }
    for (int t = 0; t < n; t++) {
      target[t] = Math.sqrt(target[t]);
    }
  }
}
