package org.panelbreaks.effects;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.effects.UnitValues.Dot;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/** The passes that sum {@link UnitValues} and their products over all units. */
record ColumnSums(UnitSource source, Run run) {
  /** A larger matrix is summed in bands of rows, so that each running block holds 16 MB at most. */
  private static final int MOST_ENTRIES = 1 << 21;

  /** Columns, and the ascending places of their products in a larger matrix. */
  record Placed(UnitValues[] columns, int[] places) implements Serializable {
    static Placed first(UnitValues[] columns) {
      return new Placed(columns, IntStream.range(0, columns.length).toArray());
    }
  }

  private interface Adder extends Serializable {
    void add(TileColumns tile, double[] sums);
  }

  private double[] sum(int size, Adder adder) {
    return source.sumBlocks(
        (block, inner) -> {
          TileColumns columns = new TileColumns();
          double[] sums = new double[size];
          for (Tile tile : block.tiles()) {
            inner.checkCancelled();
            adder.add(columns.at(tile), sums);
          }
          return sums;
        },
        run);
  }

  /** Sums each entry of a table, whose rows are equally long. */
  double[][] totals(int rows, int width, BiFunction<Integer, Integer, Dot> entry) {
    Dot[] dots = new Dot[rows * width];
    Arrays.setAll(dots, j -> entry.apply(j / width, j % width));
    double[] flat =
        sum(dots.length, (tile, sums) -> Arrays.setAll(sums, j -> sums[j] + dots[j].total(tile)));
    return Vectors.rows(flat, rows, width);
  }

  /** The clustered covariance of estimates, given each unit's influence on them. */
  double[] covariance(UnitValues[] influences, int units) {
    Influences sums =
        source.reduce(
            (block, inner) -> {
              Influences own = Influences.of(influences.length);
              TileColumns columns = new TileColumns();
              double[][] moves = new double[influences.length][Tile.WIDTH];
              for (Tile tile : block.tiles()) {
                for (int k = 0; k < moves.length; k++) {
                  influences[k].write(columns.at(tile), moves[k]);
                }
                own.accept(moves, tile.lanes());
              }
              return own;
            },
            Influences::combine,
            run);
    return sums.covariances(Vcov.CLUSTER, units)[0];
  }

  /** The columns' cross-products, row-major. */
  double[] gram(UnitValues[] columns) {
    return gram(List.of(Placed.first(columns)), columns.length, 0);
  }

  /** The cross-products of equally long lists of columns, stacked on each other. */
  double[] stacked(Stream<UnitValues[]> layers, int size) {
    return gram(layers.map(Placed::first).toList(), size, 0);
  }

  /** The sum of the groups' cross-products: its rows from {@code first} on, row-major. */
  double[] gram(List<Placed> groups, int size, int first) {
    double[] rows = new double[(size - first) * size];
    for (int next = first; next < size; next += MOST_ENTRIES / size) {
      int from = next;
      int to = Math.min(size, from + MOST_ENTRIES / size);
      double[] band =
          sum(
              (to - from) * size,
              (tile, sums) ->
                  groups.forEach(group -> new Band(group, tile, to).add(sums, from, size)));
      System.arraycopy(band, 0, rows, (from - first) * size, band.length);
    }
    for (int row = first; row < size; row++) {
      for (int column = row + 1; column < size; column++) {
        rows[(row - first) * size + column] = rows[(column - first) * size + row];
      }
    }
    return rows;
  }

  /** Those of a group's columns that one tile has, up to some place. */
  private static final class Band {
    private final double[][] columns;
    private final int[] places;
    private final int lanes;
    private int count;

    Band(Placed group, TileColumns tile, int to) {
      columns = new double[group.places().length][];
      places = new int[columns.length];
      lanes = tile.lanes();
      for (int c = 0; c < columns.length && group.places()[c] < to; c++) {
        columns[count] = tile.of(group.columns()[c]);
        places[count] = group.places()[c];
        count += columns[count] == null ? 0 : 1;
      }
    }

    /** Adds the products on and below the diagonal to rows of this size, which start at from. */
    void add(double[] sums, int from, int size) {
      for (int row = Indices.count(count, c -> places[c] < from); row < count; row += 2) {
        int end = Math.min(row + 2, count);
        double[][] others = padded(0, (end + 3) / 4 * 4);
        double[] products = new double[2 * others.length];
        Dots.addEach(products, padded(row, 2), others, lanes);
        for (int r = row; r < end; r++) {
          for (int c = 0; c <= r; c++) {
            sums[(places[r] - from) * size + places[c]] += products[(r - row) * others.length + c];
          }
        }
      }
    }

    /** Whole blocks sum every pair in one order, so that a repeated moment stays an exact copy. */
    private double[][] padded(int first, int length) {
      double[][] some = new double[length][];
      Arrays.setAll(some, k -> columns[Math.min(first + k, count - 1)]);
      return some;
    }
  }
}
