package org.panelbreaks.pooled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.UnitMeans;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * A fit put back into levels: the effects that were removed, and the residuals that they leave.
 *
 * <p>In differences, period effects add up the equations' mean residuals, and a unit's effect is
 * the mean of what is left. So the differenced residuals are the differences of those in levels.
 */
public final class LevelFit {
  // The series that the pass brings back for each unit.
  private static final int GROUP = 0;
  private static final int EFFECT = 1;
  private static final int SQUARES = 2;

  private final Equations equations;
  private final List<GroupLevels> groups = new ArrayList<>();
  private final double[][] byUnit;
  private final List<TileUse> marks;

  /** Takes the groups in order, over all the parts of these fits. */
  public LevelFit(List<Refit> refits, Run run) {
    equations = refits.get(0).equations();
    for (Refit refit : refits) {
      for (int part = 0; part < refit.parts(); part++) {
        groups.add(GroupLevels.of(refit, part, run));
      }
    }
    UnitSource source = refits.get(0).sample().source();
    byUnit = source.byUnit(summaries(equations, groups), run);
    UsableRows rows = equations.rows();
    marks = source.collect((tile, inner) -> rows.of(tile), run);
  }

  /** NaN where the row was not used. */
  public TileValues residuals() {
    Equations model = equations;
    List<GroupLevels> all = groups;
    return tile -> {
      double[][] values = withUnitEffects(model, all, tile);
      if (model.effects().differenced()) {
        double[] means = UnitMeans.of(values, tile.lanes()).means();
        Arrays.stream(values).forEach(slot -> Lanes.add(slot, -1, means, means.length));
      }
      return values;
    };
  }

  /** The equations' sum of squared residuals, with the user's weights. */
  public double sumOfSquares() {
    double sum = 0;
    for (double squares : byUnit[SQUARES]) {
      sum += Double.isNaN(squares) ? 0 : squares;
    }
    return sum;
  }

  public Predictor predictor() {
    boolean differenced = equations.effects().differenced();
    boolean anyUnit = groups.size() == 1 && !differenced;
    int[] unitClass = new int[byUnit[GROUP].length];
    List<double[]> loadings = new ArrayList<>();
    groups.forEach(group -> loadings.add(new double[unitClass.length]));
    for (int unit = 0; unit < unitClass.length; unit++) {
      unitClass[unit] = anyUnit ? 0 : byUnit[GROUP][unit] >= 0 ? (int) byUnit[GROUP][unit] : -1;
      if (unitClass[unit] >= 0) {
        loadings.get(unitClass[unit])[unit] = 1;
      }
    }
    List<int[]> cells = new ArrayList<>();
    List<double[]> slopes = new ArrayList<>();
    List<double[]> factors = new ArrayList<>();
    for (GroupLevels group : groups) {
      cells.add(Arrays.stream(group.regimes()).map(r -> r < 0 ? r : slopes.size() + r).toArray());
      slopes.addAll(List.of(group.slopes()));
      factors.add(group.effects());
    }
    if (differenced) {
      double[] ones = new double[equations.schema().periodCount()];
      Arrays.fill(ones, 1);
      loadings.add(byUnit[EFFECT]);
      factors.add(ones);
    }
    return new Predictor(
        unitClass,
        cells.toArray(int[][]::new),
        slopes.toArray(double[][]::new),
        loadings.toArray(double[][]::new),
        factors.toArray(double[][]::new),
        anyUnit,
        !equations.effects().centred(),
        marks);
  }

  /** The residuals by slot and lane, before the units' effects are taken off. */
  private static double[][] withUnitEffects(Equations model, List<GroupLevels> groups, Tile tile) {
    double[][] values = new double[tile.slots()][];
    TileUse use = model.rows().of(tile);
    Arrays.setAll(values, slot -> GroupLevels.usedOutcome(model.schema(), tile, use, slot));
    for (GroupLevels group : groups) {
      int[] lanes = group.units().lanes(tile);
      for (int slot = 0; slot < values.length; slot++) {
        group.subtract(tile, lanes, slot, group.effects()[tile.period(slot)], values[slot]);
      }
    }
    return values;
  }

  private static UnitSource.OfTile<double[][]> summaries(
      Equations model, List<GroupLevels> groups) {
    return (tile, run) -> {
      double[][] values = withUnitEffects(model, groups, tile);
      double[][] series = new double[SQUARES + 1][tile.lanes()];
      Arrays.fill(series[GROUP], -1);
      for (int g = 0; g < groups.size(); g++) {
        for (int lane : groups.get(g).units().lanes(tile)) {
          series[GROUP][lane] = g;
        }
      }
      if (model.effects().differenced()) {
        series[EFFECT] = UnitMeans.of(values, tile.lanes()).means();
      }
      addSquares(model.schema().weights(), tile, model.rows().of(tile), values, series[SQUARES]);
      return series;
    };
  }

  /** Adds each lane's weighted squares of its equations' residuals, from those in levels. */
  public static void addSquares(
      Field weights, Tile tile, TileUse use, double[][] values, double[] sums) {
    double[] terms = new double[sums.length];
    for (int slot = 0; slot < values.length; slot++) {
      if (use.count(slot) == 0) {
        continue;
      }
      Lanes.copy(terms, values[slot], terms.length);
      if (use.isDifferenced()) {
        Lanes.add(terms, -1, values[slot - 1], terms.length);
      }
      Lanes.multiply(terms, terms, terms.length);
      if (weights != null) {
        Lanes.multiply(terms, tile.at(weights, slot), terms.length);
      }
      for (int lane = 0; !use.isWhole(slot) && lane < terms.length; lane++) {
        terms[lane] = use.takes(slot, lane) ? terms[lane] : 0;
      }
      Lanes.add(sums, 1, terms, terms.length);
    }
  }
}
