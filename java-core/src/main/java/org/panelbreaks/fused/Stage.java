package org.panelbreaks.fused;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.numerics.Cholesky;

/**
 * One step of block elimination: it carries a {@link Message} across a break, and keeps the factors
 * for the way back.
 *
 * <p>Each coefficient that jumps has one variable w to solve out. Where the equation says more of
 * the jump than the message says of the old value, the coefficient is <em>tied</em>: w is minus the
 * jump. Otherwise w is the old value. Solving out the stiffer of the two never subtracts large,
 * nearly equal numbers. Going forward, old = w + tied * new and jump = -w + (1 - tied) * new.
 */
final class Stage implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * Equal stiffness is common where a dummy does not vary, and rounding must not settle it: the
   * choice decides what an unidentified coefficient becomes. The least pivots keep five digits.
   */
  private static final double STIFFER = 1.001;

  private final Shape shape;

  /** How many variables are solved out. They come first in the joint matrix. */
  int free;

  /** The side of the joint matrix, whose last row and column are the outcome's. */
  int side;

  /** After elimination: the upper factor in the first rows, and the multipliers below. */
  final double[] joint;

  /** One or zero for each coefficient and the outcome. */
  final double[] tied;

  /** One over each pivot, or zero where the variable is not identified. */
  final double[] inverse;

  final double[] reference;

  Stage(Shape shape, int mostFree) {
    this.shape = shape;
    int most = mostFree + shape.size() + 1;
    joint = new double[most * most];
    tied = new double[shape.size() + 1];
    inverse = new double[mostFree];
    reference = new double[mostFree];
  }

  /** Turns a message about the period before this equation into one about its own period. */
  void forward(Message message, double[] q, int jumping) {
    int s = shape.size() + 1;
    int k = shape.width();
    int x = shape.breaking();
    int lags = Math.min(jumping, x);
    double[] p = message.matrix;
    free = jumping;
    side = jumping + s;
    int n = side;
    for (int a = 0; a < s; a++) {
      double lag = a < lags ? q[a * k + a] : 0;
      tied[a] = a >= free || lag > STIFFER * p[a * s + a] ? 1 : 0;
      if (a < free) {
        reference[a] = message.reference[a] + lag;
      }
      if (a < s - 1) {
        message.reference[a] = q[(x + a) * (k + 1)] + (tied[a] > 0 ? message.reference[a] : lag);
      }
    }
    for (int a = 0; a < s; a++) {
      for (int b = 0; b <= a; b++) {
        double both = a < lags ? q[a * k + b] : 0;
        double ab = a < lags ? q[a * k + x + b] : 0;
        double ba = b < lags ? q[b * k + x + a] : 0;
        double old = p[a * s + b];
        double ta = tied[a];
        double tb = tied[b];
        set(
            free + a,
            free + b,
            ta * tb * old
                + q[(x + a) * k + x + b]
                + (1 - ta) * ab
                + (1 - tb) * ba
                + (1 - ta) * (1 - tb) * both);
        if (b < free) {
          set(b, free + a, ta * old - ba - (1 - ta) * both);
        }
        if (a < free) {
          set(a, free + b, tb * old - ab - (1 - tb) * both);
          set(a, b, old + both);
        }
      }
    }
    message.deficit += eliminate();
    for (int a = 0; a < s; a++) {
      for (int b = 0; b < s; b++) {
        p[a * s + b] = joint[(free + a) * n + free + b];
      }
    }
  }

  /**
   * Turns a message about this equation's period, from the later equations, into one about the
   * period before. Here new = w + tied * old and jump = w - (1 - tied) * old.
   */
  void backward(Message message, double[] q) {
    int s = shape.size() + 1;
    int k = shape.width();
    double[] p = message.matrix;
    message.add(q);
    free = shape.breaking();
    side = free + s;
    for (int a = 0; a < s; a++) {
      tied[a] = a >= free || q[a * k + a] > STIFFER * p[a * s + a] ? 1 : 0;
      if (a < free) {
        reference[a] = message.reference[a] + q[a * k + a];
        message.reference[a] = tied[a] > 0 ? message.reference[a] : q[a * k + a];
      }
    }
    for (int a = 0; a < s; a++) {
      for (int b = 0; b <= a; b++) {
        double both = a < free ? q[a * k + b] : 0;
        double ab = a < free ? q[a * k + free + b] : 0;
        double ba = b < free ? q[b * k + free + a] : 0;
        double later = p[a * s + b];
        double ta = tied[a];
        double tb = tied[b];
        set(
            free + a,
            free + b,
            ta * tb * later - (1 - ta) * tb * ab - ta * (1 - tb) * ba + (1 - ta) * (1 - tb) * both);
        if (b < free) {
          set(b, free + a, ta * (ba + later) - (1 - ta) * (both + ab));
        }
        if (a < free) {
          set(a, free + b, tb * (ab + later) - (1 - tb) * (both + ba));
          set(a, b, both + ab + ba + later);
        }
      }
    }
    message.deficit += eliminate();
    for (int a = 0; a < s; a++) {
      System.arraycopy(joint, (free + a) * side + free, p, a * s, s);
    }
  }

  /** Solves out the message's own coefficients, and returns how many are not identified in all. */
  int finish(Message message) {
    free = shape.size();
    side = free + 1;
    System.arraycopy(message.matrix, 0, joint, 0, side * side);
    System.arraycopy(message.reference, 0, reference, 0, free);
    return message.deficit + eliminate();
  }

  /** The least loss, after {@link #finish}. */
  double loss() {
    return joint[side * side - 1];
  }

  /** Solves for the variables w, given the coefficients that remained. */
  void substitute(double[] remaining, double[] w) {
    for (int j = free - 1; j >= 0; j--) {
      int row = j * side;
      double sum = joint[row + side - 1];
      for (int c = j + 1; c < free; c++) {
        sum -= joint[row + c] * w[c];
      }
      for (int c = free; c < side - 1; c++) {
        sum -= joint[row + c] * remaining[c - free];
      }
      w[j] = sum * inverse[j];
    }
  }

  /**
   * The row-major map from a move of the coefficients that remained to that of those solved out,
   * less this multiple of the move itself.
   */
  double[] response(double less) {
    int size = shape.size();
    double[] map = new double[size * size];
    for (int j = size - 1; j >= 0; j--) {
      for (int c = 0; j < free && c < size; c++) {
        double sum = joint[j * side + free + c];
        for (int k = j + 1; k < free; k++) {
          sum += joint[j * side + k] * map[k * size + c];
        }
        map[j * size + c] = -sum * inverse[j];
      }
    }
    for (int j = 0; j < size; j++) {
      map[j * (size + 1)] += tied[j] - less;
    }
    return map;
  }

  private void set(int row, int column, double value) {
    joint[row * side + column] = value;
    joint[column * side + row] = value;
  }

  private double invert(int variable, double pivot) {
    return pivot > Cholesky.TOLERANCE * reference[variable] && pivot > 0 ? 1 / pivot : 0;
  }

  private void eliminateNarrow() {
    int n = side;
    for (int j = 0; j < free; j++) {
      inverse[j] = invert(j, joint[j * n + j]);
      for (int r = j + 1; r < n; r++) {
        double multiplier = joint[j * n + r] * inverse[j];
        joint[r * n + j] = multiplier;
        for (int c = r; c < n; c++) {
          joint[r * n + c] -= multiplier * joint[j * n + c];
        }
      }
    }
  }

  private void eliminateWide() {
    double[][] rows = new double[side][];
    Arrays.setAll(rows, r -> Arrays.copyOfRange(joint, r * side, (r + 1) * side));
    WideElimination.eliminate(rows, free, this::invert, inverse);
    for (int r = 0; r < side; r++) {
      for (int j = 0; j < Math.min(r, free); j++) {
        rows[r][j] = rows[j][r] * inverse[j];
      }
      System.arraycopy(rows[r], 0, joint, r * side, side);
    }
  }

  private int eliminate() {
    int n = side;
    if (n < WideElimination.LEAST_SIDE) {
      eliminateNarrow();
    } else {
      eliminateWide();
    }
    int skipped = 0;
    for (int j = 0; j < free; j++) {
      skipped += inverse[j] == 0 ? 1 : 0;
    }
    for (int r = free; r < n; r++) {
      for (int c = r + 1; c < n; c++) {
        joint[c * n + r] = joint[r * n + c];
      }
    }
    return skipped;
  }
}
