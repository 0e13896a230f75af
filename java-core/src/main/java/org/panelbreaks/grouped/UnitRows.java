package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.moments.Block;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * Some units' least-squares equations over a run of periods, laid out for the many passes of the
 * search for groups: by block of units, then period, then column, with a unit in each lane.
 *
 * <p>The columns are the equation's, from its first nonzero one to the outcome, and then the root
 * of the weight, which multiplies a group's period effect. Here units and periods count from 0.
 */
final class UnitRows {
  /** Each unit's products are kept where every start moves it, if they take under 128 MB. */
  private static final long MOST_KEPT_PRODUCTS = 1 << 24;

  private final CrossProducts sums;
  private final Equations equations;
  private final int[] units;
  private final int from;
  private final int periods;
  private final boolean demeaned;
  private final double[][][][] blocks;
  private final double[][] kept;
  private final long count;

  /** With {@code demeaned}, each unit's mean over the run is taken from every column. */
  UnitRows(CrossProducts sums, int[] units, int from, int to, boolean demeaned, Run run) {
    this.sums = sums;
    this.units = units;
    this.from = from;
    this.demeaned = demeaned;
    equations = sums.equations();
    periods = to - from;
    Limits.requireMemory(
        8.0 * units.length * periods * (root() + 1 + equations.regressors().size() + 2),
        "The search for groups among " + units.length + " units",
        "Use fewer units, periods or regressors.");
    blocks = new double[(units.length + Block.WIDTH - 1) / Block.WIDTH][][][];
    long products = (long) size() * productCount();
    boolean keeps = size() <= GroupSearch.SCREENED_UNITS && products <= MOST_KEPT_PRODUCTS;
    kept = keeps ? new double[size()][] : null;
    count = run.map(blocks.length, this::load).stream().mapToLong(n -> n).sum();
  }

  private long load(int index) {
    int lanes = lanes(index);
    Block block = new Block(equations, lanes);
    block.select(units, index * Block.WIDTH, lanes);
    double[][][] rows = new double[periods][root() + 1][lanes];
    long taking = 0;
    for (int t = 0; t < periods; t++) {
      int present = block.load(from + t, null);
      if (present > 0) {
        block.standardise(sums.means(from + t));
        // Nothing jumps into a run, and earlier levels there would tie each group to the last one.
        for (int c = t == 0 ? equations.breaking() - equations.firstColumn() : 0; c < root(); c++) {
          Lanes.copy(rows[t][c], block.columns()[equations.firstColumn() + c], lanes);
        }
        Lanes.copy(rows[t][root()], block.roots(), lanes);
      }
      taking += present;
    }
    for (int c = 0; demeaned && c < root(); c++) {
      double[] means = new double[lanes];
      double[] counts = new double[lanes];
      for (double[][] period : rows) {
        Lanes.add(means, 1, period[c], lanes);
        Lanes.add(counts, 1, period[root()], lanes);
      }
      Arrays.setAll(means, lane -> means[lane] / counts[lane]);
      for (double[][] period : rows) {
        Lanes.subtractProduct(period[c], means, period[root()], lanes);
      }
    }
    blocks[index] = rows;
    for (int lane = 0; kept != null && lane < lanes; lane++) {
      kept[index * Block.WIDTH + lane] = multiply(rows, lane, new double[productCount()]);
    }
    return taking;
  }

  /** The rows of some of these units, given by their places here. */
  UnitRows subset(int[] places, Run run) {
    int[] chosen = Arrays.stream(places).map(place -> units[place]).toArray();
    return new UnitRows(sums, chosen, from, from + periods, demeaned, run);
  }

  Equations equations() {
    return equations;
  }

  /** The panel's index of each unit. */
  int[] units() {
    return units;
  }

  int size() {
    return units.length;
  }

  int periods() {
    return periods;
  }

  /** The number of equations. */
  long count() {
    return count;
  }

  boolean isDemeaned() {
    return demeaned;
  }

  /** The column of the weights' roots. The outcome's is the one before. */
  int root() {
    return equations.outcome() + 1 - equations.firstColumn();
  }

  /** The columns that enter the residual: the roots' only with period effects. */
  int columns() {
    return root() + (equations.effects().centred() ? 1 : 0);
  }

  int blocks() {
    return blocks.length;
  }

  int lanes(int block) {
    return Math.min(Block.WIDTH, units.length - block * Block.WIDTH);
  }

  /** One period's columns in one block. The arrays are shared. */
  double[][] at(int block, int t) {
    return blocks[block][t];
  }

  /** Room for the lower triangle of the columns' products in each period. */
  double[][] emptySums() {
    return new double[periods][columns() * (columns() + 1) / 2];
  }

  /** The number of entries in all periods' lower triangles. */
  int productCount() {
    return periods * (columns() * (columns() + 1) / 2);
  }

  /** One unit's lower triangles, end to end: in {@code space}, or in an array that is shared. */
  double[] products(int unit, double[] space) {
    return kept != null
        ? kept[unit]
        : multiply(blocks[unit / Block.WIDTH], unit % Block.WIDTH, space);
  }

  private double[] multiply(double[][][] rows, int lane, double[] products) {
    int columns = columns();
    int entry = 0;
    for (double[][] row : rows) {
      for (int a = 0; a < columns; a++) {
        double value = row[a][lane];
        for (int b = 0; b <= a; b++) {
          products[entry++] = value * row[b][lane];
        }
      }
    }
    return products;
  }

  /** Adds one unit's products to each period's lower triangle. */
  void addUnit(double[][] triangles, int unit) {
    double[] products = products(unit, new double[productCount()]);
    int entry = 0;
    for (double[] triangle : triangles) {
      for (int e = 0; e < triangle.length; e++) {
        triangle[e] += products[entry++];
      }
    }
  }

  /** Each period's lower triangle, summed over all units. */
  double[][] total() {
    double[][] total = emptySums();
    for (double[][][] rows : blocks) {
      for (int t = 0; t < periods; t++) {
        for (int a = 0, entry = 0; a < columns(); a++) {
          for (int b = 0; b <= a; b++) {
            total[t][entry++] += Lanes.dot(rows[t][a], rows[t][b], rows[t][a].length);
          }
        }
      }
    }
    return total;
  }

  /** Writes one period's residuals, up to their sign, given each column's multiplier. */
  void residuals(int block, int t, double[] multipliers, double[] target) {
    double[][] row = blocks[block][t];
    int lanes = row[0].length;
    int y = root() - 1;
    Lanes.combine(target, multipliers[y - 1], row[y - 1], multipliers[y], row[y], lanes);
    for (int c = 0; c < multipliers.length; c++) {
      if (multipliers[c] != 0 && c != y && c != y - 1) {
        Lanes.add(target, multipliers[c], row[c], lanes);
      }
    }
  }

  /**
   * Writes a block's units' sums of squares under each group's multipliers. All groups are priced
   * while a period's rows are in the cache.
   *
   * @param space a block's worth of lanes of zeros for each group, and one more
   */
  void price(int block, double[][][] multipliers, double[][] costs, double[][] space) {
    int lanes = lanes(block);
    double[] residuals = space[costs.length];
    for (int t = 0; t < periods; t++) {
      for (int g = 0; g < costs.length; g++) {
        residuals(block, t, multipliers[g][t], residuals);
        Lanes.addProduct(space[g], residuals, residuals, lanes);
      }
    }
    for (int g = 0; g < costs.length; g++) {
      System.arraycopy(space[g], 0, costs[g], block * Block.WIDTH, lanes);
      Lanes.clear(space[g], lanes);
    }
  }
}
