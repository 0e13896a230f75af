package org.panelbreaks.clustering;

import org.panelbreaks.data.Kept;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/**
 * What it costs a unit to be in a group, which is all that the search for groups knows of a model.
 * Each unit adds a vector to its group's sums, the sums give the group's coefficients, and those
 * price every unit. What the sums and coefficients mean is the loss's own affair.
 */
public interface UnitLoss {
  UnitSource source();

  /** The units that take part, as one group. */
  UnitGroups everyone();

  /** That group's sums. The array is shared. */
  double[] total();

  /** Each tile's part, for a pass to hold. */
  Kept<? extends TileLoss> tiles();

  /** The tiles' parts made ready for many uses, by several threads at once. */
  Kept<? extends TileLoss> heldTiles();

  /** What fits this many groups. */
  GroupFits fits(int groups);

  /** Roughly how many terms it takes to price every unit in one group. */
  double work();

  /** The same loss over a random sample of so many of its units. */
  UnitLoss screened(int units, long seed, Run run);
}
