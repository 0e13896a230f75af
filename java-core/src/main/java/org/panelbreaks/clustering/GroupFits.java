package org.panelbreaks.clustering;

import org.panelbreaks.numerics.Rng;

/**
 * Each group's fit under a {@link UnitLoss}, kept up as units come and go. An instance serves one
 * thread.
 *
 * @param <F> its own type
 */
public interface GroupFits<F extends GroupFits<F>> {
  /** Empties every group. */
  void clear();

  /** Moves every unit whose two groups differ. A negative group is none. */
  void move(int[] from, int[] to);

  void move(int unit, int from, int to);

  /** The least total loss of the groups as they stand. */
  double loss();

  /** Fits every group as it stands. */
  void fit();

  /** Writes each unit's loss, by group and unit, under some fits that may come from other units. */
  void price(F fitted, double[][] costs);

  /** Each unit's loss under a fit to one unit alone. */
  double[] costsAround(int unit, Rng rng);

  /** The share of a fit that one unit determines, times the size of its group. */
  double leverage();
}
