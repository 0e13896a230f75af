package org.panelbreaks.effects;

/** A one- and two-step GMM fit of the slopes. */
interface SlopeFit {
  /** The estimate after one step or two, with its robust or corrected covariance. */
  SlopeEstimate slopes(int steps);

  /** The test of the overidentifying restrictions, at step two. */
  ChiSquare hansen();

  /** The number of linearly independent moments. */
  int momentCount();

  /** The first-stage F of the least well predicted mix of regressors. */
  double strength();

  /** The data that were fitted. */
  Demeaned data();
}
