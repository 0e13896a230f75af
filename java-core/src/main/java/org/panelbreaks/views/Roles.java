package org.panelbreaks.views;

import java.io.Serializable;

/**
 * The columns of a regression in a view, and what each is. They are: the regressors, instruments
 * and outcome; any period dummies; and for each break a copy, zero before it, of the breaking
 * regressors and of the instruments. So the coefficients are the first regime's and the jumps, and
 * the instruments have a first stage in each regime.
 */
public record Roles(int regressors, int breaking, int instruments, int dummies, int breaks)
    implements Serializable {

  public int outcome() {
    return regressors + instruments;
  }

  /** The number of columns that a break adds. */
  public int perBreak() {
    return breaking + instruments;
  }

  /** The first column of a break. */
  public int ofBreak(int index) {
    return outcome() + 1 + dummies + index * perBreak();
  }

  /** The field that a break's k-th column copies. */
  public int copied(int k) {
    return k < breaking ? k : regressors + k - breaking;
  }

  public int size() {
    return ofBreak(breaks);
  }

  public Roles withBreaks(int count) {
    return new Roles(regressors, breaking, instruments, dummies, count);
  }

  /** The number of slopes and jumps. */
  public int slopes() {
    return regressors + breaks * breaking;
  }

  /** The place among them of a regressor's jump at a break. */
  public int jump(int index, int regressor) {
    return regressors + index * breaking + regressor;
  }

  /** The place among the {@link #reported} coefficients of a regressor's slope in a regime. */
  public int slope(int regime, int regressor) {
    return regime == 0 || regressor >= breaking
        ? regressor
        : slopes() + (regime - 1) * breaking + regressor;
  }

  /** As weights on the {@link #slopes}: those themselves, and then each later regime's slopes. */
  public double[][] reported() {
    double[][] weights = new double[slopes() + breaks * breaking][slopes()];
    for (int k = 0; k < slopes(); k++) {
      weights[k][k] = 1;
    }
    for (int b = 0; b < breaks; b++) {
      for (int j = 0; j < breaking; j++) {
        weights[slope(b + 1, j)] = weights[slope(b, j)].clone();
        weights[slope(b + 1, j)][jump(b, j)] = 1;
      }
    }
    return weights;
  }

  /** The columns that have coefficients: the dummies, then the {@link #slopes}. */
  public int[] explanatory() {
    return columns(0, regressors, 0, breaking);
  }

  /** The columns whose products with the residuals are the moments. */
  public int[] exogenous() {
    return instruments == 0
        ? explanatory()
        : columns(regressors, instruments, breaking, instruments);
  }

  private int[] columns(int first, int count, int firstOfBreak, int countOfBreak) {
    int[] columns = new int[dummies + count + breaks * countOfBreak];
    int next = 0;
    for (int k = 0; k < dummies + count; k++) {
      columns[next++] = k < dummies ? outcome() + 1 + k : first + k - dummies;
    }
    for (int k = 0; next < columns.length; k++) {
      columns[next++] = ofBreak(k / countOfBreak) + firstOfBreak + k % countOfBreak;
    }
    return columns;
  }
}
