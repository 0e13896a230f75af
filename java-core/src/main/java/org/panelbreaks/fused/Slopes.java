package org.panelbreaks.fused;

import org.panelbreaks.numerics.Lanes;

/** The loss's derivatives at a point, with the size of their rounding errors. */
final class Slopes {
  /** About ten roundings, of the absolute terms that a slope sums. */
  private static final double ROUNDING = 2e-15;

  /** Looser than a jump's, since the slope of a level sums the terms of every period. */
  private static final double LEVEL_TOLERANCE = 1e-12;

  /** By variable and form: minus half the derivative of that form alone. */
  final double[][] descent;

  /** By coefficient and form: the derivative by a jump, which shifts all later coefficients. */
  final double[][] ofJump;

  /** By form: the rounding error in the derivatives by its jump. */
  final double[] rounding;

  private final LaneForms forms;
  private final Shape shape;
  private final double[] reach;
  private final double[] scratch;

  Slopes(LaneForms forms) {
    this.forms = forms;
    shape = forms.shape;
    descent = new double[shape.outcome()][forms.capacity()];
    reach = new double[forms.capacity()];
    ofJump = new double[shape.breaking()][forms.capacity()];
    rounding = new double[forms.capacity()];
    scratch = new double[forms.capacity()];
  }

  void evaluate(LanePoint point) {
    int n = forms.count;
    point.addUpJumps(n);
    for (int a = 0; a < descent.length; a++) {
      Lanes.copy(descent[a], forms.entries[a][shape.outcome()], n);
      subtractProducts(descent[a], forms.entries[a], point.values, descent.length, n);
    }
    for (int j = 0; j < ofJump.length; j++) {
      withLater(ofJump[j], -2, descent[j], descent[ofJump.length + j], n);
    }
  }

  /** Sets the rounding errors, for the point last evaluated. */
  void measureRounding(LanePoint point) {
    int n = forms.count;
    Lanes.copy(rounding, forms.jumpMass[shape.outcome()], n);
    Lanes.copy(scratch, forms.levelMass[shape.outcome()], n);
    for (int b = 0; b < descent.length; b++) {
      measureReach(point, b);
      Lanes.addProduct(rounding, forms.jumpMass[b], reach, n);
      Lanes.addProduct(scratch, forms.levelMass[b], reach, n);
    }
    withLater(rounding, 2 * ROUNDING, rounding, scratch, n);
  }

  /** A coefficient is a sum of jumps, so it keeps the rounding of its largest value so far. */
  private void measureReach(LanePoint point, int variable) {
    double[] values = point.values[variable];
    boolean summed = variable >= shape.breaking();
    double largest = 0;
    for (int t = 0; t < forms.count; t++) {
      double size = Math.abs(values[t]);
      if (size > largest || !summed) {
        largest = size;
      }
      reach[t] = largest;
    }
  }

  /** Whether shifting every period's coefficients alike gains nothing. */
  boolean levelsAreOptimal(LanePoint point) {
    int n = forms.count;
    for (int a = shape.breaking(); a < shape.outcome(); a++) {
      double total = 0;
      double size = 0;
      for (int t = 0; t < n; t++) {
        total += descent[a][t];
        size += Math.abs(forms.entries[a][shape.outcome()][t]);
      }
      for (int b = 0; b < descent.length && Math.abs(total) > LEVEL_TOLERANCE * size; b++) {
        measureReach(point, b);
        for (int t = 0; t < n; t++) {
          size += Math.abs(forms.entries[a][b][t]) * reach[t];
        }
      }
      if (Math.abs(total) > LEVEL_TOLERANCE * size) {
        return false;
      }
    }
    return true;
  }

  /** The change in the loss from a step, computed directly so that a small one is not lost. */
  double change(LanePoint step) {
    int n = forms.count;
    step.addUpJumps(n);
    double sum = 0;
    for (int a = 0; a < descent.length; a++) {
      double[] own = step.values[a];
      double[] diagonal = forms.entries[a][a];
      double[] slope = descent[a];
      for (int t = 0; t < n; t++) {
        scratch[t] = slope[t] - 0.5 * diagonal[t] * own[t];
      }
      subtractProducts(scratch, forms.entries[a], step.values, a, n);
      sum -= 2 * Lanes.dot(scratch, own, n);
    }
    return sum;
  }

  /** target = factor * (own + the sum of shared from that lane on). */
  private static void withLater(
      double[] target, double factor, double[] own, double[] shared, int n) {
    double later = 0;
    for (int t = n - 1; t >= 0; t--) {
      later += shared[t];
      target[t] = factor * (own[t] + later);
    }
  }

  /** Takes three terms in a pass, since starting a loop costs as much as a few dozen lanes. */
  static void subtractProducts(
      double[] target, double[][] left, double[][] right, int terms, int n) {
    int b = 0;
    for (; b + 2 < terms; b += 3) {
      subtractThree(target, left, right, b, n);
    }
    for (; b < terms; b++) {
      Lanes.subtractProduct(target, left[b], right[b], n);
    }
  }

  private static void subtractThree(
      double[] target, double[][] left, double[][] right, int from, int n) {
    double[] a = left[from];
    double[] b = left[from + 1];
    double[] c = left[from + 2];
    double[] u = right[from];
    double[] v = right[from + 1];
    double[] w = right[from + 2];
    for (int t = 0; t < n; t++) {
      target[t] -= a[t] * u[t] + b[t] * v[t] + c[t] * w[t];
    }
  }
}
