package org.panelbreaks.panel;

import org.panelbreaks.numerics.Run;

/** A long run of numbers that is read a block at a time, so that it need not be in memory. */
public interface Column {
  /** The values in a block, which together fit a core's cache. */
  int BLOCK = 1 << 15;

  int length();

  /** Copies up to {@link #BLOCK} values to the start of {@code into}. Safe from many threads. */
  void read(int from, int count, double[] into);

  /** Wraps the array without a copy. Columns that wrap the same array are equal. */
  static Column of(double[] values) {
    return new ArrayColumn(values);
  }

  /** Wraps the array without a copy. */
  static Column of(int[] values) {
    return new Column() {
      @Override
      public int length() {
        return values.length;
      }

      @Override
      public void read(int from, int count, double[] into) {
        for (int k = 0; k < count; k++) {
          into[k] = values[from + k];
        }
      }
    };
  }

  /** Hands over every block, on the run's threads and in no fixed order. */
  default void forEachBlock(Run run, Visitor visitor) {
    run.forRanges(
        length(),
        BLOCK,
        () -> {
          double[] values = new double[Math.min(BLOCK, length())];
          return (from, count) -> {
            read(from, count, values);
            visitor.visit(from, count, values);
          };
        });
  }

  /** All the values. */
  default double[] toArray(Run run) {
    double[] all = new double[length()];
    forEachBlock(run, (from, count, values) -> System.arraycopy(values, 0, all, from, count));
    return all;
  }

  /** Takes one block, whose first value is the column's value at {@code from}. */
  interface Visitor {
    void visit(int from, int count, double[] values);
  }
}
