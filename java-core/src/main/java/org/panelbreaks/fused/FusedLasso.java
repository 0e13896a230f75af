package org.panelbreaks.fused;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Lanes;

/**
 * Minimises loss + lambda * sum of w(t) |b(t) - b(t-1)|, with the Euclidean norm, starting from its
 * last solution.
 *
 * <p>It takes Newton steps on the jumps that are not zero, stops a step where a jump reaches zero,
 * and opens a jump where the optimality conditions fail. Jumps are exactly zero or not, so no
 * threshold decides what is a break.
 */
public final class FusedLasso {
  private static final double TOLERANCE = 1e-9;
  private static final double LOOSE_TOLERANCE = 1e-2;
  private static final double DAMPING = 1e-10;
  private static final double SHORTEST_STEP = 1e-12;

  private final PeriodLoss loss;
  private final Shape shape;
  private final int periods;
  private final double[] weights;
  private final double[] damping;
  private final Slopes slopes;
  private final Chain newton;
  private final double[][] links;
  private final Solution trial;
  private Solution point;
  private double lambda;

  /** Coefficients as the first period's values and the jumps after it. */
  public record Solution(double[] first, double[][] jumps) {
    Solution copy() {
      return new Solution(
          first.clone(), Arrays.stream(jumps).map(double[]::clone).toArray(double[][]::new));
    }

    /** The periods whose jump is not zero. */
    public Partition partition() {
      return Partition.of(
          jumps.length, IntStream.range(1, jumps.length).filter(this::jumpsAt).toArray());
    }

    boolean jumpsAt(int period) {
      for (double value : jumps[period]) {
        if (value != 0) {
          return true;
        }
      }
      return false;
    }
  }

  /** Starts at the fit with no break. An infinite weight forbids a jump. */
  public FusedLasso(PeriodLoss loss, double[] weights) {
    this.loss = loss;
    this.weights = weights;
    shape = loss.shape();
    periods = loss.periods();
    damping = new double[shape.breaking()];
    Arrays.setAll(damping, j -> DAMPING * loss.curvature(j));
    slopes = new Slopes(loss);
    newton = new Chain(shape, periods);
    links = Arrays.stream(loss.blocks()).map(double[]::clone).toArray(double[][]::new);
    double[] first = loss.fit(Partition.of(periods)).coefficients(0);
    point = new Solution(first, new double[periods][shape.breaking()]);
    trial = point.copy();
    slopes.evaluate(point);
    for (int t = 1; t < periods; t++) {
      lambda = Math.max(lambda, (norm(slopes.ofJump(t)) - slopes.rounding(t)) / weights[t]);
    }
  }

  /** The last penalty solved for; at first, the smallest one that gives no break. */
  public double lambda() {
    return lambda;
  }

  public Partition partition() {
    return point.partition();
  }

  public Solution solution() {
    return point.copy();
  }

  /** Makes an earlier solution the next start. */
  public void startFrom(Solution solution) {
    point = solution.copy();
    slopes.evaluate(point);
  }

  /** Solves at this penalty. Returns false if rounding keeps the optimality conditions unmet. */
  public boolean solve(double penalty) {
    lambda = penalty;
    for (int step = 0; step < 200 + 20 * periods; step++) {
      double violation = activeViolation();
      boolean opened = violation <= LOOSE_TOLERANCE && open(10 * violation);
      if (!opened && violation <= TOLERANCE) {
        return true;
      }
      if (!descend() && !opened) {
        return false;
      }
    }
    return false;
  }

  /** The worst failure of the conditions at the nonzero jumps, relative to their penalties. */
  private double activeViolation() {
    double worst = slopes.levelsAreOptimal() ? 0 : LOOSE_TOLERANCE;
    for (int t = 1; t < periods; t++) {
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

  /** Opens the worst violator in each regime, by a step that is sure to lower the objective. */
  private boolean open(double margin) {
    int[] chosen = new int[periods];
    int count = 0;
    double floor = 1 + Math.max(margin, TOLERANCE);
    double worst = floor;
    for (int t = 1; t < periods; t++) {
      if (point.jumpsAt(t)) {
        count += chosen[count] > 0 ? 1 : 0;
        worst = floor;
        continue;
      }
      double ratio = (norm(slopes.ofJump(t)) - slopes.rounding(t)) / (lambda * weights[t]);
      if (ratio > worst) {
        worst = ratio;
        chosen[count] = t;
      }
    }
    count += chosen[count] > 0 ? 1 : 0;
    for (int c = 0; c < count; c++) {
      int t = chosen[c];
      double[] slope = slopes.ofJump(t);
      double size = norm(slope);
      double length = (size - lambda * weights[t]) * size / slopes.curvature(t, slope) / count;
      Lanes.add(point.jumps()[t], -length, slope, slope.length);
    }
    if (count > 0) {
      slopes.evaluate(point);
    }
    return count > 0;
  }

  /** One Newton step, shortened until it lowers the objective. */
  private boolean descend() {
    int[] free = new int[periods];
    for (int t = 0; t < periods; t++) {
      free[t] = point.jumpsAt(t) ? shape.breaking() : 0;
      linearise(t, free[t] > 0);
    }
    newton.solve(links, free);
    double[] crossings = new double[periods];
    double length = 1;
    for (int t = 1; t < periods; t++) {
      double[] jump = point.jumps()[t];
      double along = Lanes.dot(jump, newton.jump(t), jump.length);
      crossings[t] = along < 0 ? -Lanes.dot(jump, jump, jump.length) / along : 2;
      length = Math.min(length, crossings[t]);
    }
    for (double step = length; step > SHORTEST_STEP * length; step /= 2) {
      if (change(step, crossings) < 0) {
        Lanes.add(point.first(), 1, trial.first(), shape.size());
        for (int t = 1; t < periods; t++) {
          Lanes.add(point.jumps()[t], 1, trial.jumps()[t], shape.breaking());
        }
        slopes.evaluate(point);
        return true;
      }
    }
    return false;
  }

  /** Sets a link to the objective's quadratic expansion, as a function of the step. */
  private void linearise(int t, boolean active) {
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
  private double change(double step, double[] crossings) {
    for (int j = 0; j < shape.size(); j++) {
      trial.first()[j] = step * newton.coefficients(0)[j];
    }
    double penalty = 0;
    for (int t = 1; t < periods; t++) {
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

  static double norm(double[] vector) {
    double squares = 0;
    for (double value : vector) {
      squares += value * value;
    }
    return Math.sqrt(squares);
  }
}
