package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rank;

/**
 * An orthonormal basis of one unit's columns, built one column at a time by Gram-Schmidt. A column
 * that depends on earlier ones, by the rule of {@link Rank}, is skipped. Each vector knows the rows
 * outside which it is zero, so columns that are split by regime cost no more than whole ones.
 */
final class Basis implements Serializable {
  private static final long serialVersionUID = 1;

  /** Less than this share of a column's length is rounding: 1e-16, with room for poor scaling. */
  static final double TOLERANCE = 1e-9;

  /** Above this share of its length, one pass leaves a column orthogonal to 20 rounding errors. */
  private static final double SECOND_PASS_BELOW = 0.05;

  /** A column with a smaller part in a dependence has none but for rounding. A round figure. */
  private static final double INVOLVED_SHARE = 1e-6;

  private final List<WorkColumn> vectors = new ArrayList<>();
  private final List<Offer> offers = new ArrayList<>();

  /**
   * A column as offered.
   *
   * @param spread its length about its mean
   * @param rest its length given the earlier columns
   * @param vector the one that it gave, or -1
   */
  private record Offer(double length, double spread, double rest, double[] coordinates, int vector)
      implements Serializable {}

  static Basis of(double[][] columns) {
    Basis basis = new Basis();
    for (double[] column : columns) {
      basis.add(column);
    }
    return basis;
  }

  /** A basis to go on with, which leaves this one as it is. */
  Basis copy() {
    Basis copy = new Basis();
    copy.vectors.addAll(vectors);
    copy.offers.addAll(offers);
    return copy;
  }

  /** Offers the whole of a column. */
  boolean add(double[] values) {
    return add(WorkColumn.copyOf(values));
  }

  /** Offers a column, which it takes over, and says whether it was independent. */
  boolean add(WorkColumn column) {
    return add(column, 0);
  }

  /** Offers a column that counts only if its new part is longer than {@code noise}. */
  boolean add(WorkColumn column, double noise) {
    double length = column.length();
    double spread = column.spread(length);
    double[] coordinates = new double[rank() + 1];
    double rest = orthogonalise(column, length, coordinates);
    boolean independent =
        rest > Math.max(TOLERANCE * length, noise)
            && (Rank.isClear(rest, length)
                || Rank.keeps(rest, spread, Rank.noise(length, spread) + noiseOf(coordinates)));
    offers.add(new Offer(length, spread, rest, coordinates, independent ? rank() : -1));
    if (independent) {
      coordinates[rank()] = rest;
      column.scale(1 / rest);
      vectors.add(column);
    }
    return independent;
  }

  /** The errors of storage in the combination of offered columns that has these coordinates. */
  private double noiseOf(double[] coordinates) {
    double[] coefficients = coefficients(coordinates);
    double noise = 0;
    for (int k = 0; k < coefficients.length; k++) {
      noise +=
          Math.abs(coefficients[k]) * Rank.noise(offers.get(k).length(), offers.get(k).spread());
    }
    return noise;
  }

  int rank() {
    return vectors.size();
  }

  double[] vector(int index) {
    return vectors.get(index).values();
  }

  /** Replaces the column by its residual, and returns its coordinates in the basis. */
  double[] remove(WorkColumn column) {
    double[] coordinates = new double[rank()];
    subtractProjection(column, coordinates);
    return coordinates;
  }

  /** Takes over a column and leaves its residual: exactly zero where it is only rounding. */
  WorkColumn residual(WorkColumn column) {
    double length = column.length();
    if (orthogonalise(column, length, new double[rank()]) <= TOLERANCE * length) {
      column.scale(0);
    }
    return column;
  }

  /** The residual scaled to length one, or null where the fit is exact. */
  double[] unitResidual(WorkColumn column) {
    double length = residual(column).length();
    if (length == 0) {
      return null;
    }
    column.scale(1 / length);
    return column.values();
  }

  /** The part of a column that the basis spans, as a new column. */
  WorkColumn projection(WorkColumn column) {
    WorkColumn residual = column.copy();
    remove(residual);
    WorkColumn projection = column.copy();
    projection.addMultiple(-1, residual);
    return projection;
  }

  /** The least-squares coefficients of the offered columns, with zero for a skipped one. */
  double[] coefficients(double[] coordinates) {
    double[] rest = coordinates.clone();
    double[] coefficients = new double[offers.size()];
    for (int j = offers.size() - 1; j >= 0; j--) {
      Offer offer = offers.get(j);
      if (offer.vector() >= 0 && offer.vector() < rest.length) {
        coefficients[j] = rest[offer.vector()] / offer.coordinates()[offer.vector()];
        for (int v = 0; v < offer.vector(); v++) {
          rest[v] -= coefficients[j] * offer.coordinates()[v];
        }
      }
    }
    return coefficients;
  }

  /** The vector whose product with an outcome is an offered column's coefficient. */
  WorkColumn dual(int offered) {
    double[] coordinates = new double[rank()];
    WorkColumn dual = WorkColumn.of(new double[vector(0).length]);
    for (int j = offered; j < offers.size(); j++) {
      Offer offer = offers.get(j);
      int v = offer.vector();
      if (v >= 0) {
        double product = (j == offered ? 1 : 0) - Lanes.dot(offer.coordinates(), coordinates, v);
        coordinates[v] = product / offer.rest();
        dual.addMultiple(coordinates[v], vectors.get(v));
      }
    }
    return dual;
  }

  /** By row, one less its leverage. Their sum is the residual degrees of freedom. */
  double[] freedom(int rows) {
    double[] freedom = new double[rows];
    Arrays.fill(freedom, 1);
    vectors.forEach(
        vector -> Lanes.subtractProduct(freedom, vector.values(), vector.values(), rows));
    return freedom;
  }

  /** Marks the offered columns with no unique coefficient: the skipped, and what they repeat. */
  boolean[] ambiguous() {
    boolean[] ambiguous = new boolean[offers.size()];
    for (int j = 0; j < ambiguous.length; j++) {
      Offer skipped = offers.get(j);
      if (skipped.vector() < 0) {
        ambiguous[j] = true;
        double[] weights = coefficients(skipped.coordinates());
        for (int k = 0; k < j; k++) {
          // Noise in the skipped column also has weights, but they explain less than it leaves.
          ambiguous[k] |=
              Math.abs(weights[k]) * offers.get(k).length() > INVOLVED_SHARE * skipped.length()
                  && Math.abs(weights[k]) * offers.get(k).rest() > skipped.rest();
        }
      }
    }
    return ambiguous;
  }

  /** Returns the length that is left. A second pass mends what cancellation spoils in the first. */
  private double orthogonalise(WorkColumn column, double length, double[] coordinates) {
    subtractProjection(column, coordinates);
    double rest = column.length();
    if (rest >= SECOND_PASS_BELOW * length) {
      return rest;
    }
    subtractProjection(column, coordinates);
    return column.length();
  }

  private void subtractProjection(WorkColumn column, double[] coordinates) {
    for (int v = 0; v < vectors.size(); v++) {
      double product = column.dot(vectors.get(v));
      if (product != 0) {
        column.addMultiple(-product, vectors.get(v));
        coordinates[v] += product;
      }
    }
  }
}
