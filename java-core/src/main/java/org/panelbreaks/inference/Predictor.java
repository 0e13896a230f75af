package org.panelbreaks.inference;

/**
 * A fit's outcome in levels, in one form for every estimator:
 *
 * <pre>
 * y(i, t) = x(i, t)' slopes[cells[unitClass[i]][t]] + sum over k of loadings[k][i] factors[k][t]
 * </pre>
 *
 * <p>A unit effect is a loading on a factor of ones, and a period effect is a factor with loadings
 * of one. An intercept is a period effect. A class or cell of -1, or a NaN, means no prediction.
 *
 * @param slopes rows of coefficients, in the order of the panel's regressors
 * @param newUnits whether a unit outside the fit may be predicted, with class 0 and loadings of one
 * @param newPeriods whether a period outside the fit may be predicted, as the nearest earlier one
 *     that has a cell, or else the first that has one
 * @param use by period and unit: {@link #UNUSED}, {@link #LEVEL} or {@link #DIFFERENCE}
 */
public record Predictor(
    int[] unitClass,
    int[][] cells,
    double[][] slopes,
    double[][] loadings,
    double[][] factors,
    boolean newUnits,
    boolean newPeriods,
    byte[][] use) {

  /** The cell took no part in the fit. */
  public static final byte UNUSED = 0;

  /** The cell took part, but is not the later half of a difference. */
  public static final byte LEVEL = 1;

  /** The cell's difference from the period before is one of the fit's equations. */
  public static final byte DIFFERENCE = 2;
}
