package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;

/**
 * The one way from clusters' influences to a covariance. A cluster's influence is the move of the
 * estimates that is due to it: exact when it is left out, for the jackknife, or its score times the
 * inverse curvature, for the sandwich. A pass adds each cluster's in a lane, and merges the sums.
 *
 * <p>Products are kept within blocks of the estimates only, so that many variances need no square
 * matrix. An estimate that some cluster leaves undetermined has a covariance of NaN.
 */
public final class Influences implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[][] blocks;
  private final int[] offsets;
  private final double[] sums;

  private Influences(int[][] blocks, int[] offsets) {
    this.blocks = blocks;
    this.offsets = offsets;
    sums = new double[offsets[blocks.length]];
  }

  /** Empty sums for the whole covariance of this many estimates. */
  public static Influences of(int size) {
    return inBlocks(IntStream.range(0, size).toArray());
  }

  /** Empty sums for the covariance within each block, which lists its estimates' places. */
  public static Influences inBlocks(int[]... blocks) {
    int[] offsets = new int[blocks.length + 1];
    for (int b = 0; b < blocks.length; b++) {
      offsets[b + 1] = offsets[b] + blocks[b].length * blocks[b].length;
    }
    return new Influences(blocks, offsets);
  }

  /** Adds a cluster from each of the first lanes. There is an array of lanes for each estimate. */
  public void accept(double[][] moves, int lanes) {
    accept(moves, lanes, 0, blocks.length);
  }

  /** The same, for the blocks from one up to another. */
  public void accept(double[][] moves, int lanes, int from, int to) {
    for (int b = from; b < to; b++) {
      double[][] columns = new double[blocks[b].length][];
      for (int c = 0; c < columns.length; c++) {
        columns[c] = moves[blocks[b][c]];
      }
      Dots.addPairs(sums, offsets[b], columns, lanes);
    }
  }

  /** Marks the estimates that have no variance, such as those that rest on one cluster. */
  public void blank(boolean[] undetermined) {
    for (int b = 0; b < blocks.length; b++) {
      int side = blocks[b].length;
      for (int r = 0; r < side; r++) {
        for (int c = 0; undetermined[blocks[b][r]] && c < side; c++) {
          sums[offsets[b] + r * side + c] = Double.NaN;
          sums[offsets[b] + c * side + r] = Double.NaN;
        }
      }
    }
  }

  /** Takes in other clusters' sums, and returns these. */
  public Influences combine(Influences other) {
    Lanes.add(sums, 1, other.sums, sums.length);
    return this;
  }

  /**
   * Each block's row-major covariance: (G - 1) / G times the sums for the jackknife, and the plain
   * sums for the sandwich. One cluster gives NaN.
   */
  public double[][] covariances(Vcov kind, int clusters) {
    return scaled(clusters < 2 ? Double.NaN : kind == Vcov.JACKKNIFE ? 1 - 1.0 / clusters : 1);
  }

  /** Each block's sums times a factor, where the lanes held something else than clusters. */
  public double[][] scaled(double factor) {
    double[][] covariances = new double[blocks.length][];
    for (int b = 0; b < blocks.length; b++) {
      covariances[b] = Arrays.copyOfRange(sums, offsets[b], offsets[b + 1]);
      Lanes.scale(covariances[b], factor, covariances[b].length);
    }
    return covariances;
  }
}
