package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.panelbreaks.numerics.Lanes;

/**
 * One tile's products of columns that start at a date, as that date moves backward.
 *
 * <p>A column's product with a transformed one is the sum of its levels times the other's {@link
 * TileLoss#inLevels}, so each step adds one term. Between two such columns F'F is tridiagonal, and
 * the units' series take off a product of two more running sums.
 */
final class StepTails {
  private final TileView tile;
  private final int lanes;
  private final int shifts;
  private final int held;
  private final int parts;

  /** The shifts, then the columns that the break adds. */
  private final double[][][] starting;

  /** The held columns, the parts, then the basis of the units' series; all in levels. */
  private final double[][][] partners;

  /** By starting column, partner and lane. Null for an added column with a held one. */
  private final double[][][] withPartners;

  /** Those pairs' sums over the lanes, row-major. */
  private final double[] withHeld;

  /** By starting column, shift and lane: the product under F'F. */
  private final double[][][] withShifts;

  /** The added columns' products under F'F, summed over lanes; the lower triangle. */
  private final double[][] amongAdded;

  /** By starting column and lane, its filtered value in the first row that it has. */
  private double[][] opening;

  /** Room for the next step's, and for the terms that a step's values put in F'F. */
  private double[][] opened;

  private double[][] closing;
  private final double[][] oneSided;
  private final double[][][] byShifts;

  private final History[] history;

  /**
   * The added columns at one step, for windows.
   *
   * @param onBasis by column, basis vector and lane
   * @param closing by column and lane, what this step's value puts in the unit's next row
   * @param next the same for the value of that next row itself
   */
  record History(double[][] among, double[][][] onBasis, double[][] closing, double[][] next) {}

  StepTails(
      TileView tile,
      List<double[][]> shifting,
      List<double[][]> added,
      List<double[][]> transformed,
      int held,
      boolean remembering) {
    this.tile = tile;
    this.held = held;
    lanes = tile.lanes();
    shifts = shifting.size();
    parts = transformed.size() - held;
    starting = Stream.concat(shifting.stream(), added.stream()).toArray(double[][][]::new);
    partners =
        Stream.concat(transformed.stream(), tile.basis().stream())
            .map(tile::inLevels)
            .toArray(double[][][]::new);
    withPartners = new double[starting.length][partners.length][];
    for (int a = 0; a < starting.length; a++) {
      for (int j = a < shifts ? 0 : held; j < partners.length; j++) {
        withPartners[a][j] = tile.blankRow();
      }
    }
    withHeld = new double[added.size() * held];
    withShifts = new double[starting.length][shifts][lanes];
    amongAdded = new double[added.size()][added.size()];
    opening = rows(starting.length);
    opened = rows(starting.length);
    closing = rows(starting.length);
    oneSided = rows(starting.length);
    byShifts = new double[shifts][][];
    Arrays.setAll(byShifts, i -> rows(held + parts + starting.length));
    history = remembering ? new History[tile.steps()] : null;
  }

  private double[][] rows(int count) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, k -> tile.blankRow());
    return rows;
  }

  /** Moves the start back to this step. */
  void take(int s) {
    for (int a = 0; a < starting.length; a++) {
      double[] values = starting[a][s];
      Lanes.clear(closing[a], lanes);
      Lanes.subtractProduct(closing[a], tile.ahead(s), values, lanes);
      Lanes.product(opened[a], tile.own(s), values, lanes);
      Lanes.difference(oneSided[a], tile.own(s), opened[a], tile.ahead(s), closing[a], lanes);
      Lanes.subtractProduct(oneSided[a], tile.ahead(s), opening[a], lanes);
      for (int b = 0; b <= a; b++) {
        if (b < shifts) {
          Lanes.addProduct(withShifts[a][b], values, oneSided[b], lanes);
          Lanes.addProduct(withShifts[a][b], opening[a], closing[b], lanes);
        } else {
          amongAdded[a - shifts][b - shifts] +=
              Lanes.dot(values, oneSided[b], lanes) + Lanes.dot(opening[a], closing[b], lanes);
        }
      }
      for (int j = a < shifts ? 0 : held; j < partners.length; j++) {
        Lanes.addProduct(withPartners[a][j], values, partners[j][s], lanes);
      }
    }
    Lanes.addDots(
        withHeld,
        atStep(starting, shifts, starting.length, s),
        atStep(partners, 0, held, s),
        lanes);
    double[][] next = opening;
    for (int a = 0; a < starting.length; a++) {
      tile.carry(s, opened[a], next[a], opened[a]);
    }
    opening = opened;
    opened = next;
    if (history != null) {
      remember(s, next);
    }
  }

  private static double[][] atStep(double[][][] columns, int from, int to, int s) {
    double[][] rows = new double[to - from][];
    Arrays.setAll(rows, c -> columns[from + c][s]);
    return rows;
  }

  private void remember(int s, double[][] next) {
    double[][][] onBasis = new double[starting.length][tile.basis().size()][];
    for (int a = 0; a < starting.length; a++) {
      for (int k = 0; k < onBasis[a].length; k++) {
        onBasis[a][k] = tile.row();
        Lanes.copy(onBasis[a][k], withPartners[a][held + parts + k], lanes);
      }
    }
    history[s] = new History(Grids.copy(amongAdded), onBasis, closing, next);
    closing = rows(starting.length);
    opened = rows(starting.length);
  }

  double withHeld(int added, int column) {
    return withHeld[added * held + column];
  }

  /** By lane. The array is this object's own. */
  double[] withPart(int added, int part) {
    return withPartners[shifts + added][held + part];
  }

  /** The product of an added column with itself or an earlier one. */
  double between(int a, int b) {
    double value = amongAdded[a][b];
    for (int j = held + parts; j < partners.length; j++) {
      value -= Lanes.dot(withPartners[shifts + a][j], withPartners[shifts + b][j], lanes);
    }
    return value;
  }

  /**
   * Orthonormalises the shifts in each lane, and gives each one's products with the held columns,
   * the added columns, the parts, and the shifts. The next call overwrites them.
   */
  double[][][] byShifts() {
    int added = starting.length - shifts;
    int firstShift = held + added + parts;
    for (int i = 0; i < shifts; i++) {
      double[][] row = byShifts[i];
      for (int j = 0; j < held + parts; j++) {
        Lanes.copy(row[j < held ? j : j + added], withPartners[i][j], lanes);
      }
      for (int a = i; a < starting.length; a++) {
        double[] product = row[a < shifts ? firstShift + a : held + a - shifts];
        Lanes.copy(product, withShifts[a][i], lanes);
        for (int j = held + parts; j < partners.length; j++) {
          Lanes.subtractProduct(product, withPartners[a][j], withPartners[i][j], lanes);
        }
      }
      for (int earlier = 0; earlier < i; earlier++) {
        for (int j = 0; j < row.length; j++) {
          if (j < firstShift || j >= firstShift + i) {
            Lanes.subtractProduct(
                row[j], byShifts[earlier][firstShift + i], byShifts[earlier][j], lanes);
          }
        }
      }
      double[] scale = TileView.inverseRoots(row[firstShift + i], withShifts[i][i]);
      for (double[] own : row) {
        Lanes.multiply(own, scale, lanes);
      }
    }
    return byShifts;
  }

  /** By step, once all have been taken. */
  History[] history() {
    return history;
  }
}
