package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.moments.Block;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/**
 * How many equations are worth one independent one: the variance of a unit's score over what
 * independent errors would give. It is at least its value for white noise, 1 in levels and 1.5 in
 * differences.
 *
 * <p>Grouping the units by their scores shrinks the scores' clustered variance. So the estimate is
 * the larger of that variance and the one implied by the scores' first autocorrelation.
 */
final class DesignEffect {
  private static final double IN_DIFFERENCES = 1.5;
  private static final double MOST_PERSISTENCE = 0.95;

  private final UnitRows rows;
  private final int[] columns;
  private final Cholesky whitening;
  private double squares;
  private final double[] own;
  private final double[] lagged;
  private final double[] clustered;

  private DesignEffect(UnitRows rows) {
    this.rows = rows;
    Equations equations = rows.equations();
    int size = equations.regressors().size();
    int first = equations.breaking() - equations.firstColumn();
    // In levels a group's period effects are coefficients too, and take up lasting errors.
    boolean constant = equations.effects() == Effects.TIME && !rows.isDemeaned();
    columns = new int[size + (constant ? 1 : 0)];
    Arrays.setAll(columns, j -> j < size ? first + j : rows.root());
    double[] products = new double[columns.length * columns.length];
    for (int block = 0; block < rows.blocks(); block++) {
      for (int t = 0; t < rows.periods(); t++) {
        double[][] row = rows.at(block, t);
        double[][] chosen = Arrays.stream(columns).mapToObj(c -> row[c]).toArray(double[][]::new);
        Lanes.addProducts(products, 0, chosen, rows.lanes(block));
      }
    }
    whitening = new Cholesky(products, columns.length);
    own = new double[columns.length];
    lagged = new double[columns.length];
    clustered = new double[columns.length];
  }

  /** From a clustering's last coefficients. */
  static double of(Clustering clustering) {
    UnitRows rows = clustering.rows();
    DesignEffect effect = new DesignEffect(rows);
    int[] members = clustering.members();
    for (int block = 0; block < rows.blocks(); block++) {
      effect.add(block, clustering, members);
    }
    double floor = rows.equations().effects().differenced() ? IN_DIFFERENCES : 1;
    double estimate = effect.estimate();
    return estimate > floor ? estimate : floor;
  }

  private void add(int block, Clustering clustering, int[] members) {
    int lanes = rows.lanes(block);
    double[] residual = new double[lanes];
    double[] trial = new double[lanes];
    double[][] white = new double[columns.length][lanes];
    double[][] before = new double[columns.length][lanes];
    double[][] totals = new double[columns.length][lanes];
    for (int t = 0; t < rows.periods(); t++) {
      for (int g = 0; g < clustering.groups(); g++) {
        rows.residuals(block, t, clustering.slopes().multipliers(g)[t], trial);
        for (int lane = 0; lane < lanes; lane++) {
          residual[lane] = members[block * Block.WIDTH + lane] == g ? trial[lane] : residual[lane];
        }
      }
      squares += Lanes.dot(residual, residual, lanes);
      for (int j = 0; j < columns.length; j++) {
        Lanes.copy(white[j], rows.at(block, t)[columns[j]], lanes);
        Lanes.multiply(white[j], residual, lanes);
        for (int k = 0; k < j; k++) {
          Lanes.add(white[j], -whitening.lower(j, k), white[k], lanes);
        }
        Lanes.scale(white[j], whitening.keeps(j) ? 1 / whitening.lower(j, j) : 0, lanes);
        own[j] += Lanes.dot(white[j], white[j], lanes);
        lagged[j] += Lanes.dot(white[j], before[j], lanes);
        Lanes.add(totals[j], 1, white[j], lanes);
        Lanes.copy(before[j], white[j], lanes);
      }
    }
    for (int j = 0; j < columns.length; j++) {
      clustered[j] += Lanes.dot(totals[j], totals[j], lanes);
    }
  }

  private double estimate() {
    double sum = 0;
    for (int j = 0; j < columns.length; j++) {
      double persistence = Math.min(MOST_PERSISTENCE, own[j] > 0 ? lagged[j] / own[j] : 0);
      double inflation = Math.min(rows.periods(), (1 + persistence) / (1 - persistence));
      sum += Math.max(clustered[j], own[j] * inflation);
    }
    return sum / whitening.rank() / (squares / rows.count());
  }
}
