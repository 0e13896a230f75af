package org.panelbreaks.fused;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;

/**
 * Minimises loss + lambda * sum of w(t) |b(t) - b(t-1)|, with the Euclidean norm, starting from its
 * last solution.
 *
 * <p>It takes Newton steps on the jumps that are not zero, stops a step where a jump reaches zero,
 * and opens a jump where the optimality conditions fail. Jumps are exactly zero or not, so no
 * threshold decides what is a break.
 */
public final class FusedLasso {
  /** A round figure: within 1% of their penalties, the open jumps show which others will open. */
  static final double LOOSE_TOLERANCE = 1e-2;

  /** The share of its penalty by which a condition may fail: far finer than the path's grid. */
  private static final double TOLERANCE = 1e-9;

  /** The share of the mean curvature that keeps a step finite where a jump is not identified. */
  private static final double DAMPING = 1e-10;

  /** A round figure: the first two steps take most of the way from the last solution. */
  private static final int EARLY_LOOKS = 2;

  private final Shape shape;
  private final int periods;
  private final LanePoint point;
  private final OpenJumps open;
  private final ClosedJumps closed;
  private double lambda;

  /** Coefficients as the first period's values and the jumps after it. */
  public record Solution(double[] first, double[][] jumps) {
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
    shape = loss.shape();
    periods = loss.periods();
    double[] damping = new double[shape.breaking()];
    Arrays.setAll(damping, j -> DAMPING * loss.curvature(j));
    LaneForms forms = LaneForms.of(loss);
    point = new LanePoint(shape, periods);
    Lanes.copy(point.first, loss.fit(Partition.of(periods)).coefficients(0), shape.size());
    open = new OpenJumps(forms, weights, damping, point);
    open.read();
    closed = new ClosedJumps(forms, weights, point);
    lambda = closed.leastPenalty();
  }

  /** The last penalty solved for; at first, the smallest one that gives no break. */
  public double lambda() {
    return lambda;
  }

  public Partition partition() {
    return Partition.of(
        periods, IntStream.range(1, periods).filter(t -> point.lengths[t] > 0).toArray());
  }

  public Solution solution() {
    double[][] jumps = new double[periods][];
    for (int t = 0; t < periods; t++) {
      double[] jump = new double[shape.breaking()];
      if (point.lengths[t] > 0) {
        for (int j = 0; j < jump.length; j++) {
          jump[j] = point.values[j][t];
        }
      }
      jumps[t] = jump;
    }
    return new Solution(point.first.clone(), jumps);
  }

  /** Makes an earlier solution the next start. */
  public void startFrom(Solution solution) {
    Lanes.copy(point.first, solution.first(), shape.size());
    for (int j = 0; j < shape.breaking(); j++) {
      for (int t = 1; t < periods; t++) {
        point.values[j][t] = solution.jumps()[t][j];
      }
    }
    point.measureJumps(periods);
    open.read();
  }

  /** Solves at this penalty. Returns false if rounding keeps the optimality conditions unmet. */
  public boolean solve(double penalty) {
    lambda = penalty;
    // The first steps show most of the jumps to come, and opening them then saves converging twice.
    // A look costs a pass over all periods, so later ones wait until they can be trusted.
    double lookBelow = LOOSE_TOLERANCE;
    boolean wasStuck = false;
    for (int step = 0; step < 200 + 20 * periods; step++) {
      double violation = open.violation(lambda);
      boolean early = step > 0 && step <= EARLY_LOOKS && lookBelow > TOLERANCE;
      boolean opened = false;
      if (early || violation <= lookBelow) {
        opened = openViolators(early ? 0 : 10 * violation);
        lookBelow = opened ? LOOSE_TOLERANCE : TOLERANCE;
      }
      if (!opened && violation <= TOLERANCE) {
        return true;
      }
      boolean stuck = !open.descend(lambda) && !opened;
      if (stuck && wasStuck && !(violation <= LOOSE_TOLERANCE && openViolators(10 * violation))) {
        break;
      }
      // The next violation will allow for rounding, which may be all that is left.
      wasStuck = stuck;
    }
    open.write();
    return false;
  }

  private boolean openViolators(double margin) {
    open.write();
    boolean opened = closed.open(lambda, Math.max(margin, TOLERANCE));
    if (opened) {
      open.read();
    }
    return opened;
  }

  static double norm(double[] vector) {
    double squares = 0;
    for (double value : vector) {
      squares += value * value;
    }
    return Math.sqrt(squares);
  }
}
