package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/**
 * {@link TileView#inLevels} of a tile's transformed columns and of some more series, a step at a
 * time from the last. Whole columns would not stay in a core's cache.
 */
final class BackwardLevels {
  private final ViewedTile on;
  private final List<double[][]> more;
  private final double[][] levels;
  private final double[][] carried;

  /** By column: room for an even step's values, an odd step's, and the carried ones. */
  private final double[][][] spares;

  BackwardLevels(ViewedTile on, List<double[][]> more) {
    this.on = on;
    this.more = more;
    levels = on.loss().rows(on.levels().length + more.size());
    carried = new double[levels.length][];
    Arrays.fill(carried, on.loss().zeros());
    spares = new double[levels.length][][];
    Arrays.setAll(spares, c -> on.loss().rows(3));
  }

  /** By column and lane. The next call overwrites them. */
  double[][] at(int s) {
    TileView tile = on.loss();
    int held = on.levels().length;
    for (int c = 0; c < levels.length; c++) {
      double[] values = c < held ? on.transformed(c, s, spares[c][s % 2]) : more.get(c - held)[s];
      Lanes.difference(levels[c], tile.own(s), values, tile.ahead(s), carried[c], tile.lanes());
      carried[c] = tile.carry(s, values, carried[c], spares[c][2]);
    }
    return levels;
  }
}
