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
  static final double LOOSE_TOLERANCE = 1e-2;

  private static final double TOLERANCE = 1e-9;
  private static final double DAMPING = 1e-10;

  private final PeriodLoss loss;
  private final Shape shape;
  private final int periods;
  private final double[] weights;
  private final double[] damping;
  private final Slopes slopes;
  private Solution point;
  private OpenJumps steps;
  private double lambda;

  /** Coefficients as the first period's values and the jumps after it. */
  public record Solution(double[] first, double[][] jumps) {
    Solution copy() {
      double[][] copies = new double[jumps.length][];
      Arrays.setAll(copies, t -> jumps[t].clone());
      return new Solution(first.clone(), copies);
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
    double[] first = loss.fit(Partition.of(periods)).coefficients(0);
    point = new Solution(first, new double[periods][shape.breaking()]);
    steps = new OpenJumps(loss, weights, damping, point);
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
    steps = new OpenJumps(loss, weights, damping, point);
  }

  /** Solves at this penalty. Returns false if rounding keeps the optimality conditions unmet. */
  public boolean solve(double penalty) {
    lambda = penalty;
    // A look for jumps to open costs a pass over all periods: one comes early, and one at the end.
    double lookBelow = LOOSE_TOLERANCE;
    for (int step = 0; step < 200 + 20 * periods; step++) {
      double violation = steps.violation(lambda);
      boolean opened = false;
      if (violation <= lookBelow) {
        opened = open(10 * violation);
        lookBelow = opened ? LOOSE_TOLERANCE : TOLERANCE;
      }
      if (!opened && violation <= TOLERANCE) {
        return true;
      }
      boolean stuck = !steps.descend(lambda) && !opened;
      if (stuck && !(violation <= LOOSE_TOLERANCE && open(10 * violation))) {
        break;
      }
    }
    steps.writeTo(point);
    return false;
  }

  /** Opens the worst violator in each regime, by a step that is sure to lower the objective. */
  private boolean open(double margin) {
    steps.writeTo(point);
    slopes.evaluate(point);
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
      steps = new OpenJumps(loss, weights, damping, point);
    }
    return count > 0;
  }

  static double norm(double[] vector) {
    double squares = 0;
    for (double value : vector) {
      squares += value * value;
    }
    return Math.sqrt(squares);
  }
}
