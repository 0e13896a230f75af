package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Lanes;

/** Which cells of a tile take part in a {@link ViewLoss}, by step and lane, and their weights. */
final class TileCells {
  /** No array of zeros is ever changed. */
  final double[] zeros;

  /** By lane, the units' own weights. */
  final double[] ofUnits;

  final TileUse use;

  private final Tile tile;
  private final Field given;
  private final int[] slots;
  private final int[][] holes;
  private final double[][] absent;
  private final double[][] weights;
  private final Scratch scratch;

  /** The steps are these slots of the tile. */
  TileCells(ViewLoss loss, Tile tile, int[] slots, Scratch scratch) {
    this.tile = tile;
    this.slots = slots;
    this.scratch = scratch;
    zeros = new double[tile.lanes()];
    use = loss.rows().of(tile);
    given = loss.rows().needs().weights();
    ofUnits =
        loss.unitWeights() == null ? tile.at(Field.INTERCEPT, 0) : loss.unitWeights().of(tile);
    holes = new int[slots.length][];
    Arrays.setAll(holes, s -> use.unused(slots[s]));
    absent = new double[slots.length][];
    weights = new double[slots.length][];
  }

  /** Whether the user gave the cells weights of their own. */
  boolean areWeighted() {
    return given != null;
  }

  /** The lanes that take no part in a step. */
  int[] holes(int s) {
    return holes[s];
  }

  boolean isWhole(int s) {
    return holes[s].length == 0;
  }

  boolean has(int s, int lane) {
    return use.uses(slots[s], lane);
  }

  void setHoles(int s, double[] values, double value) {
    for (int lane : holes[s]) {
      values[lane] = value;
    }
  }

  /**
   * This step's values, and the carried ones in the lanes that it lacks: in the spare if need be.
   */
  double[] carry(int s, double[] values, double[] carried, double[] spare) {
    if (isWhole(s)) {
      return values;
    }
    if (absent[s] == null) {
      absent[s] = scratch.row();
      Lanes.clear(absent[s], zeros.length);
      setHoles(s, absent[s], 1);
    }
    Lanes.plusProduct(spare, values, absent[s], carried, zeros.length);
    return spare;
  }

  /** Each cell's weight, the unit's own included; zero where it takes no part. */
  double[] weights(int s) {
    if (given == null && isWhole(s)) {
      return ofUnits;
    }
    if (weights[s] == null) {
      weights[s] = scratch.row();
      Lanes.copy(weights[s], ofUnits, zeros.length);
      if (given != null) {
        Lanes.multiply(weights[s], tile.at(given, slots[s]), zeros.length);
      }
      setHoles(s, weights[s], 0);
    }
    return weights[s];
  }

  /** The step after the last one that is some unit's first from this step on. */
  int afterOpenings(int from) {
    int[] waiting = from < holes.length ? holes[from].clone() : new int[0];
    int end = Math.min(holes.length, from + 1);
    for (int s = end, count = waiting.length; count > 0 && s < holes.length; s++) {
      int left = 0;
      for (int k = 0; k < count; k++) {
        waiting[left] = waiting[k];
        left += has(s, waiting[k]) ? 0 : 1;
      }
      end = left < count ? s + 1 : end;
      count = left;
    }
    return end;
  }
}
