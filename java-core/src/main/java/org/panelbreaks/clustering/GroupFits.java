package org.panelbreaks.clustering;

import org.panelbreaks.numerics.Rng;

/** Fits groups from their sums under a {@link UnitLoss}. An instance serves one thread. */
public interface GroupFits {
  /** Takes in a group's sums, and must do so again whenever they change. */
  void update(int group, double[] sums);

  /** The least total loss for the sums taken in. */
  double loss();

  /** Each group's best coefficients for the sums taken in, in new arrays. */
  double[][] coefficients();

  /** Coefficients that start a group from one unit's sums, which may be too few to fit alone. */
  double[] around(double[] sums, Rng rng);

  /** The share of a fit that one unit determines, times the size of its group. */
  double leverage();
}
