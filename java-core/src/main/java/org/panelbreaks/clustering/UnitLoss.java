package org.panelbreaks.clustering;

import org.panelbreaks.numerics.Run;

/**
 * What it costs each of some units to be in a group, which is all that the search for groups knows
 * of a model. Units count from 0.
 *
 * @param <F> the groups' fits under this loss
 */
public interface UnitLoss<F extends GroupFits<F>> {
  int size();

  /** Fits for this many groups, all of them empty. */
  F fits(int groups, Run run);

  /** Roughly how many terms it takes to price every unit in one group. */
  double work();

  /** The same loss over some of the units, in rising order. */
  UnitLoss<F> subset(int[] units, Run run);
}
