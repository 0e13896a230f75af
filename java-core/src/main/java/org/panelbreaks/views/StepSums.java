package org.panelbreaks.views;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * What a further break would add to a regression, at every date: its columns' products with each
 * other and with those held, and each bundle's moments of some series. Running sums from the last
 * period backward give all dates in time linear in the periods.
 *
 * <p>In a shifting view each unit's effects also change at the date, which moves the held columns'
 * products too. All sums are kept as changes from the next date until {@link #finish}.
 */
final class StepSums implements Serializable {
  private static final long serialVersionUID = 1;

  private final int held;
  private final int size;

  /** The first column whose sums depend on the date. */
  private final int moving;

  /** By date, the lower triangle's rows from {@code moving} on, each of full length. */
  private final double[][] products;

  /** By date, series, column from {@code moving} on, and bundle. */
  private final double[][][][] moments;

  /** By series, held column and bundle, with no further break. */
  private final double[][][] heldMoments;

  /**
   * A transformed series on one tile, and where its moments go.
   *
   * @param bundles by lane; one entry stands for all lanes
   */
  record Part(int series, double[][] values, int[] bundles) {}

  /** The last bundle is for the data as they are. */
  StepSums(Roles roles, boolean shifting, int periods, int series, int bundles) {
    held = roles.size();
    size = held + roles.perBreak();
    moving = shifting ? 0 : held;
    products = new double[periods][(size - moving) * size];
    moments = new double[periods][series][size - moving][bundles + 1];
    heldMoments = new double[series][held][bundles + 1];
  }

  /**
   * Adds a tile.
   *
   * @param shifts the levels of the series whose loadings change at the date
   * @param windows null if they are not wanted
   */
  void add(
      ViewedTile on,
      List<double[][]> shifts,
      List<double[][]> added,
      List<Part> parts,
      WindowSums windows,
      Run run) {
    TileView tile = on.loss();

    for (Part part : parts) {
      double[][] byLane = on.dots(part.values());
      for (int c = 0; c < held; c++) {
        bundle(byLane[c], tile.zeros(), part, heldMoments[part.series()][c]);
      }
    }
    List<double[][]> series = parts.stream().map(Part::values).toList();
    StepTails tails = new StepTails(on, shifts, added, series, windows != null);
    // By column and part, the moments of the step after; then room for one more.
    double[][] later = tile.blankRows((size - moving) * parts.size() + 1);
    for (int s = tile.steps() - 1; s >= 0; s--) {
      run.checkCancelled();
      tails.take(s);
      // By shift, and by held column, added column and part: what the shift explains of each.
      double[][][] explained = tails.byShifts();
      // These values hold for the dates after the tile's step before, up to this one.
      recordProducts(tails, explained, tile.period(s), s == 0 ? -1 : tile.period(s - 1));
      recordMoments(tails, explained, parts, later, moments[tile.period(s)]);
    }
    if (windows != null) {
      windows.add(tile, tails.history());
    }
  }

  private void recordProducts(StepTails tails, double[][][] explained, int date, int before) {
    double[] lost = new double[explained.length == 0 ? 0 : size * size];
    for (double[][] shift : explained) {
      Dots.addPairs(lost, 0, Arrays.copyOf(shift, size), shift[0].length);
    }
    double[] among = tails.among();
    for (int a = moving; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        double value =
            a < held
                ? 0
                : b < held
                    ? tails.withHeld(a - held, b)
                    : among[(a - held) * (size - held) + b - held];
        value -= explained.length == 0 ? 0 : lost[a * size + b];
        products[date][(a - moving) * size + b] += value;
        if (before >= 0) {
          products[before][(a - moving) * size + b] -= value;
        }
      }
    }
  }

  private void recordMoments(
      StepTails tails,
      double[][][] explained,
      List<Part> parts,
      double[][] later,
      double[][][] into) {
    int spare = later.length - 1;
    for (int a = moving, k = 0; a < size; a++) {
      for (int p = 0; p < parts.size(); p++, k++) {
        double[] byLane = later[spare];
        double[] left = a < held ? tails.zeros() : tails.withPart(a - held, p);
        for (double[][] shift : explained) {
          Lanes.lessProduct(byLane, left, shift[a], shift[size + p], byLane.length);
          left = byLane;
        }
        if (left != byLane) {
          Lanes.copy(byLane, left, byLane.length);
        }
        bundle(byLane, later[k], parts.get(p), into[parts.get(p).series()][a - moving]);
        later[spare] = later[k];
        later[k] = byLane;
      }
    }
  }

  /** Adds each lane's value, less the other one, to its bundle's sum. */
  private static void bundle(double[] byLane, double[] less, Part part, double[] sums) {
    int[] bundles = part.bundles();
    if (bundles.length == 1) {
      sums[bundles[0]] += Grids.total(byLane) - Grids.total(less);
      return;
    }
    for (int lane = 0; lane < bundles.length; lane++) {
      sums[bundles[lane]] += byLane[lane] - less[lane];
    }
  }

  StepSums merge(StepSums other) {
    for (int t = 0; t < products.length; t++) {
      addDate(t, other, t);
    }
    addAll(heldMoments, other.heldMoments);
    return this;
  }

  /** Turns the changes into each date's own sums. */
  StepSums finish() {
    for (int t = products.length - 2; t >= 0; t--) {
      addDate(t, this, t + 1);
    }
    return this;
  }

  private void addDate(int date, StepSums other, int otherDate) {
    Lanes.add(products[date], 1, other.products[otherDate], products[date].length);
    addAll(moments[date], other.moments[otherDate]);
  }

  private static void addAll(double[][][] target, double[][][] source) {
    for (int k = 0; k < target.length; k++) {
      for (int c = 0; c < target[k].length; c++) {
        Lanes.add(target[k][c], 1, source[k][c], target[k][c].length);
      }
    }
  }

  /** The row-major products of the held columns and those of a break at this date. */
  double[] products(int date, double[] ofHeld) {
    double[] square = new double[size * size];
    System.arraycopy(products[date], 0, square, moving * size, products[date].length);
    for (int a = 0; a < held; a++) {
      for (int b = 0; b <= a; b++) {
        square[a * size + b] += ofHeld[a * held + b];
      }
    }
    return Grids.mirrored(square, size);
  }

  /** By bundle, the sum of a series' moments at this date times their weights by column. */
  double[] weighted(int series, int date, double[] weights) {
    double[] sums = new double[heldMoments[series][0].length];
    for (int c = 0; c < size; c++) {
      if (weights[c] != 0 && c < held) {
        Lanes.add(sums, weights[c], heldMoments[series][c], sums.length);
      }
      if (weights[c] != 0 && c >= moving) {
        Lanes.add(sums, weights[c], moments[date][series][c - moving], sums.length);
      }
    }
    return sums;
  }

  /** By bundle, the first series' moment with one column, where effects do not shift. */
  double[] moment(int date, int column) {
    return column < held ? heldMoments[0][column] : moments[date][0][column - moving];
  }
}
