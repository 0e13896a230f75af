package org.panelbreaks.fused;

/** Checks the {@link FusedLasso}'s jumps that are zero, and opens those that should not be. */
final class ClosedJumps {
  private final LaneForms forms;
  private final double[] weights;
  private final LanePoint point;
  private final int breaking;
  private final Slopes slopes;
  private final double[] pulls;
  private final int[] chosen;

  /** By two coefficients and period: half the second derivative by that period's jump. */
  private final double[][][] curvatures;

  /** Works on a point with one form for each period. */
  ClosedJumps(LaneForms forms, double[] weights, LanePoint point) {
    this.forms = forms;
    this.weights = weights;
    this.point = point;
    breaking = forms.shape.breaking();
    slopes = new Slopes(forms);
    pulls = new double[forms.count];
    chosen = new int[forms.count];
    curvatures = new double[breaking][breaking][];
    for (int a = 0; a < breaking; a++) {
      for (int b = 0; b <= a; b++) {
        curvatures[a][b] = curvatures(a, b);
        curvatures[b][a] = curvatures[a][b];
      }
    }
  }

  private double[] curvatures(int a, int b) {
    double[][][] q = forms.entries;
    double[] byPeriod = new double[forms.count];
    double later = 0;
    for (int t = forms.count - 1; t >= 0; t--) {
      later += q[breaking + a][breaking + b][t];
      byPeriod[t] = q[a][b][t] + q[a][breaking + b][t] + q[breaking + a][b][t] + later;
    }
    return byPeriod;
  }

  /** The smallest penalty that keeps a point with no jump as it is. */
  double leastPenalty() {
    measurePulls();
    slopes.measureRounding(point);
    double penalty = 0;
    for (int t = 1; t < forms.count; t++) {
      penalty = Math.max(penalty, (pulls[t] - slopes.rounding[t]) / weights[t]);
    }
    return penalty;
  }

  /**
   * Opens the worst violator in each regime, by a step that is sure to lower the objective.
   *
   * @param margin the share of its penalty by which a jump's slope must exceed it
   * @return whether any was opened
   */
  boolean open(double lambda, double margin) {
    measurePulls();
    int count = chooseViolators(lambda, 1 + margin);
    for (int c = 0; c < count; c++) {
      int t = chosen[c];
      double length = (pulls[t] - lambda * weights[t]) * pulls[t] / curvatureAlongSlope(t) / count;
      for (int j = 0; j < breaking; j++) {
        point.values[j][t] = -length * slopes.ofJump[j][t];
      }
    }
    if (count > 0) {
      point.measureJumps(forms.count);
    }
    return count > 0;
  }

  /** Sets the norm of the loss's derivative by each period's jump. */
  private void measurePulls() {
    slopes.evaluate(point);
    LanePoint.norms(pulls, slopes.ofJump, breaking, forms.count);
  }

  private int chooseViolators(double lambda, double floor) {
    int count = 0;
    double worst = floor;
    boolean roundingIsKnown = false;
    for (int t = 1; t < forms.count; t++) {
      if (point.lengths[t] > 0) {
        worst = floor;
      } else if (pulls[t] > worst * lambda * weights[t]) {
        if (!roundingIsKnown) {
          slopes.measureRounding(point);
          roundingIsKnown = true;
        }
        double ratio = (pulls[t] - slopes.rounding[t]) / (lambda * weights[t]);
        if (ratio > worst) {
          boolean firstOfRegime = worst == floor;
          count += firstOfRegime ? 1 : 0;
          chosen[count - 1] = t;
          worst = ratio;
        }
      }
    }
    return count;
  }

  private double curvatureAlongSlope(int t) {
    double sum = 0;
    for (int a = 0; a < breaking; a++) {
      for (int b = 0; b < breaking; b++) {
        sum += curvatures[a][b][t] * slopes.ofJump[a][t] * slopes.ofJump[b][t];
      }
    }
    return 2 * sum;
  }
}
