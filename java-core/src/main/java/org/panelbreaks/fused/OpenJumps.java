package org.panelbreaks.fused;

import static org.panelbreaks.fused.FusedLasso.norm;

import org.panelbreaks.fused.FusedLasso.Solution;
import org.panelbreaks.numerics.Lanes;

/**
 * Newton's method on the {@link FusedLasso}'s jumps that are not zero. Each regime's periods are
 * merged into one link, so a step's cost does not depend on the number of periods. A jump that
 * reaches zero stays there.
 */
final class OpenJumps {
  private static final double SHORTEST_STEP = 1e-12;

  private final int[] starts;
  private final PeriodLoss loss;
  private final Shape shape;
  private final double[] weights;
  private final double[] damping;
  private final Chain newton;
  private final double[][] links;
  private final int[] free;
  private final double[] crossings;
  private final Solution point;
  private final Solution trial;
  private final Slopes slopes;

  /** Starts from a solution over all periods. The damping is added to each jump's curvature. */
  OpenJumps(PeriodLoss whole, double[] periodWeights, double[] damping, Solution start) {
    this.damping = damping;
    shape = whole.shape();
    Partition regimes = start.partition();
    starts = new int[regimes.regimes()];
    weights = new double[starts.length];
    links = new double[starts.length][];
    double[][] blocks = new double[starts.length][];
    double[][] jumps = new double[starts.length][];
    for (int r = 0; r < starts.length; r++) {
      starts[r] = regimes.start(r);
      weights[r] = periodWeights[starts[r]];
      blocks[r] = merged(whole, starts[r], regimes.end(r));
      links[r] = blocks[r].clone();
      jumps[r] = start.jumps()[starts[r]];
    }
    loss = new PeriodLoss(shape, blocks);
    newton = new Chain(shape, starts.length);
    free = new int[starts.length];
    crossings = new double[starts.length];
    point = new Solution(start.first(), jumps).copy();
    trial = point.copy();
    slopes = new Slopes(loss);
    slopes.evaluate(point);
  }

  /** A regime's form. Only its first period has a jump. */
  private double[] merged(PeriodLoss whole, int from, int to) {
    double[] sum = whole.blocks()[from].clone();
    int width = shape.width();
    for (int a = shape.breaking(); to > from + 1 && a < width; a++) {
      for (int e = a * width + shape.breaking(); e < (a + 1) * width; e++) {
        double entry = sum[e];
        for (int t = from + 1; t < to; t++) {
          entry += whole.blocks()[t][e];
        }
        sum[e] = entry;
      }
    }
    return sum;
  }

  /** Brings the solution that this started from up to date. */
  void writeTo(Solution whole) {
    Lanes.copy(whole.first(), point.first(), shape.size());
    for (int r = 1; r < starts.length; r++) {
      Lanes.copy(whole.jumps()[starts[r]], point.jumps()[r], shape.breaking());
    }
  }

  /** The worst failure of the conditions at the nonzero jumps, relative to their penalties. */
  double violation(double lambda) {
    double worst = slopes.levelsAreOptimal() ? 0 : FusedLasso.LOOSE_TOLERANCE;
    for (int t = 1; t < starts.length; t++) {
      if (point.jumpsAt(t)) {
        double[] jump = point.jumps()[t];
        double pull = lambda * weights[t] / norm(jump);
        double squares = 0;
        for (int j = 0; j < jump.length; j++) {
          double gap = slopes.ofJump(t)[j] + pull * jump[j];
          squares += gap * gap;
        }
        worst = Math.max(worst, (Math.sqrt(squares) - slopes.rounding(t)) / (lambda * weights[t]));
      }
    }
    return worst;
  }

  /** One Newton step, shortened until it lowers the objective. */
  boolean descend(double lambda) {
    for (int t = 0; t < starts.length; t++) {
      free[t] = point.jumpsAt(t) ? shape.breaking() : 0;
      linearise(t, free[t] > 0, lambda);
    }
    newton.solve(links, free);
    double length = 1;
    for (int t = 1; t < starts.length; t++) {
      double[] jump = point.jumps()[t];
      double along = Lanes.dot(jump, newton.jump(t), jump.length);
      crossings[t] = along < 0 ? -Lanes.dot(jump, jump, jump.length) / along : 2;
      length = Math.min(length, crossings[t]);
    }
    for (double step = length; step > SHORTEST_STEP * length; step /= 2) {
      if (change(step, lambda) < 0) {
        Lanes.add(point.first(), 1, trial.first(), shape.size());
        for (int t = 1; t < starts.length; t++) {
          Lanes.add(point.jumps()[t], 1, trial.jumps()[t], shape.breaking());
        }
        slopes.evaluate(point);
        return true;
      }
    }
    return false;
  }

  /** Sets a link to the objective's quadratic expansion, as a function of the step. */
  private void linearise(int t, boolean active, double lambda) {
    int width = shape.width();
    int y = shape.outcome();
    double[] link = links[t];
    double[] jump = point.jumps()[t];
    double size = active ? norm(jump) : 0;
    double stiffness = active ? lambda * weights[t] / size / 2 : 0;
    for (int a = active ? 0 : shape.breaking(); a < y; a++) {
      double pull = a < jump.length ? stiffness * jump[a] : 0;
      link[a * width + y] = -slopes.half(t)[a] - pull;
      link[y * width + a] = link[a * width + y];
    }
    for (int a = 0; active && a < jump.length; a++) {
      for (int b = 0; b < jump.length; b++) {
        double across = (a == b ? 1 : 0) - (jump[a] / size) * (jump[b] / size);
        link[a * width + b] = loss.blocks()[t][a * width + b] + stiffness * across;
      }
      link[a * width + a] += damping[a];
    }
  }

  /** Stores a step in {@code trial}, closing the jumps that it crosses, and gives its effect. */
  private double change(double step, double lambda) {
    for (int j = 0; j < shape.size(); j++) {
      trial.first()[j] = step * newton.coefficients(0)[j];
    }
    double penalty = 0;
    for (int t = 1; t < starts.length; t++) {
      double[] jump = point.jumps()[t];
      double[] move = trial.jumps()[t];
      double growth = 0;
      double squares = 0;
      for (int j = 0; j < jump.length; j++) {
        move[j] = crossings[t] <= step ? -jump[j] : step * newton.jump(t)[j];
        growth += move[j] * (2 * jump[j] + move[j]);
        squares += (jump[j] + move[j]) * (jump[j] + move[j]);
      }
      if (growth != 0) {
        penalty += lambda * weights[t] * growth / (Math.sqrt(squares) + norm(jump));
      }
    }
    return slopes.change(trial) + penalty;
  }
}
