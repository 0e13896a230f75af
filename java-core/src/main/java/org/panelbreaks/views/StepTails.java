package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;

/**
 * One tile's products of columns that start at a date, as that date moves backward.
 *
 * <p>A column's product with a transformed one is the sum of its levels times the other's {@link
 * TileView#inLevels}, so each step adds one term. Between two such columns F'F is tridiagonal, and
 * the units' series take off a product of two more running sums.
 */
final class StepTails {
  private final TileView tile;
  private final int lanes;
  private final int shifts;
  private final int added;
  private final int held;
  private final int parts;

  /** The shifts, then the columns that the break adds. */
  private final double[][][] starting;

  /** The held columns, the parts, then the basis of the units' series. */
  private final BackwardLevels partners;

  /** By starting column, partner and lane. Null for an added column with a held one. */
  private final double[][][] withPartners;

  /** By starting column, shift and lane: the product under F'F. */
  private final double[][][] withShifts;

  /** Summed over lanes: each added column with the held ones, and with the added ones' halves. */
  private final double[] summed;

  /** By starting column and lane, its filtered value in the first row that it has. */
  private double[][] opening;

  /** Room for the next step's. */
  private double[][] opened;

  /** By starting column: under F'F, a step adds a's value times b's half, and the converse. */
  private final double[][] halves;

  private final double[] spare;
  private final double[][][] byShifts;
  private final History[] history;

  /**
   * The added columns at one step, for windows.
   *
   * @param among their row-major products under F'F
   * @param onBasis by basis vector, column and lane
   * @param closing by column and lane, what this step's value puts in the unit's next row
   * @param next the same for the value of that next row itself
   */
  record History(double[] among, double[][][] onBasis, double[][] closing, double[][] next) {}

  StepTails(
      ViewedTile on,
      List<double[][]> shifting,
      List<double[][]> adding,
      List<double[][]> series,
      boolean remembering) {
    tile = on.loss();
    lanes = tile.lanes();
    shifts = shifting.size();
    added = adding.size();
    held = on.levels().length;
    parts = series.size();
    starting = Stream.concat(shifting.stream(), adding.stream()).toArray(double[][][]::new);
    partners =
        new BackwardLevels(on, Stream.concat(series.stream(), tile.basis().stream()).toList());
    withPartners = new double[starting.length][held + parts + tile.basis().size()][];
    withShifts = new double[starting.length][][];
    for (int a = 0; a < starting.length; a++) {
      for (int j = a < shifts ? 0 : held; j < withPartners[a].length; j++) {
        withPartners[a][j] = tile.blankRow();
      }
      withShifts[a] = tile.blankRows(shifts);
    }
    summed = new double[added * (held + added)];
    opening = tile.blankRows(starting.length);
    opened = tile.rows(starting.length);
    halves = tile.rows(starting.length);
    spare = tile.row();
    byShifts = new double[shifts][][];
    Arrays.setAll(byShifts, i -> tile.rows(held + parts + starting.length));
    history = remembering ? new History[tile.steps()] : null;
  }

  /** Moves the start back to this step. */
  void take(int s) {
    double[][] values = Grids.atStep(starting, s);
    double[][] levels = partners.at(s);
    Lanes.product(spare, tile.own(s), tile.own(s), lanes);
    Lanes.addProduct(spare, tile.ahead(s), tile.ahead(s), lanes);
    Lanes.scale(spare, 0.5, lanes);
    for (int a = 0; a < starting.length; a++) {
      Lanes.difference(halves[a], spare, values[a], tile.ahead(s), opening[a], lanes);
      for (int b = 0; b <= a && b < shifts; b++) {
        Lanes.addProducts(withShifts[a][b], values[a], halves[b], halves[a], values[b], lanes);
      }
      for (int j = a < shifts ? 0 : held; j < levels.length; j++) {
        Lanes.addProduct(withPartners[a][j], values[a], levels[j], lanes);
      }
      Lanes.product(opened[a], tile.own(s), values[a], lanes);
      tile.carry(s, opened[a], opening[a], opened[a]);
    }
    double[][] others = Arrays.copyOf(levels, held + added);
    System.arraycopy(halves, shifts, others, held, added);
    Dots.addEach(summed, Arrays.copyOfRange(values, shifts, values.length), others, lanes);
    double[][] next = opening;
    opening = opened;
    opened = next;
    if (history != null) {
      remember(s, values, next);
    }
  }

  private void remember(int s, double[][] values, double[][] next) {
    double[][][] onBasis = new double[tile.basis().size()][][];
    Arrays.setAll(onBasis, k -> tile.rows(added));
    double[][] closing = tile.rows(added);
    for (int a = 0; a < added; a++) {
      Lanes.lessProduct(closing[a], tile.zeros(), tile.ahead(s), values[a], lanes);
      for (int k = 0; k < onBasis.length; k++) {
        Lanes.copy(onBasis[k][a], withPartners[a][held + parts + k], lanes);
      }
    }
    history[s] = new History(amongFiltered(), onBasis, closing, next);
    opened = tile.rows(added);
  }

  double[] zeros() {
    return tile.zeros();
  }

  double withHeld(int column, int other) {
    return summed[column * (held + added) + other];
  }

  /** By lane. The array is this object's own. */
  double[] withPart(int column, int part) {
    return withPartners[shifts + column][held + part];
  }

  private double[] amongFiltered() {
    double[] oneWay = new double[added * added];
    Arrays.setAll(oneWay, e -> withHeld(e / added, held + e % added));
    return Grids.plusTranspose(oneWay, added);
  }

  /** The row-major products of the added columns. */
  double[] among() {
    double[] explained = new double[added * added];
    double[][] onVector = new double[added][];
    for (int j = held + parts; j < withPartners[0].length; j++) {
      for (int a = 0; a < added; a++) {
        onVector[a] = withPartners[shifts + a][j];
      }
      Dots.addPairs(explained, 0, onVector, lanes);
    }
    double[] among = amongFiltered();
    Lanes.add(among, -1, explained, among.length);
    return among;
  }

  /**
   * Orthonormalises the shifts in each lane, and gives each one's products with the held columns,
   * the added columns, the parts, and the shifts. The next call overwrites them.
   */
  double[][][] byShifts() {
    int firstShift = held + added + parts;
    for (int i = 0; i < shifts; i++) {
      double[][] row = byShifts[i];
      // Where each product stands so far, which spares copying it.
      double[][] latest = new double[row.length][];
      for (int j = 0; j < held + parts; j++) {
        latest[j < held ? j : j + added] = withPartners[i][j];
      }
      for (int a = i; a < starting.length; a++) {
        int place = a < shifts ? firstShift + a : held + a - shifts;
        latest[place] = withShifts[a][i];
        for (int j = held + parts; j < withPartners[a].length; j++) {
          Lanes.lessProduct(
              row[place], latest[place], withPartners[a][j], withPartners[i][j], lanes);
          latest[place] = row[place];
        }
      }
      for (int j = 0; j < row.length; j++) {
        for (int earlier = 0; latest[j] != null && earlier < i; earlier++) {
          Lanes.lessProduct(
              row[j], latest[j], byShifts[earlier][firstShift + i], byShifts[earlier][j], lanes);
          latest[j] = row[j];
        }
      }
      TileView.inverseRoots(spare, latest[firstShift + i], withShifts[i][i]);
      for (int j = 0; j < row.length; j++) {
        if (latest[j] != null) {
          Lanes.product(row[j], latest[j], spare, lanes);
        }
      }
    }
    return byShifts;
  }

  /** By step, once all have been taken. */
  History[] history() {
    return history;
  }
}
