package org.panelbreaks.bai;

import java.util.function.IntToDoubleFunction;
import org.panelbreaks.data.Kept;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.search.Partition;

/**
 * The regressors' products, from which the normal equations at any dates follow with no pass over
 * the data. A stretch runs from one period to just before another.
 */
interface StretchSums {
  /**
   * An outcome's sums.
   *
   * @param scores its products with the regressors, by entry and by bundle of clusters
   * @param squares what {@link #square} reads, which flipping clusters does not change
   */
  record OfOutcome(double[][] scores, double[] squares) {}

  /** Takes one pass. With null bundles, there is one. */
  OfOutcome of(Kept<double[][]> outcome, SignFlips.Bundles bundles);

  /** The part of two regressors' product that is the stretch's own. */
  double own(int from, int to, int f, int g);

  /** A regressor's product with the outcome in a stretch, from the outcome's entries. */
  double score(IntToDoubleFunction entries, int from, int to, int f);

  /** The stretch's share of the outcome's sum of squares. Shares add up over any regimes. */
  double square(double[] squares, int from, int to);

  /** Whether effects span the regimes, so that the regimes' own products are not the whole. */
  boolean ties();

  /** The product of two regressors, each from the start of its own regime on. */
  double product(Partition dates, int regime, int f, int otherRegime, int g);
}
