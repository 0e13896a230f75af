package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.clustering.Clustering;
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
final class DesignEffect {
  private static final double IN_DIFFERENCES = 1.5;

  // Each column's sums over units lie together, in this order. The squared residuals and the counts
  // of changes follow them all.
  private static final int OWN = 0;
  private static final int CLUSTERED = 1;
  private static final int CHANGES = 2;
  private static final int PER_COLUMN = 4;

  private final UnitRows rows;
  private final int[] columns;
  private final Cholesky whitening;
  private final int squares;
  private final int changeCounts;

  private DesignEffect(UnitRows rows, Run run) {
    this.rows = rows;
    Equations equations = rows.equations();
    int size = equations.regressors().size();
    int first = equations.breaking() - equations.firstColumn();
    // In levels a group's period effects are coefficients too, and take up lasting errors.
    boolean constant = equations.effects() == Effects.TIME && !rows.isDemeaned();
    columns = new int[size + (constant ? 1 : 0)];
    Arrays.setAll(columns, j -> j < size ? first + j : rows.root());
    double[] products =
        rows.sum(
            columns.length * columns.length,
            run,
            (block, place, sums) -> {
              double[][] chosen = new double[columns.length][];
              for (int t = 0; t < rows.periods(); t++) {
                double[][] row = block.at(t);
                Arrays.setAll(chosen, j -> row[columns[j]]);
                Lanes.addProducts(sums, 0, chosen, block.lanes());
              }
            });
    whitening = new Cholesky(products, columns.length);
    squares = PER_COLUMN * columns.length;
    changeCounts = squares + 1;
  }

  /** From a clustering's last coefficients. */
  static double of(Clustering<GroupRegressions> clustering, Run run) {
    UnitRows rows = clustering.fits().rows();
    DesignEffect effect = new DesignEffect(rows, run);
    int[] members = clustering.members();
    double[] totals =
        rows.sum(
            effect.changeCounts + 2,
            run,
            (block, first, sums) ->
                effect.add(
                    block,
                    clustering,
                    Arrays.copyOfRange(members, first, first + block.lanes()),
                    sums));
    double floor = rows.equations().effects().differenced() ? IN_DIFFERENCES : 1;
    double estimate = effect.estimate(totals);
    return estimate > floor ? estimate : floor;
  }

  private void add(
      EquationBlock block, Clustering<GroupRegressions> clustering, int[] members, double[] sums) {
    int lanes = block.lanes();
    double[] residual = new double[lanes];
    double[] trial = new double[lanes];
    double[][] inGroup = new double[clustering.groups()][lanes];
    for (int lane = 0; lane < lanes; lane++) {
      inGroup[members[lane]][lane] = 1;
    }
    double[][][] recent = new double[3][columns.length][lanes];
    double[][] totals = new double[columns.length][lanes];
    for (int t = 0; t < rows.periods(); t++) {
      Lanes.clear(residual, lanes);
      for (int g = 0; g < inGroup.length; g++) {
        block.residuals(t, clustering.fits().slopes().multipliers(g)[t], trial);
        Lanes.addProduct(residual, trial, inGroup[g], lanes);
      }
      sums[squares] += Lanes.dot(residual, residual, lanes);
      double[][] white = recent[t % 3];
      for (int j = 0; j < columns.length; j++) {
        Lanes.copy(white[j], block.at(t)[columns[j]], lanes);
        Lanes.multiply(white[j], residual, lanes);
        for (int k = 0; k < j; k++) {
          Lanes.add(white[j], -whitening.lower(j, k), white[k], lanes);
        }
        Lanes.scale(white[j], whitening.keeps(j) ? 1 / whitening.lower(j, j) : 0, lanes);
        sums[PER_COLUMN * j + OWN] += Lanes.dot(white[j], white[j], lanes);
        Lanes.add(totals[j], 1, white[j], lanes);
      }
      for (int lag = 1; lag <= Math.min(2, t); lag++) {
        sums[changeCounts + lag - 1] += markPairs(block, t, lag, residual);
        for (int j = 0; j < columns.length; j++) {
          Lanes.combine(trial, 1, white[j], -1, recent[(t - lag) % 3][j], lanes);
          Lanes.multiply(trial, residual, lanes);
          sums[PER_COLUMN * j + CHANGES + lag - 1] += Lanes.dot(trial, trial, lanes);
        }
      }
    }
    for (int j = 0; j < columns.length; j++) {
      sums[PER_COLUMN * j + CLUSTERED] += Lanes.dot(totals[j], totals[j], lanes);
    }
  }

  /** Writes a one for each unit that has both periods, and counts them. */
  private int markPairs(EquationBlock block, int t, int lag, double[] marks) {
    double[] present = block.at(t)[rows.root()];
    double[] presentBefore = block.at(t - lag)[rows.root()];
    int count = 0;
    for (int lane = 0; lane < marks.length; lane++) {
      boolean both = present[lane] > 0 && presentBefore[lane] > 0;
      marks[lane] = both ? 1 : 0;
      count += both ? 1 : 0;
    }
    return count;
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

  private double estimate(double[] sums) {
    double sum = 0;
    for (int j = 0; j < columns.length; j++) {
      sum +=
          Math.max(
              sums[PER_COLUMN * j + CLUSTERED], sums[PER_COLUMN * j + OWN] * inflation(j, sums));
    }
    return sum / whitening.rank() / (sums[squares] / rows.count());
  }
}
