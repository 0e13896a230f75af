package org.panelbreaks.clustering;

import java.io.Serializable;

/** A {@link UnitLoss} over the units of one tile. */
public interface TileLoss extends Serializable {
  /** Adds a multiple of one unit's vector to a group's sums. */
  void add(double[] sums, double factor, int lane);

  /** Moves each unit whose two groups differ, between the groups' sums. A group of -1 is none. */
  void move(int[] from, int[] to, double[][] sums);

  /** Each unit's loss under each group's coefficients, by group and lane. */
  double[][] price(double[][] coefficients);
}
