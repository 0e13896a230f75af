package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.fused.FusedLasso.Solution;

/** The loss's derivatives at a point, with the size of their rounding errors. */
final class Slopes {
  private static final double ROUNDING = 2e-15;
  private static final double LEVEL_TOLERANCE = 1e-12;

  private final PeriodLoss loss;
  private final Shape shape;
  private final double[][] half;
  private final double[][] ofJump;
  private final double[] rounding;
  private final double[][] sizes;
  private final double[] total;
  private final double[] totalSize;
  private final double[] u;
  private final double[] reach;

  Slopes(PeriodLoss loss) {
    this.loss = loss;
    shape = loss.shape();
    half = new double[loss.periods()][shape.outcome()];
    sizes = new double[loss.periods()][shape.outcome()];
    ofJump = new double[loss.periods()][shape.breaking()];
    rounding = new double[loss.periods()];
    total = new double[shape.size()];
    totalSize = new double[shape.size()];
    u = new double[shape.width()];
    reach = new double[shape.width()];
  }

  void evaluate(Solution point) {
    int width = shape.width();
    int x = shape.breaking();
    shape.point(point.jumps()[0], point.first(), u);
    for (int t = 0; t < half.length; t++) {
      int from = enter(point, t);
      // A coefficient is a sum of jumps, so it keeps the rounding error of its largest value so
      // far.
      for (int b = from; b < width; b++) {
        reach[b] = t == 0 || b < x ? Math.abs(u[b]) : Math.max(reach[b], Math.abs(u[b]));
      }
      double[] block = loss.blocks()[t];
      for (int a = 0; a < width - 1; a++) {
        double sum = 0;
        double size = 0;
        for (int b = from; b < width; b++) {
          sum += block[a * width + b] * u[b];
          size += Math.abs(block[a * width + b]) * reach[b];
        }
        half[t][a] = sum;
        sizes[t][a] = size;
      }
    }
    Arrays.fill(total, 0);
    Arrays.fill(totalSize, 0);
    for (int t = half.length - 1; t >= 0; t--) {
      rounding[t] = 0;
      for (int j = 0; j < total.length; j++) {
        total[j] += 2 * half[t][x + j];
        totalSize[j] += 2 * sizes[t][x + j];
        if (j < x) {
          ofJump[t][j] = total[j] + 2 * half[t][j];
          rounding[t] += ROUNDING * (totalSize[j] + 2 * sizes[t][j]);
        }
      }
    }
  }

  /** Moves u on to this period, and returns its first entry that can be nonzero. */
  private int enter(Solution point, int t) {
    int x = shape.breaking();
    if (!point.jumpsAt(t)) {
      return x;
    }
    for (int j = 0; j < x; j++) {
      u[j] = point.jumps()[t][j];
      u[x + j] += u[j];
    }
    return 0;
  }

  /** Half the derivative of one period's form, by its jump and its coefficients. */
  double[] half(int period) {
    return half[period];
  }

  /** The derivative by one period's jump, which shifts all later coefficients with it. */
  double[] ofJump(int period) {
    return ofJump[period];
  }

  double rounding(int period) {
    return rounding[period];
  }

  /** Whether shifting every period's coefficients alike gains nothing. */
  boolean levelsAreOptimal() {
    for (int j = 0; j < total.length; j++) {
      if (Math.abs(total[j]) > LEVEL_TOLERANCE * totalSize[j]) {
        return false;
      }
    }
    return true;
  }

  /** The second derivative along a direction of one period's jump. */
  double curvature(int period, double[] direction) {
    int x = shape.breaking();
    Arrays.fill(u, 0);
    System.arraycopy(direction, 0, u, 0, x);
    System.arraycopy(direction, 0, u, x, x);
    double sum = 0;
    for (int t = period; t < half.length; t++) {
      sum += square(t, t == period ? 0 : x, 2 * x);
    }
    return 2 * sum;
  }

  /** The change in the loss from a step, computed directly so that a small one is not lost. */
  double change(Solution step) {
    shape.point(step.jumps()[0], step.first(), u);
    int end = shape.outcome();
    double sum = 0;
    for (int t = 0; t < half.length; t++) {
      int from = enter(step, t);
      for (int a = from; a < end; a++) {
        sum += 2 * half[t][a] * u[a];
      }
      sum += square(t, from, end);
    }
    return sum;
  }

  private double square(int period, int from, int to) {
    double[] block = loss.blocks()[period];
    int width = shape.width();
    double sum = 0;
    for (int a = from; a < to; a++) {
      double row = block[a * width + a] * u[a] / 2;
      for (int b = from; b < a; b++) {
        row += block[a * width + b] * u[b];
      }
      sum += 2 * row * u[a];
    }
    return sum;
  }
}
