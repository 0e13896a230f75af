package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.List;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.TileShape;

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
 * @param marks the part that each cell took: by tile, or as one tile of all the cells
 */
public record Predictor(
    int[] unitClass,
    int[][] cells,
    double[][] slopes,
    double[][] loadings,
    double[][] factors,
    boolean newUnits,
    boolean newPeriods,
    List<TileUse> marks)
    implements Serializable {

  /** The cell took no part in the fit. */
  public static final byte UNUSED = TileUse.UNUSED;

  /** The cell took part, but is not the later half of a difference. */
  public static final byte LEVEL = TileUse.LEVEL;

  /** The cell's difference from the period before is one of the fit's equations. */
  public static final byte DIFFERENCE = TileUse.DIFFERENCE;

  /** Takes the marks by period and unit. */
  public Predictor(
      int[] unitClass,
      int[][] cells,
      double[][] slopes,
      double[][] loadings,
      double[][] factors,
      boolean newUnits,
      boolean newPeriods,
      byte[][] use) {
    this(
        unitClass,
        cells,
        slopes,
        loadings,
        factors,
        newUnits,
        newPeriods,
        List.of(TileUse.ofGrid(use)));
  }

  /**
   * The marks by period and unit, made anew: {@link #UNUSED}, {@link #LEVEL} or {@link
   * #DIFFERENCE}.
   */
  public byte[][] use() {
    byte[][] grid = new byte[cells[0].length][unitClass.length];
    for (TileUse tile : marks) {
      TileShape shape = tile.shape();
      for (int slot = 0; slot < shape.periods().length; slot++) {
        for (int lane = 0; lane < shape.units().length; lane++) {
          grid[shape.periods()[slot]][shape.units()[lane]] = tile.marks(slot)[lane];
        }
      }
    }
    return grid;
  }

  /** Whether the fit's equations are differences. */
  public boolean isDifferenced() {
    return marks.stream().anyMatch(TileUse::isDifferenced);
  }

  /** The part of it that one of the fitted panel's tiles needs. */
  TileFit on(Tile tile) {
    int[] units = tile.shape().units();
    double[][] own = new double[loadings.length][units.length];
    for (int k = 0; k < own.length; k++) {
      for (int lane = 0; lane < units.length; lane++) {
        own[k][lane] = loadings[k][units[lane]];
      }
    }
    TileUse use = marks.get(marks.size() > 1 ? tile.index() : 0).on(tile.shape());
    return new TileFit(
        Indices.map(units, unit -> unitClass[unit]), cells, slopes, own, factors, use);
  }
}
