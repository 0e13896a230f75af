package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * How many equations are worth one independent one: the variance of a unit's score over what
 * independent errors would give. It is at least its value for white noise, 1 in levels and 1.5 in
 * differences.
 *
 * <p>Grouping the units by their scores shrinks the scores' clustered variance. So in levels the
 * estimate is the larger of that variance and the one implied by an AR(1). Its coefficient comes
 * from the scores' changes over one and two periods, which a group's own level does not touch.
 */
final class DesignEffect implements Serializable {
  private static final long serialVersionUID = 1;

  /** Differenced white noise has a correlation of -1/2, so its scores have 1 + 2 (1/2)^2. */
  private static final double IN_DIFFERENCES = 1.5;

  // Each column's sums over units lie together, in this order. The squared residuals and the counts
  // of changes follow them all.
  private static final int OWN = 0;
  private static final int CLUSTERED = 1;
  private static final int CHANGES = 2;
  private static final int PER_COLUMN = 4;

  /** The scores of the last three periods, which changes over one and two periods need. */
  private static final int RECENT = 3;

  private final EquationRun rows;
  private final int[] columns;
  private final double[][] whitening;
  private final int rank;
  private final int squares;
  private final int changeCounts;

  private DesignEffect(SquaredResiduals loss) {
    rows = loss.equations();
    Equations equations = rows.equations();
    int size = equations.regressors().size();
    int first = equations.breaking() - equations.firstColumn();
    // In levels a group's period effects are coefficients too, and take up lasting errors.
    boolean constant = equations.effects() == Effects.TIME && !rows.demeaned();
    int width = size + (constant ? 1 : 0);
    columns = new int[width];
    Arrays.setAll(columns, j -> j < size ? first + j : rows.root());
    double[] products = new double[width * width];
    Arrays.setAll(products, e -> loss.products(columns[e / width], columns[e % width]));
    Cholesky root = new Cholesky(products, width);
    rank = root.rank();
    whitening = new double[width][width];
    for (int j = 0; j < width; j++) {
      for (int k = 0; k < j; k++) {
        whitening[j][k] = -root.lower(j, k);
      }
      whitening[j][j] = root.keeps(j) ? 1 / root.lower(j, j) : 0;
    }
    squares = PER_COLUMN * width;
    changeCounts = squares + 1;
  }

  static double of(SquaredResiduals loss, Classification fit, Run run) {
    DesignEffect effect = new DesignEffect(loss);
    Kept<EquationBlock> tiles = loss.tiles();
    UnitGroups members = fit.members();
    double[][] coefficients = fit.coefficients();
    double[] totals =
        loss.source()
            .sum(
                effect.changeCounts + 2,
                (tile, sums, inner) ->
                    effect.add(tiles.of(tile), coefficients, members.of(tile), sums),
                run);
    double floor = effect.rows.equations().effects().differenced() ? IN_DIFFERENCES : 1;
    double estimate = effect.estimate(totals, loss.count());
    return estimate > floor ? estimate : floor;
  }

  private void add(EquationBlock block, double[][] coefficients, int[] members, double[] sums) {
    int lanes = block.lanes();
    int[] periods = block.periods();
    double[] residual = new double[lanes];
    double[] trial = new double[lanes];
    double[][] inGroup = new double[coefficients.length][lanes];
    for (int lane = 0; lane < lanes; lane++) {
      if (members[lane] >= 0) {
        inGroup[members[lane]][lane] = 1;
      }
    }
    // Each period's scores, and then a one for each unit that has the period.
    double[][][] recent = new double[RECENT][columns.length + 1][lanes];
    double[][] totals = new double[columns.length][lanes];
    for (int k = 0; k < periods.length; k++) {
      double[][] row = block.at(k);
      Lanes.clear(residual, lanes);
      for (int g = 0; g < inGroup.length; g++) {
        block.residuals(row, k, coefficients[g], trial);
        Lanes.addProduct(residual, trial, inGroup[g], lanes);
      }
      sums[squares] += Lanes.dot(residual, residual, lanes);
      double[][] white = recent[k % RECENT];
      Arrays.setAll(white[columns.length], lane -> Math.signum(row[rows.root()][lane]));
      for (int j = 0; j < columns.length; j++) {
        Lanes.product(white[j], row[columns[j]], residual, lanes);
        for (int earlier = 0; earlier < j; earlier++) {
          Lanes.add(white[j], whitening[j][earlier], white[earlier], lanes);
        }
        Lanes.scale(white[j], whitening[j][j], lanes);
        sums[PER_COLUMN * j + OWN] += Lanes.dot(white[j], white[j], lanes);
        Lanes.add(totals[j], 1, white[j], lanes);
      }
      for (int back = k - 1; back >= 0 && periods[k] - periods[back] < RECENT; back--) {
        addChanges(white, recent[back % RECENT], periods[k] - periods[back], residual, trial, sums);
      }
    }
    for (int j = 0; j < columns.length; j++) {
      sums[PER_COLUMN * j + CLUSTERED] += Lanes.dot(totals[j], totals[j], lanes);
    }
  }

  /** Adds the squared changes of the units that have both periods. The two arrays are scratch. */
  private void addChanges(
      double[][] now, double[][] before, int lag, double[] both, double[] change, double[] sums) {
    int lanes = both.length;
    Lanes.product(both, now[columns.length], before[columns.length], lanes);
    sums[changeCounts + lag - 1] += Lanes.dot(both, both, lanes);
    for (int j = 0; j < columns.length; j++) {
      Lanes.combine(change, 1, now[j], -1, before[j], lanes);
      Lanes.multiply(change, both, lanes);
      sums[PER_COLUMN * j + CHANGES + lag - 1] += Lanes.dot(change, change, lanes);
    }
  }

  /** The variance of the sum of an AR(1) over the periods, relative to white noise. */
  private double inflation(int column, double[] sums) {
    int changes = PER_COLUMN * column + CHANGES;
    double ratio =
        sums[changes + 1] / sums[changeCounts + 1] / (sums[changes] / sums[changeCounts]);
    if (rows.equations().effects().differenced() || !(ratio > 1)) {
      return 1;
    }
    double inflation = 1;
    double correlation = 1;
    for (int lag = 1; lag < rows.periods(); lag++) {
      correlation *= Math.min(ratio - 1, 1);
      inflation += 2 * correlation * (1 - (double) lag / rows.periods());
    }
    return inflation;
  }

  private double estimate(double[] sums, long count) {
    double sum = 0;
    for (int j = 0; j < columns.length; j++) {
      sum +=
          Math.max(
              sums[PER_COLUMN * j + CLUSTERED], sums[PER_COLUMN * j + OWN] * inflation(j, sums));
    }
    return sum / rank / (sums[squares] / count);
  }
}
