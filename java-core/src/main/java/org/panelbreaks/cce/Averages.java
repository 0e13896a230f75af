package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.panel.Variable;

/** The columns that stand in for the common factors: a constant and the period means. */
final class Averages {
  /** Means that move by less than this share of the data's size are rounding error. */
  private static final double ROUNDING = 1e-12;

  private Averages() {}

  /**
   * The independent columns, each with a value per period.
   *
   * @param used the cells to average, by the panel's period and unit
   * @param periods the panel's periods that have such cells
   */
  static double[][] columns(
      List<Variable> variables, boolean constant, boolean[][] used, int[] periods) {
    List<double[]> columns = new ArrayList<>();
    Basis basis = new Basis();
    if (constant) {
      double[] ones = new double[periods.length];
      Arrays.fill(ones, 1);
      basis.add(ones);
      columns.add(ones);
    }
    for (Variable variable : variables) {
      if (belongsToOneUnit(variable, used, periods)) {
        continue;
      }
      double[] means = new double[periods.length];
      double size = 0;
      for (int t = 0; t < periods.length; t++) {
        double[] values = variable.at(periods[t]);
        boolean[] cells = used[periods[t]];
        double sum = 0;
        int count = 0;
        for (int i = 0; i < values.length; i++) {
          if (cells[i]) {
            sum += values[i];
            size += values[i] * values[i];
            count++;
          }
        }
        means[t] = sum / count;
      }
      double centre = constant ? Arrays.stream(means).sum() / means.length : 0;
      Arrays.setAll(means, t -> means[t] - centre);
      double noise = ROUNDING * Math.sqrt(size / used[0].length);
      if (basis.add(WorkColumn.copyOf(means), noise)) {
        columns.add(means);
      }
    }
    return columns.toArray(double[][]::new);
  }

  /** The mean of such a variable is that unit's own column, and says nothing of the factors. */
  private static boolean belongsToOneUnit(Variable variable, boolean[][] used, int[] periods) {
    int owner = -1;
    for (int period : periods) {
      double[] values = variable.at(period);
      for (int i = 0; i < values.length; i++) {
        if (used[period][i] && values[i] != 0 && i != owner) {
          if (owner >= 0) {
            return false;
          }
          owner = i;
        }
      }
    }
    return true;
  }
}
