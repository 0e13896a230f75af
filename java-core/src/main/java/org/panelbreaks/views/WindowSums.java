package org.panelbreaks.views;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;

/**
 * The products of a break's columns where they hold for a window of periods only. Such a column is
 * the difference of two steps, so all its other sums follow from {@link StepSums}.
 */
final class WindowSums implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] widths;
  private final int size;

  /** By width and first period, the lower triangle; until {@link #finish}, its change. */
  private final double[][][] products;

  WindowSums(int[] widths, int size, int periods) {
    this.widths = widths;
    this.size = size;
    products = new double[widths.length][periods + 1][size * size];
  }

  /** The widths 1, 2, 3, 4, 6, 8, 12 and so on that leave this many periods in every regime. */
  static int[] widths(int periods, int minLength) {
    return IntStream.iterate(
            1,
            width -> width <= periods - 2 * minLength,
            width -> width + Math.max(1, Integer.highestOneBit(width) / 2))
        .filter(width -> width >= minLength)
        .toArray();
  }

  void add(TileView tile, StepTails.History[] history) {
    int steps = tile.steps();
    int[][] latest = new int[steps][tile.lanes()];
    double[][] across = new double[steps][];
    for (int s = 0; s < steps; s++) {
      Arrays.fill(latest[s], s);
      for (int lane : tile.holes(s)) {
        latest[s][lane] = s == 0 ? -1 : latest[s - 1][lane];
      }
      double[][] closing = history[s].closing();
      double[][] next = history[s].next();
      double[] oneWay = new double[size * size];
      Dots.addEach(oneWay, closing, next, tile.lanes());
      across[s] = Grids.plusTranspose(oneWay, size);
    }
    double[][] scratch = new double[size][tile.lanes()];
    for (int w = 0; w < widths.length; w++) {
      // A run of first periods cuts the same steps out of this tile.
      for (int start = 0, next = 0; tile.stepFrom(start) < steps; start = next) {
        int from = tile.stepFrom(start);
        int to = tile.stepFrom(start + widths[w]);
        next =
            Math.min(
                    tile.period(from), to < steps ? tile.period(to) - widths[w] : Integer.MAX_VALUE)
                + 1;
        if (to > from) {
          double[] value = window(history, from, to, scratch);
          Lanes.add(value, -1, across[to - 1], value.length);
          closeEarlier(value, history, tile.holes(to - 1), latest[to - 1], from);
          Lanes.add(products[w][start], 1, value, value.length);
          Lanes.add(products[w][next], -1, value, value.length);
        }
      }
    }
  }

  /** The window's own terms of F'F, less what the units' series explain. */
  private double[] window(StepTails.History[] history, int from, int to, double[][] scratch) {
    StepTails.History first = history[from];
    StepTails.History after = to < history.length ? history[to] : null;
    double[] value = new double[size * size];
    int lanes = scratch[0].length;
    for (int k = 0; k < first.onBasis().length; k++) {
      double[][] inside = first.onBasis()[k];
      for (int a = 0; after != null && a < size; a++) {
        Lanes.combine(scratch[a], 1, inside[a], -1, after.onBasis()[k][a], lanes);
      }
      Dots.addPairs(value, 0, after == null ? inside : scratch, lanes);
    }
    for (int e = 0; e < value.length; e++) {
      value[e] = first.among()[e] - (after == null ? 0 : after.among()[e]) - value[e];
    }
    return value;
  }

  /** Cuts the tie to the row after the window, for units whose last row in it comes early. */
  private void closeEarlier(
      double[] value, StepTails.History[] history, int[] holes, int[] latest, int from) {
    for (int lane : holes) {
      if (latest[lane] >= from) {
        double[][] closing = history[latest[lane]].closing();
        double[][] next = history[latest[lane]].next();
        for (int a = 0; a < size; a++) {
          for (int b = 0; b <= a; b++) {
            value[a * size + b] -=
                closing[a][lane] * next[b][lane] + next[a][lane] * closing[b][lane];
          }
        }
      }
    }
  }

  WindowSums merge(WindowSums other) {
    for (int w = 0; w < widths.length; w++) {
      for (int t = 0; t < products[w].length; t++) {
        Lanes.add(products[w][t], 1, other.products[w][t], size * size);
      }
    }
    return this;
  }

  WindowSums finish() {
    for (double[][] ofWidth : products) {
      for (int t = 1; t < ofWidth.length; t++) {
        Lanes.add(ofWidth[t], 1, ofWidth[t - 1], size * size);
      }
    }
    return this;
  }

  int[] widths() {
    return widths;
  }

  /** The products of all columns with the window's last, from those of the steps at its ends. */
  double[] products(int width, int start, double[] opening, double[] closing, int all) {
    double[] square = opening.clone();
    int held = all - size;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= held + a; b++) {
        int at = (held + a) * all + b;
        square[at] =
            b < held ? opening[at] - closing[at] : products[width][start][a * size + b - held];
      }
    }
    return Grids.mirrored(square, all);
  }
}
