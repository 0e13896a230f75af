package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

  /** By starting column, partner and lane. An added column's with a held one is one sum. */
  private final double[][][] withPartners;

  /** By starting column, shift and lane: the product under F'F. */
  private final double[][][] withShifts;

  /** The added columns' products under F'F, summed over lanes; the lower triangle. */
  private final double[][] amongAdded;

  /** By starting column and lane, its filtered value in the first row that it has. */
  private final double[][] opening;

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
      for (int j = 0; j < partners.length; j++) {
        withPartners[a][j] = new double[a >= shifts && j < held ? 1 : lanes];
      }
    }
    withShifts = new double[starting.length][shifts][lanes];
    amongAdded = new double[added.size()][added.size()];
    opening = new double[starting.length][lanes];
    history = remembering ? new History[tile.steps()] : null;
  }

  /** Moves the start back to this step. */
  void take(int s) {
    double[][] closing = new double[starting.length][lanes];
    double[][] oneSided = new double[starting.length][lanes];
    double[][] opened = new double[starting.length][lanes];
    for (int a = 0; a < starting.length; a++) {
      double[] values = starting[a][s];
      Lanes.subtractProduct(closing[a], tile.ahead(s), values, lanes);
      Lanes.product(opened[a], tile.own(s), values, lanes);
      Lanes.product(oneSided[a], tile.own(s), opened[a], lanes);
      Lanes.subtractProduct(oneSided[a], tile.ahead(s), closing[a], lanes);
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
      for (int j = 0; j < partners.length; j++) {
        if (a >= shifts && j < held) {
          withPartners[a][j][0] += Lanes.dot(values, partners[j][s], lanes);
        } else {
          Lanes.addProduct(withPartners[a][j], values, partners[j][s], lanes);
        }
      }
    }
    if (history != null) {
      double[][][] onBasis = new double[starting.length][][];
      Arrays.setAll(
          onBasis,
          a -> Grids.copy(Arrays.copyOfRange(withPartners[a], held + parts, partners.length)));
      history[s] = new History(Grids.copy(amongAdded), onBasis, closing, opening.clone());
    }
    Arrays.setAll(opening, a -> tile.carry(s, opened[a], opening[a]));
  }

  double withHeld(int added, int column) {
    return withPartners[shifts + added][column][0];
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
   * the added columns, the parts, and the shifts.
   */
  double[][][] byShifts() {
    int added = starting.length - shifts;
    int firstShift = held + added + parts;
    double[][][] products = new double[shifts][firstShift + shifts][];
    for (int i = 0; i < shifts; i++) {
      double[][] row = products[i];
      for (int j = 0; j < held + parts; j++) {
        row[j < held ? j : j + added] = withPartners[i][j].clone();
      }
      for (int a = i; a < starting.length; a++) {
        double[] product = withShifts[a][i].clone();
        for (int j = held + parts; j < partners.length; j++) {
          Lanes.subtractProduct(product, withPartners[a][j], withPartners[i][j], lanes);
        }
        row[a < shifts ? firstShift + a : held + a - shifts] = product;
      }
      for (int earlier = 0; earlier < i; earlier++) {
        for (int j = 0; j < row.length; j++) {
          if (row[j] != null) {
            Lanes.subtractProduct(
                row[j], products[earlier][firstShift + i], products[earlier][j], lanes);
          }
        }
      }
      double[] scale = TileView.inverseRoots(row[firstShift + i], withShifts[i][i]);
      Arrays.stream(row).filter(Objects::nonNull).forEach(own -> Lanes.multiply(own, scale, lanes));
    }
    return products;
  }

  /** By step, once all have been taken. */
  History[] history() {
    return history;
  }
}
