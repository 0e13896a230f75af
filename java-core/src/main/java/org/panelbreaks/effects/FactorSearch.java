package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.effects.FactorRemoval.BlockMap;
import org.panelbreaks.numerics.Cholesky;

/**
 * Levenberg and Marquardt's descent on the factor model's GMM loss. The parameters are the entries
 * of A in {@link FactorRemoval}, and then the slopes.
 *
 * @param inverseWeight the factor of step two's covariance; null in step one, whose loss is that of
 *     the orthogonal removal, so that the anchor moves along
 */
record FactorSearch(FactorMoments moments, Cholesky inverseWeight) {
  /** A round figure. A descent that needs more is reported as not settled. */
  private static final int MOST_STEPS = 300;

  /** The share of the loss below which a gain ends the descent: a little above its rounding. */
  private static final double SETTLED = 1e-11;

  /** Conventional: the first step is nearly Gauss and Newton's. */
  private static final double FIRST_DAMPING = 1e-4;

  /** Above {@link Cholesky#TOLERANCE}, so that a damped step leaves out no parameter. */
  private static final double LEAST_DAMPING = 1e-10;

  /** A step so short that still gains nothing shows a minimum. */
  private static final double MOST_DAMPING = 1e10;

  /** Factors and slopes with their loss, and whether the descent ended there of itself. */
  record Point(FactorRemoval removal, double[] slopes, double loss, boolean settled) {}

  Point descend(FactorRemoval removal, double[] slopes) {
    Point point = at(removal, slopes);
    double damping = FIRST_DAMPING;
    for (int count = 0; count < MOST_STEPS && Double.isFinite(point.loss()); count++) {
      moments.data().run().checkCancelled();
      Step step = linearise(point);
      Point next = point;
      while (step.gain() > SETTLED * point.loss() && damping < MOST_DAMPING) {
        next = moved(point, step.change(damping));
        if (next.loss() < point.loss()) {
          damping = Math.max(damping / 10, LEAST_DAMPING);
          break;
        }
        damping *= 10;
      }
      if (!(next.loss() < (1 - SETTLED) * point.loss())) {
        return new Point(point.removal(), point.slopes(), point.loss(), true);
      }
      point = next;
    }
    return point;
  }

  Step linearise(Point point) {
    return new Step(inverseWeight, jacobian(point), values(point.removal(), point.slopes()));
  }

  /** The summed moments, which are the products with the factors removed. */
  double[] values(FactorRemoval removal, double[] slopes) {
    return removal.map().times(moments.at(slopes));
  }

  private double[][] jacobian(Point point) {
    double[] products = moments.at(point.slopes());
    List<BlockMap> slopes = point.removal().slopes();
    BlockMap map = point.removal().map();
    double[][] columns = new double[slopes.size() + point.slopes().length][];
    Arrays.setAll(
        columns,
        p ->
            p < slopes.size()
                ? slopes.get(p).times(products)
                : map.times(moments.ofRegressor(p - slopes.size())));
    return columns;
  }

  private Point moved(Point point, double[] change) {
    FactorRemoval removal = point.removal().moved(change);
    double[] slopeChange = Arrays.copyOfRange(change, removal.parameters(), change.length);
    return at(
        inverseWeight == null ? FactorRemoval.anchoredAt(moments, removal.factors()) : removal,
        Vectors.plus(point.slopes(), 1, slopeChange));
  }

  private Point at(FactorRemoval removal, double[] slopes) {
    double[] whitened = Step.whiten(inverseWeight, values(removal, slopes));
    return new Point(removal, slopes, Vectors.dot(whitened, whitened), false);
  }
}
