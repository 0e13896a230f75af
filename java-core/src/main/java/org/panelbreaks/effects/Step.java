package org.panelbreaks.effects;

import java.util.Arrays;
import org.panelbreaks.numerics.Cholesky;

/** One weighted least-squares step: the change d that minimises (m - G d)' W (m - G d). */
final class Step {
  private final Cholesky inverseWeight;
  private final double[][] jacobian;
  private final double[] moments;
  private final double[] normal;
  private final double[] gradient;
  private final Cholesky normalFactor;

  /**
   * Sets up the step.
   *
   * @param inverseWeight the factor of the inverse of W; null where W is the identity
   * @param jacobian the columns of G
   */
  Step(Cholesky inverseWeight, double[][] jacobian, double[] moments) {
    this.inverseWeight = inverseWeight;
    this.moments = whiten(inverseWeight, moments);
    this.jacobian = new double[jacobian.length][];
    Arrays.setAll(this.jacobian, k -> whiten(inverseWeight, jacobian[k]));
    normal = Vectors.gram(this.jacobian);
    gradient = new double[jacobian.length];
    Arrays.setAll(gradient, k -> Vectors.dot(this.jacobian[k], this.moments));
    normalFactor = new Cholesky(normal, jacobian.length);
  }

  /** A vector whose squared length is v' W v. */
  static double[] whiten(Cholesky inverseWeight, double[] vector) {
    if (inverseWeight == null) {
      return vector;
    }
    double[] whitened = vector.clone();
    inverseWeight.forward(whitened);
    return whitened;
  }

  /** The whitened columns of G, and then the whitened moments. */
  double[][] whitened() {
    double[][] columns = Arrays.copyOf(jacobian, jacobian.length + 1);
    columns[jacobian.length] = moments;
    return columns;
  }

  /** Whether a parameter is determined, given those before it. */
  boolean identifies(int parameter) {
    return normalFactor.keeps(parameter);
  }

  double[] change() {
    return normalFactor.solve(gradient);
  }

  /** A shorter change, with Marquardt's damping. */
  double[] change(double damping) {
    double[] damped = normal.clone();
    for (int k = 0; k < gradient.length; k++) {
      damped[k * gradient.length + k] *= 1 + damping;
    }
    return new Cholesky(damped, gradient.length).solve(gradient);
  }

  double lossBefore() {
    return Vectors.dot(moments, moments);
  }

  /** The fall in the loss that the change brings. */
  double gain() {
    return normalFactor.inverseForm(gradient);
  }

  double lossAfter() {
    return Math.max(0, lossBefore() - gain());
  }

  /** The matrix G' W G. */
  double[] normal() {
    return normal;
  }

  /** The inverse of G' W G. */
  double[] bread() {
    return normalFactor.inverse();
  }

  /** The rows of the matrix that turns moments into the change. */
  double[][] influence() {
    double[] bread = bread();
    double[][] rows = new double[jacobian.length][moments.length];
    for (int a = 0; a < rows.length; a++) {
      for (int b = 0; b < rows.length; b++) {
        Vectors.addTo(rows[a], bread[a * rows.length + b], jacobian[b]);
      }
      if (inverseWeight != null) {
        inverseWeight.backward(rows[a]);
      }
    }
    return rows;
  }

  /** The covariance of the estimate, where the moments have this one. */
  double[] sandwich(double[] covariance) {
    double[][] influence = influence();
    int size = influence.length;
    double[] sandwich = new double[size * size];
    for (int a = 0; a < size; a++) {
      double[] product = Vectors.times(covariance, influence[a]);
      for (int b = 0; b <= a; b++) {
        sandwich[a * size + b] = Vectors.dot(product, influence[b]);
        sandwich[b * size + a] = sandwich[a * size + b];
      }
    }
    return sandwich;
  }

  /**
   * Windmeijer's covariance of a second step: V2 + D V2 + V2 D' + D V1 D'.
   *
   * @param first V1, the first step's covariance
   * @param covarianceSlopes for each parameter, minus the slope of the moments' covariance at step
   *     one, times the weighted moments at step two
   */
  double[] windmeijer(double[] first, double[][] covarianceSlopes) {
    int size = jacobian.length;
    double[][] influence = influence();
    double[][] drift = new double[size][size];
    for (int a = 0; a < size; a++) {
      for (int k = 0; k < size; k++) {
        drift[a][k] = Vectors.dot(influence[a], covarianceSlopes[k]);
      }
    }
    double[] plain = bread();
    double[] corrected = new double[size * size];
    for (int a = 0; a < size; a++) {
      double[] driftFirst = Vectors.times(first, drift[a]);
      for (int b = 0; b <= a; b++) {
        corrected[a * size + b] =
            plain[a * size + b]
                + Vectors.dot(drift[a], 0, plain, b * size, size)
                + Vectors.dot(drift[b], 0, plain, a * size, size)
                + Vectors.dot(driftFirst, drift[b]);
        corrected[b * size + a] = corrected[a * size + b];
      }
    }
    return corrected;
  }
}
