package org.panelbreaks.grouped;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.Shape;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/** Each group's least-squares coefficients at its dates, from the groups' sums of products. */
final class GroupSlopes {
  /** Lets a period in which a group has too few rows borrow its neighbours' slopes. */
  private static final double RIDGE = 1e-9;

  private static final double EMPTY = 1e-9;

  private final UnitRows rows;
  private final Shape shape;
  private final int first;
  private final boolean centred;
  private final double[] ridge;
  private final double[] weightFloor;
  private final double[][] forms;
  private final int[] free;
  private final Chain chain;
  private final double[] u;
  private final double[][][] multipliers;

  /**
   * Starts with no breaks.
   *
   * @param total the sums over all units, which set the scale of what is negligible
   */
  GroupSlopes(UnitRows rows, double[][] total, int groups) {
    this.rows = rows;
    Equations equations = rows.equations();
    shape = Refit.shapeOf(equations);
    first = equations.firstColumn();
    centred = equations.effects().centred();
    ridge = new double[shape.breaking()];
    weightFloor = new double[rows.periods()];
    for (int t = 0; t < rows.periods(); t++) {
      for (int j = 0; j < ridge.length; j++) {
        int c = shape.breaking() + j - first;
        ridge[j] += RIDGE * total[t][entry(c, c)] / rows.count();
      }
      weightFloor[t] = centred ? EMPTY * total[t][total[t].length - 1] / rows.size() : 0;
    }
    forms = new double[groups * rows.periods()][shape.width() * shape.width()];
    free = new int[forms.length];
    chain = new Chain(shape, forms.length);
    u = new double[shape.width()];
    multipliers = new double[groups][rows.periods()][rows.columns()];
    setDates(Collections.nCopies(groups, Partition.of(rows.periods())));
  }

  private static int entry(int row, int column) {
    return row * (row + 1) / 2 + column;
  }

  void setDates(List<Partition> dates) {
    Arrays.fill(free, 0);
    for (int g = 0; g < dates.size(); g++) {
      free[g * rows.periods()] = g == 0 ? 0 : rows.equations().regressors().own();
      for (int date : dates.get(g).dates()) {
        free[g * rows.periods() + date] = shape.breaking();
      }
    }
  }

  /** Takes in one group's changed sums. */
  void update(int group, double[][] sums) {
    int width = shape.width();
    int size = rows.root();
    int rootRow = entry(size, 0);
    for (int t = 0; t < sums.length; t++) {
      double[] triangle = sums[t];
      double[] form = forms[group * sums.length + t];
      double inverse = inverseWeight(triangle, t);
      int entry = 0;
      for (int a = 0; a < size; a++) {
        double mean = centred ? triangle[rootRow + a] * inverse : 0;
        for (int b = 0; b <= a; b++) {
          double value = triangle[entry++] - (centred ? mean * triangle[rootRow + b] : 0);
          form[(first + a) * width + first + b] = value;
          form[(first + b) * width + first + a] = value;
        }
      }
      for (int j = 0; j < ridge.length; j++) {
        double own = first == 0 ? form[j * (width + 1)] : 0;
        form[j * (width + 1)] = own + (t == 0 ? 0 : ridge[j]);
      }
    }
  }

  private double inverseWeight(double[] triangle, int t) {
    double weight = centred ? triangle[triangle.length - 1] : 0;
    return weight > weightFloor[t] ? 1 / weight : 0;
  }

  /** Solves for the sums taken in, and returns the sum of squares. */
  double solve() {
    return chain.solve(forms, free).loss();
  }

  /** Makes the last solution the one that {@link #multipliers} gives. */
  void keep(double[][][] sums) {
    for (int g = 0; g < sums.length; g++) {
      for (int t = 0; t < rows.periods(); t++) {
        int link = g * rows.periods() + t;
        shape.point(chain.jump(link), chain.coefficients(link), u);
        set(g, t, u, sums[g][t]);
      }
    }
  }

  /** Sets one period's coefficients u = (jump, slopes, -1), and its effect to the mean residual. */
  void set(int group, int t, double[] point, double[] triangle) {
    double[] target = multipliers[group][t];
    int size = rows.root();
    double sum = 0;
    for (int c = 0; c < size; c++) {
      target[c] = point[first + c];
      sum += centred ? target[c] * triangle[entry(size, c)] : 0;
    }
    if (centred) {
      target[size] = -sum * inverseWeight(triangle, t);
    }
  }

  /** By period, what multiplies each column in a group's residual. */
  double[][] multipliers(int group) {
    return multipliers[group];
  }

  /** Those of all groups. */
  double[][][] multipliers() {
    return multipliers;
  }

  /** The number of coefficients, period effects included. */
  int coefficients(double[][][] sums) {
    int count = shape.size() + Arrays.stream(free).sum();
    for (double[][] group : sums) {
      for (int t = 0; t < group.length; t++) {
        count += inverseWeight(group[t], t) > 0 ? 1 : 0;
      }
    }
    return count;
  }

  /** The mean number of a group's own coefficients that one period must determine. */
  double coefficientsPerPeriod() {
    return (shape.size() + Arrays.stream(free).sum()) / (double) free.length + (centred ? 1 : 0);
  }
}
