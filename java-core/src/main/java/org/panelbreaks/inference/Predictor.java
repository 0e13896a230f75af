package org.panelbreaks.inference;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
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

  /**
   * Joins the predictors of groups that were fitted apart.
   *
   * @param byUnit each unit's place among them, or -1
   * @param marks those of the whole panel
   */
  public static Predictor ofGroups(List<Predictor> groups, int[] byUnit, List<TileUse> marks) {
    int[] classes = new int[byUnit.length];
    Arrays.fill(classes, -1);
    List<int[]> cells = new ArrayList<>();
    List<double[]> slopes = new ArrayList<>();
    List<double[]> loadings = new ArrayList<>();
    List<double[]> factors = new ArrayList<>();
    for (int g = 0; g < groups.size(); g++) {
      Predictor own = groups.get(g);
      int group = g;
      for (int unit : Indices.where(byUnit.length, i -> byUnit[i] == group)) {
        classes[unit] = own.unitClass[unit] < 0 ? -1 : cells.size() + own.unitClass[unit];
      }
      for (int[] ofClass : own.cells) {
        cells.add(Indices.map(ofClass, cell -> cell < 0 ? -1 : slopes.size() + cell));
      }
      for (double[] ofUnits : own.loadings) {
        double[] members = new double[byUnit.length];
        Arrays.setAll(members, unit -> byUnit[unit] == group ? ofUnits[unit] : 0);
        loadings.add(members);
      }
      slopes.addAll(List.of(own.slopes));
      factors.addAll(List.of(own.factors));
    }
    return new Predictor(
        classes,
        cells.toArray(int[][]::new),
        slopes.toArray(double[][]::new),
        loadings.toArray(double[][]::new),
        factors.toArray(double[][]::new),
        groups.size() == 1 && groups.get(0).newUnits,
        groups.get(0).newPeriods,
        marks);
  }

  /** Whether the fit's equations are differences. */
  public boolean isDifferenced() {
    return marks.stream().anyMatch(TileUse::isDifferenced);
  }

  /** The residuals in levels. */
  public TileValues residuals(Schema schema) {
    return tile -> {
      double[][] values = fittedSlots(schema, tile, 0, tile.slots(), 0, tile.lanes());
      for (int slot = 0; slot < values.length; slot++) {
        double[] observed = tile.at(schema.outcome(), slot);
        Lanes.combine(values[slot], 1, observed, -1, values[slot], tile.lanes());
      }
      return values;
    };
  }

  /** The residuals of the fit's own equations, be they levels or differences. */
  public TileValues equationResiduals(Schema schema) {
    TileValues levels = residuals(schema);
    if (!isDifferenced()) {
      return levels;
    }
    return tile -> {
      double[][] values = levels.of(tile);
      for (int slot = values.length - 1; slot >= 0; slot--) {
        for (int lane = 0; lane < tile.lanes(); lane++) {
          boolean has = mark(tile, slot, lane) == DIFFERENCE;
          values[slot][lane] -= has ? values[slot - 1][lane] : Double.NaN;
        }
      }
      return values;
    };
  }

  byte mark(Tile tile, int slot, int lane) {
    return marks.size() > 1
        ? marks.get(tile.index()).marks(slot)[lane]
        : marks.get(0).mark(tile, slot, lane);
  }

  /** One cell's fitted value; NaN where it was not used. */
  double fitted(Schema schema, Tile tile, int slot, int lane) {
    double sum = mark(tile, slot, lane) == UNUSED ? Double.NaN : bySlopes(schema, tile, slot, lane);
    for (int k = 0; k < factors.length; k++) {
      sum += factors[k][tile.period(slot)] * loadings[k][tile.unit(lane)];
    }
    return sum;
  }

  private double bySlopes(Schema schema, Tile tile, int slot, int lane) {
    int own = unitClass[tile.unit(lane)];
    int cell = own < 0 ? -1 : cells[own][tile.period(slot)];
    double sum = cell < 0 ? Double.NaN : 0;
    for (int j = 0; cell >= 0 && j < slopes[cell].length; j++) {
      sum += slopes[cell][j] * tile.get(schema.regressors().get(j), slot, lane);
    }
    return sum;
  }

  /** The same for runs of slots and lanes, by slot and lane, each counted from its run's start. */
  double[][] fittedSlots(Schema schema, Tile tile, int from, int to, int fromLane, int toLane) {
    double[][] own = new double[loadings.length][toLane];
    boolean classless = false;
    for (int lane = fromLane; lane < toLane; lane++) {
      classless |= unitClass[tile.unit(lane)] < 0;
      for (int k = 0; k < own.length; k++) {
        own[k][lane] = loadings[k][tile.unit(lane)];
      }
    }
    double[] values = new double[toLane];
    double[][] fitted = new double[to - from][];
    for (int slot = from; slot < to; slot++) {
      bySlopes(schema, tile, slot, fromLane, values);
      for (int k = 0; k < own.length; k++) {
        Lanes.add(values, factors[k][tile.period(slot)], own[k], fromLane, toLane);
      }
      boolean whole = !classless && marks.size() > 1 && marks.get(tile.index()).isWhole(slot);
      for (int lane = fromLane; !whole && lane < toLane; lane++) {
        if (unitClass[tile.unit(lane)] < 0 || mark(tile, slot, lane) == UNUSED) {
          values[lane] = Double.NaN;
        }
      }
      fitted[slot - from] = Arrays.copyOfRange(values, fromLane, toLane);
    }
    return fitted;
  }

  private void bySlopes(Schema schema, Tile tile, int slot, int from, double[] into) {
    int cell = cells.length == 1 ? cells[0][tile.period(slot)] : -1;
    if (cell < 0) {
      for (int lane = from; lane < into.length; lane++) {
        into[lane] = bySlopes(schema, tile, slot, lane);
      }
      return;
    }
    Arrays.fill(into, from, into.length, 0);
    for (int j = 0; j < slopes[cell].length; j++) {
      Lanes.add(
          into, slopes[cell][j], tile.at(schema.regressors().get(j), slot), from, into.length);
    }
  }
}
