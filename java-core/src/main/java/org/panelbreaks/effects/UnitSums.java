package org.panelbreaks.effects;

import java.util.List;
import java.util.function.Supplier;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/** Sums over units, in fixed blocks that are merged in order, so that threads change nothing. */
final class UnitSums {
  private static final int BLOCK_UNITS = 1024;
  private static final int MOST_BLOCKS = 64;
  private static final long ALL_BLOCKS_DOUBLES = 1 << 24;

  private UnitSums() {}

  /** Adds some units' share to the totals. */
  interface Part {
    void add(Chunk units, double[] totals);
  }

  /** Writes some units' values of each column. */
  interface Columns {
    void fill(Chunk units, double[][] into);
  }

  /** Sums a vector of this size. Each block gets a part of its own, which may hold buffers. */
  static double[] sum(int units, int size, Supplier<Part> parts, Run run) {
    long affordable = Math.max(2, ALL_BLOCKS_DOUBLES / Math.max(1, size));
    int blocks = (int) Math.min(Math.min(MOST_BLOCKS, affordable), units / BLOCK_UNITS + 1);
    List<double[]> shares =
        run.map(
            blocks,
            block -> {
              Part part = parts.get();
              Chunk chunk = new Chunk();
              double[] share = new double[size];
              int end = (int) ((block + 1L) * units / blocks);
              for (int from = (int) ((long) block * units / blocks);
                  from < end;
                  from += Chunk.WIDTH) {
                run.checkCancelled();
                part.add(chunk.select(from, Math.min(Chunk.WIDTH, end - from)), share);
              }
              return share;
            });
    double[] totals = shares.get(0);
    for (double[] share : shares.subList(1, blocks)) {
      Vectors.addTo(totals, 1, share);
    }
    return totals;
  }

  /** The columns' cross-products, row-major. */
  static double[] gram(int units, int size, Supplier<Columns> columns, Run run) {
    return lastRows(units, size, 0, columns, run);
  }

  /** The rows of the cross-products from {@code first} on, row-major. */
  static double[] lastRows(int units, int size, int first, Supplier<Columns> columns, Run run) {
    // Spare columns of zeros let every tile be whole.
    int width = size + 4;
    int rows = size - first;
    Supplier<Part> parts =
        () -> {
          Columns source = columns.get();
          double[][] chunk = new double[width][Chunk.WIDTH];
          return (some, totals) -> {
            source.fill(some, chunk);
            for (int row = first; row < size; row += 2) {
              for (int column = 0; column <= row + 1; column += 4) {
                addTile(chunk, some.length(), row, column, totals, (row - first) * width + column);
              }
            }
          };
        };
    double[] lower = sum(units, (rows + 1) * width, parts, run);
    double[] full = new double[rows * size];
    for (int row = first; row < size; row++) {
      for (int column = 0; column < size; column++) {
        full[(row - first) * size + column] =
            lower[(Math.max(row, column) - first) * width + Math.min(row, column)];
      }
    }
    return full;
  }

  /** The cross-products of whole columns. */
  static double[] gram(ByUnit[] columns, int units, Run run) {
    Columns copy =
        (some, into) -> {
          for (int c = 0; c < columns.length; c++) {
            Lanes.copy(into[c], some.of(columns[c]), some.length());
          }
        };
    return gram(units, columns.length, () -> copy, run);
  }

  /** Two rows by four columns at once: eight independent sums keep the processor busy. */
  private static void addTile(
      double[][] chunk, int length, int row, int column, double[] totals, int at) {
    double[] upper = chunk[row];
    double[] lower = chunk[row + 1];
    double[] c0 = chunk[column];
    double[] c1 = chunk[column + 1];
    double[] c2 = chunk[column + 2];
    double[] c3 = chunk[column + 3];
    double u0 = 0;
    double u1 = 0;
    double u2 = 0;
    double u3 = 0;
    double l0 = 0;
    double l1 = 0;
    double l2 = 0;
    double l3 = 0;
    for (int i = 0; i < length; i++) {
      u0 += upper[i] * c0[i];
      u1 += upper[i] * c1[i];
      u2 += upper[i] * c2[i];
      u3 += upper[i] * c3[i];
      l0 += lower[i] * c0[i];
      l1 += lower[i] * c1[i];
      l2 += lower[i] * c2[i];
      l3 += lower[i] * c3[i];
    }
    int below = at + chunk.length;
    totals[at] += u0;
    totals[at + 1] += u1;
    totals[at + 2] += u2;
    totals[at + 3] += u3;
    totals[below] += l0;
    totals[below + 1] += l1;
    totals[below + 2] += l2;
    totals[below + 3] += l3;
  }
}
