package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Lanes;

/**
 * A block of units' least-squares equations over a run of periods: by period, then column, with a
 * unit in each lane.
 *
 * <p>The columns are the equation's, from its first nonzero one to the outcome, and then the root
 * of the weight, which multiplies a group's period effect. Here periods count from 0.
 */
final class EquationBlock {
  private final CrossProducts sums;
  private final int from;
  private final boolean demeaned;
  private final int root;
  private final int columns;
  private final ListedUnits source;
  private final double[][][] rows;
  private final double[] means;
  private final double[] shares;

  /** Makes room for so many of the units of {@code whole}. */
  EquationBlock(UnitRows whole, int width) {
    sums = whole.sums();
    from = whole.from();
    demeaned = whole.isDemeaned();
    root = whole.root();
    columns = whole.columns();
    source = new ListedUnits(sums, width);
    rows = new double[whole.periods()][root + 1][width];
    means = new double[width];
    shares = new double[width];
  }

  /** Loads a run of a list of the panel's units. */
  EquationBlock load(int[] units, int first, int count) {
    Equations equations = sums.equations();
    source.select(units, first, count);
    for (int t = 0; t < rows.length; t++) {
      // Nothing jumps into a run, and earlier levels there would tie each group to the last one.
      int live = t == 0 ? equations.breaking() - equations.firstColumn() : 0;
      if (source.load(from + t) == 0) {
        Arrays.stream(rows[t]).forEach(column -> Lanes.clear(column, count));
        continue;
      }
      for (int c = live; c < root; c++) {
        Lanes.copy(rows[t][c], source.columns()[equations.firstColumn() + c], count);
      }
      Lanes.copy(rows[t][root], source.roots(), count);
    }
    if (demeaned) {
      subtractUnitMeans(count);
    }
    return this;
  }

  private void subtractUnitMeans(int lanes) {
    Lanes.clear(shares, lanes);
    for (double[][] period : rows) {
      Lanes.add(shares, 1, period[root], lanes);
    }
    for (int c = 0; c < root; c++) {
      Lanes.clear(means, lanes);
      for (double[][] period : rows) {
        Lanes.add(means, 1, period[c], lanes);
      }
      Lanes.divide(means, shares, lanes);
      for (double[][] period : rows) {
        Lanes.subtractProduct(period[c], means, period[root], lanes);
      }
    }
  }

  int lanes() {
    return source.lanes();
  }

  /** One period's columns. The arrays are the block's own. */
  double[][] at(int t) {
    return rows[t];
  }

  /** Writes one unit's products: each period's lower triangle, end to end. */
  double[] products(int lane, double[] products) {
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

  /** Adds a multiple of all the units' {@link #products}. */
  void addProducts(double[] totals, double factor) {
    int entry = 0;
    for (double[][] row : rows) {
      for (int a = 0; a < columns; a++) {
        for (int b = 0; b <= a; b++) {
          totals[entry++] += factor * Lanes.dot(row[a], row[b], lanes());
        }
      }
    }
  }

  /** Writes one period's residuals, up to their sign, given each column's multiplier. */
  void residuals(int t, double[] multipliers, double[] target) {
    double[][] row = rows[t];
    int lanes = lanes();
    int y = root - 1;
    Lanes.combine(target, multipliers[y - 1], row[y - 1], multipliers[y], row[y], lanes);
    for (int c = 0; c < multipliers.length; c++) {
      if (multipliers[c] != 0 && c != y && c != y - 1) {
        Lanes.add(target, multipliers[c], row[c], lanes);
      }
    }
  }

  /**
   * Writes the units' sums of squares under each group's multipliers, from place {@code first} on.
   * All groups are priced while a period's rows are in the cache.
   *
   * @param space a block's worth of lanes of zeros for each group, and one more
   */
  void price(double[][][] multipliers, double[][] costs, int first, double[][] space) {
    int lanes = lanes();
    double[] residuals = space[costs.length];
    for (int t = 0; t < rows.length; t++) {
      for (int g = 0; g < costs.length; g++) {
        residuals(t, multipliers[g][t], residuals);
        Lanes.addProduct(space[g], residuals, residuals, lanes);
      }
    }
    for (int g = 0; g < costs.length; g++) {
      System.arraycopy(space[g], 0, costs[g], first, lanes);
      Lanes.clear(space[g], lanes);
    }
  }
}
