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
    return sandwich(influence(), covariance);
  }

  /**
   * Windmeijer's covariance of a second step, V2 + D V2 + V2 D' + D V1 D'. It is computed as the
   * sandwich of this step's influence plus D times the first's, which is the same for linear
   * moments and cannot turn negative for others.
   *
   * @param covariance the moments' covariance at step one
   * @param covarianceSlopes for each parameter, minus the slope of that covariance, times the
   *     weighted moments at step two
   */
  double[] windmeijer(Step first, double[] covariance, double[][] covarianceSlopes) {
    double[][] own = influence();
    double[][] ofFirst = first.influence();
    double[][] total = new double[own.length][];
    for (int a = 0; a < own.length; a++) {
      total[a] = own[a].clone();
      for (int k = 0; k < own.length; k++) {
        Vectors.addTo(total[a], Vectors.dot(own[a], covarianceSlopes[k]), ofFirst[k]);
      }
    }
    return sandwich(total, covariance);
  }

  private static double[] sandwich(double[][] influence, double[] covariance) {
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
}
