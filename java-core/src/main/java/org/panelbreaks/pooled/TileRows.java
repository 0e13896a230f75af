package org.panelbreaks.pooled;

import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.TileLanes;
import org.panelbreaks.numerics.Lanes;

/** Reads the weighted, centred equations that one group has in a tile. It serves one thread. */
final class TileRows {
  private final UsableRows rows;
  private final EquationLanes row;
  private CrossProducts sums;
  private TileLanes units;
  private int from;
  private int to;

  TileRows(Equations equations) {
    rows = equations.rows();
    row = new EquationLanes(equations, Math.min(Tile.WIDTH, rows.units()));
  }

  /** Turns to a group's units in a tile, and says whether they may have any equation. */
  boolean open(Tile tile, CrossProducts group) {
    sums = group;
    units = new TileLanes(tile, rows.of(tile), group.sample().lanes(tile), null);
    from = rows.periods();
    to = 0;
    for (int slot = 0; lanes() > 0 && slot < tile.slots(); slot++) {
      int t = rows.modelPeriod(tile.period(slot));
      if (t >= 0 && units.use().count(slot) > 0) {
        from = Math.min(from, t);
        to = t + 1;
      }
    }
    return from < to;
  }

  /** The first period that may have an equation. */
  int from() {
    return from;
  }

  /** One past the last. */
  int to() {
    return to;
  }

  int lanes() {
    return units.lanes().length;
  }

  /** Loads a period's equation, and says whether any of the units takes part. */
  boolean load(int t) {
    if (sums.count(t) == 0 || row.load(units, t) == 0) {
      return false;
    }
    row.standardise(sums.means(t));
    return true;
  }

  EquationLanes row() {
    return row;
  }

  /** Sets each lane to a combination of the loaded columns, from one of them on. */
  void combine(double[] weights, int first, double[] target) {
    Lanes.clear(target, lanes());
    Lanes.addSome(target, weights, row.columns(), first, lanes());
  }

  /** Moves each unit's value into the sum of its cluster, by that cluster's lane. */
  void fold(double[] byUnit, double[] byCluster) {
    if (lanes() == units.tile().lanes() && !sums.equations().schema().hasClusters()) {
      Lanes.add(byCluster, 1, byUnit, lanes());
    } else {
      for (int k = 0; k < lanes(); k++) {
        byCluster[units.tile().clusterLane(units.lanes()[k])] += byUnit[k];
      }
    }
    Lanes.clear(byUnit, lanes());
  }
}
