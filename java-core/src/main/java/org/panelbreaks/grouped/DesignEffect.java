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
 * <p>Grouping the units by their scores shrinks the scores' clustered variance. So in levels the
 * estimate is the larger of that variance and the one implied by an AR(1). Its coefficient comes
 * from the scores' changes over one and two periods, which a group's own level does not touch.
 */
final class DesignEffect {
  private static final double IN_DIFFERENCES = 1.5;

  private final UnitRows rows;
  private final int[] columns;
  private final Cholesky whitening;
  private double squares;
  private final double[] own;
  private final double[][] changes;
  private final double[] changeCounts = new double[2];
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
    changes = new double[2][columns.length];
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
    double[][][] recent = new double[3][columns.length][lanes];
    double[][] totals = new double[columns.length][lanes];
    for (int t = 0; t < rows.periods(); t++) {
      for (int g = 0; g < clustering.groups(); g++) {
        rows.residuals(block, t, clustering.slopes().multipliers(g)[t], trial);
        for (int lane = 0; lane < lanes; lane++) {
          residual[lane] = members[block * Block.WIDTH + lane] == g ? trial[lane] : residual[lane];
        }
      }
      squares += Lanes.dot(residual, residual, lanes);
      double[][] white = recent[t % 3];
      for (int j = 0; j < columns.length; j++) {
        Lanes.copy(white[j], rows.at(block, t)[columns[j]], lanes);
        Lanes.multiply(white[j], residual, lanes);
        for (int k = 0; k < j; k++) {
          Lanes.add(white[j], -whitening.lower(j, k), white[k], lanes);
        }
        Lanes.scale(white[j], whitening.keeps(j) ? 1 / whitening.lower(j, j) : 0, lanes);
        own[j] += Lanes.dot(white[j], white[j], lanes);

        Lanes.add(totals[j], 1, white[j], lanes);
      }
      for (int lag = 1; lag <= Math.min(2, t); lag++) {
        addChanges(block, t, lag, white, recent[(t - lag) % 3]);
      }
    }
    for (int j = 0; j < columns.length; j++) {
      clustered[j] += Lanes.dot(totals[j], totals[j], lanes);
    }
  }

  private void addChanges(int block, int t, int lag, double[][] now, double[][] before) {
    double[] present = rows.at(block, t)[rows.root()];
    double[] presentBefore = rows.at(block, t - lag)[rows.root()];
    for (int lane = 0; lane < present.length; lane++) {
      if (present[lane] > 0 && presentBefore[lane] > 0) {
        changeCounts[lag - 1]++;
        for (int j = 0; j < columns.length; j++) {
          double change = now[j][lane] - before[j][lane];
          changes[lag - 1][j] += change * change;
        }
      }
    }
  }

  /** The variance of the sum of an AR(1) over the periods, relative to white noise. */
  private double inflation(int column) {
    double ratio = changes[1][column] / changeCounts[1] / (changes[0][column] / changeCounts[0]);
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

  private double estimate() {
    double sum = 0;
    for (int j = 0; j < columns.length; j++) {
      sum += Math.max(clustered[j], own[j] * inflation(j));
    }
    return sum / whitening.rank() / (squares / rows.count());
  }
}
