package org.panelbreaks.numerics;

import java.util.Arrays;

/**
 * Sums the products of all pairs of columns over many blocks of rows.
 *
 * <p>The JIT vectorises no sum of doubles, since that would change its order. So each lane keeps a
 * sum of its own, which is an element-wise loop, and the lanes are added up once at the end.
 */
public final class LaneProducts {
  /** Beyond this many doubles the lanes leave the cache, and plain dot products are quicker. */
  private static final int MOST_ENTRIES = 1 << 17;

  /** Adding up and clearing the lanes costs about two blocks, which fewer do not repay. */
  private static final int FEWEST_BLOCKS = 4;

  private final int size;
  private final int first;
  private final double[][] pairs;

  /** The lanes that hold sums. The others hold leftovers, which spares clearing them. */
  private int used;

  /**
   * Makes room for blocks of up to {@code width} rows.
   *
   * @param first the columns before this one are zero
   * @param blocks how many blocks will go into one sum
   */
  public LaneProducts(int size, int first, int width, int blocks) {
    this.size = size;
    this.first = first;
    long count = (size - first) * (size - first + 1L) / 2;
    boolean pays = blocks >= FEWEST_BLOCKS && count * width <= MOST_ENTRIES;
    pairs = pays ? new double[(int) count][width] : null;
  }

  /** Adds the first n rows to a square matrix, which is complete only after {@link #flush}. */
  public void add(double[] sums, double[][] columns, int n) {
    if (pairs == null) {
      Dots.addPairs(sums, 0, columns, first, n);
      return;
    }
    for (int a = first, pair = 0; a < size; a++) {
      for (int b = first; b <= a; b++) {
        double[] lanes = pairs[pair++];
        if (used == 0) {
          Lanes.product(lanes, columns[a], columns[b], n);
        } else {
          Arrays.fill(lanes, used, Math.max(used, n), 0);
          Lanes.addProduct(lanes, columns[a], columns[b], n);
        }
      }
    }
    used = Math.max(used, n);
  }

  /** Moves what the lanes hold into the matrix, and starts them afresh. */
  public void flush(double[] sums) {
    for (int a = first, pair = 0; used > 0 && a < size; a++) {
      for (int b = first; b <= a; b++, pair++) {
        sums[a * size + b] += Lanes.sum(pairs[pair], 0, used);
        sums[b * size + a] = sums[a * size + b];
      }
    }
    used = 0;
  }
}
