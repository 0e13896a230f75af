package org.panelbreaks.views;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;

/**
 * Least squares, or 2SLS, from the products of a regression's columns. Moments are any series'
 * products with each column, so one factoring serves the outcome, a cluster's score and a flip.
 */
public final class TwoStage {
  private final Roles roles;
  private final int[] explanatory;
  private final int[] exogenous;
  private final Cholesky first;

  /** By explanatory column, its products with the orthonormalised instruments. */
  private final double[][] fitted;

  private final double[] curvature;
  private final Cholesky second;

  /**
   * Factors the row-major products.
   *
   * @param floors by column, the sum of squares below which what it adds is rounding error
   */
  public TwoStage(double[] products, Roles roles, double[] floors) {
    this.roles = roles;
    explanatory = roles.explanatory();
    exogenous = roles.exogenous();
    int size = explanatory.length;
    if (roles.instruments() == 0) {
      first = null;
      fitted = null;
      curvature = square(products, explanatory);
    } else {
      first =
          Cholesky.above(square(products, exogenous), exogenous.length, pick(floors, 0, exogenous));
      fitted = new double[size][];
      for (int a = 0; a < size; a++) {
        fitted[a] = pick(products, explanatory[a] * roles.size(), exogenous);
        first.forward(fitted[a]);
      }
      curvature = new double[size * size];
      Dots.addPairs(curvature, 0, fitted, exogenous.length);
    }
    second = Cholesky.above(curvature, size, pick(floors, 0, explanatory));
  }

  /** The part of all columns' products that concerns these. */
  double[] square(double[] products, int[] columns) {
    double[] square = new double[columns.length * columns.length];
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b < columns.length; b++) {
        square[a * columns.length + b] = products[columns[a] * roles.size() + columns[b]];
      }
    }
    return square;
  }

  private static double[] pick(double[] values, int offset, int[] places) {
    double[] picked = new double[places.length];
    for (int k = 0; k < picked.length; k++) {
      picked[k] = values[offset + places[k]];
    }
    return picked;
  }

  /** Whether one of the {@link Roles#slopes} is identified, given those before it. */
  public boolean identifies(int slope) {
    return second.keeps(roles.dummies() + slope);
  }

  /** Whether the slopes from this one on all are. */
  public boolean identifiesFrom(int slope) {
    return IntStream.range(slope, roles.slopes()).allMatch(this::identifies);
  }

  /** The instruments' factored products. */
  Cholesky instruments() {
    return first;
  }

  /** The number of moments beyond the coefficients. */
  int surplus() {
    return first == null ? 0 : first.rank() - second.rank();
  }

  /** A series' coefficients, by column: zero for one that has none or is not identified. */
  public double[] solve(double[] moments) {
    double[] score = pick(moments, 0, exogenous);
    if (first != null) {
      first.forward(score);
      double[] whitened = score;
      score = Arrays.stream(fitted).mapToDouble(x -> Lanes.dot(x, whitened, x.length)).toArray();
    }
    return byColumn(second.solve(score), explanatory);
  }

  /** The slopes and jumps among coefficients by column. */
  public double[] slopes(double[] byColumn) {
    return Arrays.copyOfRange(pick(byColumn, 0, explanatory), roles.dummies(), explanatory.length);
  }

  /** The weights by column that turn moments into one slope's estimate. */
  public double[] estimator(int slope) {
    return onMoments(second.solve(unit(slope)));
  }

  /**
   * The weights by column that turn moments into the root of what one slope lowers the loss by,
   * given those before it.
   */
  double[] whitener(int slope) {
    double[] weights = unit(slope);
    second.backward(weights);
    return onMoments(weights);
  }

  /** Whether a combination of the slopes has one value, where some of them do not. */
  public boolean determines(double[] combination, double[] floors) {
    int size = explanatory.length;
    for (int slope = 0; slope < roles.slopes(); slope++) {
      if (!identifies(slope)) {
        double[] direction = standIns(slope);
        direction[slope] = -1;
        double along = 0;
        double scale = 0;
        for (int j = 0; j < direction.length; j++) {
          int a = roles.dummies() + j;
          boolean matters =
              j == slope
                  || direction[j] * direction[j] * curvature[a * (size + 1)]
                      > floors[explanatory[roles.dummies() + slope]];
          along += matters ? direction[j] * combination[j] : 0;
          scale += matters ? Math.abs(direction[j] * combination[j]) : 0;
        }
        if (along * along > TileView.DEPENDENT * scale * scale) {
          return false;
        }
      }
    }
    return true;
  }

  /** For a slope that is not identified, the slopes of the others that reproduce its column. */
  double[] standIns(int slope) {
    int size = explanatory.length;
    int row = (roles.dummies() + slope) * size;
    return Arrays.copyOfRange(
        second.solve(Arrays.copyOfRange(curvature, row, row + size)), roles.dummies(), size);
  }

  private double[] unit(int slope) {
    double[] unit = new double[explanatory.length];
    unit[roles.dummies() + slope] = 1;
    return unit;
  }

  private double[] onMoments(double[] onScores) {
    if (first == null) {
      return byColumn(onScores, explanatory);
    }
    double[] weights = new double[exogenous.length];
    for (int a = 0; a < fitted.length; a++) {
      Lanes.add(weights, onScores[a], fitted[a], weights.length);
    }
    first.backward(weights);
    return byColumn(weights, exogenous);
  }

  private double[] byColumn(double[] values, int[] columns) {
    double[] spread = new double[roles.size()];
    for (int k = 0; k < columns.length; k++) {
      spread[columns[k]] = values[k];
    }
    return spread;
  }
}
