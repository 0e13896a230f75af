package org.panelbreaks.numerics;

import java.util.Arrays;

/** The pairing of rows with columns that has the largest total, by the Hungarian method. */
public final class Assignment {
  private Assignment() {}

  /** Each row's column, for a square table of gains. */
  public static int[] best(long[][] gains) {
    int size = gains.length;
    long[] rowPrice = new long[size];
    long[] columnPrice = new long[size + 1];
    // Each new row enters at an extra column, from which an augmenting path is grown.
    int[] rowOf = new int[size + 1];
    Arrays.fill(rowOf, -1);
    for (int row = 0; row < size; row++) {
      rowOf[size] = row;
      int[] cameFrom = new int[size];
      long[] slack = new long[size];
      boolean[] reached = new boolean[size + 1];
      Arrays.fill(slack, Long.MAX_VALUE);
      int column = size;
      while (rowOf[column] >= 0) {
        reached[column] = true;
        int next = -1;
        for (int c = 0; c < size; c++) {
          long cost = -gains[rowOf[column]][c] - rowPrice[rowOf[column]] - columnPrice[c];
          if (!reached[c] && cost < slack[c]) {
            slack[c] = cost;
            cameFrom[c] = column;
          }
          next = !reached[c] && (next < 0 || slack[c] < slack[next]) ? c : next;
        }
        long step = slack[next];
        for (int c = 0; c <= size; c++) {
          if (reached[c]) {
            rowPrice[rowOf[c]] += step;
            columnPrice[c] -= step;
          } else {
            slack[c] -= step;
          }
        }
        column = next;
      }
      for (; column != size; column = cameFrom[column]) {
        rowOf[column] = rowOf[cameFrom[column]];
      }
    }
    int[] columnOf = new int[size];
    for (int column = 0; column < size; column++) {
      columnOf[rowOf[column]] = column;
    }
    return columnOf;
  }
}
