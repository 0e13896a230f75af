package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.numerics.Lanes;

/**
 * Newton's method on the {@link FusedLasso}'s jumps that are not zero. Each regime's periods are
 * merged into one form, so a step's cost does not depend on the number of periods. A jump that
 * reaches zero stays there.
 */
final class OpenJumps {
  /** Forty halvings. A shorter share of a Newton step changes only the last digits. */
  private static final double SHORTEST_STEP = 1e-12;

  /** Leaves the damping at 1e-13 of the curvature, still well above the latter's rounding. */
  private static final double LEAST_DAMPING_SHARE = 1e-3;

  private final LaneForms periods;
  private final double[] periodWeights;
  private final LanePoint whole;
  private final double[] damping;
  private final int x;
  private final int[] starts;
  private final double[] weights;
  private final LaneForms forms;
  private final LanePoint point;
  private final Slopes slopes;
  private final double[][][] expansion;
  private final NewtonChain newton;
  private final LanePoint full;
  private final LanePoint trial;
  private final double[][] directions;
  private final double[][] gaps;
  private final double[] crossings;
  private final double[] stiffness;
  private final double[] scratch;
  private final double[] growth;
  private int n;
  private double lastViolation;
  private double lastLambda;
  private boolean stalled;
  private double dampingShare = 1;

  /** Works on a point over all periods. The damping is added to each jump's curvature. */
  OpenJumps(LaneForms periods, double[] periodWeights, double[] damping, LanePoint whole) {
    this.periods = periods;
    this.periodWeights = periodWeights;
    this.damping = damping;
    this.whole = whole;
    Shape shape = periods.shape;
    int most = periods.count;
    x = shape.breaking();
    starts = new int[most + 1];
    weights = new double[most];
    forms = new LaneForms(shape, most);
    point = new LanePoint(shape, most);
    full = new LanePoint(shape, most);
    trial = new LanePoint(shape, most);
    slopes = new Slopes(forms);
    directions = new double[x][most];
    gaps = new double[x][most];
    crossings = new double[most];
    stiffness = new double[most];
    scratch = new double[most];
    growth = new double[most];
    expansion = new double[shape.outcome()][][];
    for (int a = 0; a < expansion.length; a++) {
      expansion[a] = forms.entries[a].clone();
      expansion[a][shape.outcome()] = a < x ? new double[most] : slopes.descent[a];
      for (int b = a; b < x; b++) {
        expansion[a][b] = new double[most];
      }
    }
    newton = new NewtonChain(shape, expansion, most);
  }

  /** Starts again from the point over all periods, whose lengths must be up to date. */
  void read() {
    n = 1;
    for (int t = 1; t < periods.count; t++) {
      starts[n] = t;
      n += whole.lengths[t] > 0 ? 1 : 0;
    }
    starts[n] = periods.count;
    forms.merge(periods, starts, n);
    newton.read(n);
    LaneForms.gather(weights, periodWeights, starts, n);
    Lanes.copy(point.first, whole.first, whole.first.length);
    for (int j = 0; j < x; j++) {
      LaneForms.gather(point.values[j], whole.values[j], starts, n);
    }
    point.measureJumps(n);
    evaluate();
  }

  /** Brings the point over all periods up to date. */
  void write() {
    Lanes.copy(whole.first, point.first, whole.first.length);
    for (int j = 0; j < x; j++) {
      scatter(whole.values[j], point.values[j]);
    }
    scatter(whole.lengths, point.lengths);
  }

  private void scatter(double[] target, double[] source) {
    for (int r = 1; r < n; r++) {
      target[starts[r]] = source[r];
    }
  }

  private void evaluate() {
    slopes.evaluate(point);
    for (int j = 0; j < x; j++) {
      double[] direction = directions[j];
      double[] jumps = point.values[j];
      for (int r = 1; r < n; r++) {
        direction[r] = jumps[r] / point.lengths[r];
      }
    }
  }

  /** The worst failure of the conditions at the nonzero jumps, relative to their penalties. */
  double violation(double lambda) {
    for (int j = 0; j < x; j++) {
      double[] gap = gaps[j];
      double[] slope = slopes.ofJump[j];
      double[] direction = directions[j];
      for (int r = 1; r < n; r++) {
        gap[r] = slope[r] + lambda * weights[r] * direction[r];
      }
    }
    LanePoint.norms(scratch, gaps, x, n);
    double worst = worstShare(scratch, lambda);
    // While steps gain much, what is left is not rounding error.
    stalled = lambda == lastLambda && (stalled || !(worst < lastViolation / 2));
    lastViolation = worst;
    if (stalled) {
      slopes.measureRounding(point);
      Lanes.add(scratch, -1, slopes.rounding, n);
      worst = worstShare(scratch, lambda);
    }
    lastLambda = lambda;
    return worst < FusedLasso.LOOSE_TOLERANCE && !slopes.levelsAreOptimal(point)
        ? FusedLasso.LOOSE_TOLERANCE
        : worst;
  }

  private double worstShare(double[] failures, double lambda) {
    double worst = 0;
    for (int r = 1; r < n; r++) {
      worst = Math.max(worst, failures[r] / (lambda * weights[r]));
    }
    return worst;
  }

  /** One Newton step, shortened until it lowers the objective. */
  boolean descend(double lambda) {
    if (stalled) {
      ignoreRounding();
    } else {
      dampingShare = 1;
    }
    expand(lambda);
    newton.solve(n, full);
    double length = findCrossings();
    for (double step = length; step > SHORTEST_STEP * length; step /= 2) {
      double gain = -change(step, lambda);
      if (gain > 0) {
        if (stalled) {
          adaptDamping(gain / step);
        }
        takeTrial();
        return true;
      }
    }
    // Restores the slopes whose rounding was ignored.
    evaluate();
    return false;
  }

  /**
   * Counts each condition that holds but for rounding as met exactly. Where scales differ between
   * periods, one jump's rounding can exceed another's penalty, and steps that chased the first
   * would keep the second from settling.
   */
  private void ignoreRounding() {
    LanePoint.norms(scratch, gaps, x, n);
    for (int r = 1; r < n; r++) {
      for (int j = 0; j < x && scratch[r] <= slopes.rounding[r]; j++) {
        slopes.descent[j][r] += gaps[j][r] / 2;
      }
    }
    if (slopes.levelsAreOptimal(point)) {
      for (int a = x; a < expansion.length; a++) {
        slopes.descent[a][0] -= Arrays.stream(slopes.descent[a], 0, n).sum();
      }
    }
  }

  /**
   * The damping follows the mean curvature, so it can hold back the jumps of periods whose scale is
   * small. It is eased while steps gain more than rounding would explain, and restored if not.
   */
  private void adaptDamping(double gain) {
    LanePoint.norms(scratch, full.values, x, n);
    dampingShare =
        gain > Lanes.dot(scratch, slopes.rounding, n)
            ? Math.max(LEAST_DAMPING_SHARE, dampingShare / 10)
            : Math.min(1, dampingShare * 10);
  }

  /** Sets the objective's quadratic expansion, as a function of the step. */
  private void expand(double lambda) {
    for (int r = 1; r < n; r++) {
      stiffness[r] = 0.5 * lambda * weights[r] / point.lengths[r];
    }
    for (int a = 0; a < x; a++) {
      double[] linear = expansion[a][expansion.length];
      Lanes.copy(linear, slopes.descent[a], n);
      Lanes.subtractProduct(linear, stiffness, point.values[a], n);
      for (int b = a; b < x; b++) {
        stiffen(a, b, a == b ? 1 : 0, a == b ? dampingShare * damping[a] : 0);
      }
    }
  }

  /** The penalty curves across a jump's direction, and not along it. */
  private void stiffen(int a, int b, double identity, double added) {
    double[] target = expansion[a][b];
    double[] source = forms.entries[a][b];
    double[] first = directions[a];
    double[] second = directions[b];
    for (int r = 0; r < n; r++) {
      target[r] = source[r] + stiffness[r] * (identity - first[r] * second[r]) + added;
    }
  }

  /** Finds the share of the step at which each jump turns back, and gives the least, up to 1. */
  private double findCrossings() {
    Lanes.clear(scratch, n);
    for (int j = 0; j < x; j++) {
      Lanes.addProduct(scratch, directions[j], full.values[j], n);
    }
    double least = 1;
    for (int r = 1; r < n; r++) {
      crossings[r] = 2;
      if (point.lengths[r] + scratch[r] <= 0) {
        crossings[r] = -point.lengths[r] / scratch[r];
        least = Math.min(least, crossings[r]);
      }
    }
    return least;
  }

  /** Stores a step in {@code trial}, closing the jumps that it crosses, and gives its effect. */
  private double change(double step, double lambda) {
    for (int j = 0; j < trial.first.length; j++) {
      trial.first[j] = step * full.first[j];
    }
    Lanes.clear(growth, n);
    Lanes.clear(scratch, n);
    for (int j = 0; j < x; j++) {
      move(trial.values[j], point.values[j], full.values[j], step);
    }
    double penalty = 0;
    for (int r = 1; r < n; r++) {
      trial.lengths[r] = Math.sqrt(scratch[r]);
      penalty += weights[r] * growth[r] / (trial.lengths[r] + point.lengths[r]);
    }
    return slopes.change(trial) + lambda * penalty;
  }

  private void move(double[] moves, double[] jumps, double[] fullMoves, double step) {
    for (int r = 1; r < n; r++) {
      double move = crossings[r] <= step ? -jumps[r] : step * fullMoves[r];
      double after = jumps[r] + move;
      moves[r] = move;
      growth[r] += move * (jumps[r] + after);
      scratch[r] += after * after;
    }
  }

  private void takeTrial() {
    Lanes.add(point.first, 1, trial.first, trial.first.length);
    for (int j = 0; j < x; j++) {
      Lanes.add(point.values[j], 1, trial.values[j], n);
    }
    Lanes.copy(point.lengths, trial.lengths, n);
    for (int r = 1; r < n; r++) {
      if (point.lengths[r] == 0) {
        write();
        read();
        return;
      }
    }
    evaluate();
  }
}
