package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.TileFit;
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
  private final Equations equations;
  private final List<GroupLevels> groups = new ArrayList<>();
  private final UnitSource source;
  private final Kept<Summary> summaries;
  private final Run run;

  /** By lane: the group, or -1, and the unit's effect. And the tile's sum of squares. */
  private record Summary(int[] groups, double[] effects, double squares) implements Serializable {}

  /** Takes the groups in order, over all the parts of these fits. */
  public LevelFit(List<Refit> refits, Run run) {
    equations = refits.get(0).equations();
    for (Refit refit : refits) {
      for (int part = 0; part < refit.parts(); part++) {
        groups.add(GroupLevels.of(refit, part, run));
      }
    }
    this.run = run;
    source = refits.get(0).sample().source();
    summaries = source.keep(summaries(equations, groups), run);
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
    Kept<Summary> own = summaries;
    return source.sum(1, (tile, sums, inner) -> sums[0] += own.of(tile).squares(), run)[0];
  }

  public Predictions predictions() {
    boolean differenced = equations.effects().differenced();
    boolean anyUnit = groups.size() == 1 && !differenced;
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
      factors.add(ones);
    }
    int[][] ofClasses = cells.toArray(int[][]::new);
    double[][] ofCells = slopes.toArray(double[][]::new);
    double[][] paths = factors.toArray(double[][]::new);
    Kept<Summary> own = summaries;
    UsableRows rows = equations.rows();
    return Predictions.of(
        source,
        (tile, inner) -> {
          int[] classes = anyUnit ? new int[tile.lanes()] : own.of(tile).groups();
          double[][] loadings = new double[paths.length][];
          Arrays.setAll(
              loadings, k -> k < ofClasses.length ? indicator(classes, k) : own.of(tile).effects());
          return new TileFit(classes, ofClasses, ofCells, loadings, paths, rows.of(tile));
        },
        anyUnit,
        !equations.effects().centred(),
        run);
  }

  /** One in the lanes that have this label, and zero in the others. */
  public static double[] indicator(int[] labels, int label) {
    double[] ones = new double[labels.length];
    Arrays.setAll(ones, lane -> labels[lane] == label ? 1 : 0);
    return ones;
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

  private static UnitSource.OfTile<Summary> summaries(Equations model, List<GroupLevels> groups) {
    return (tile, run) -> {
      double[][] values = withUnitEffects(model, groups, tile);
      int[] members = new int[tile.lanes()];
      Arrays.fill(members, -1);
      for (int g = 0; g < groups.size(); g++) {
        for (int lane : groups.get(g).units().lanes(tile)) {
          members[lane] = g;
        }
      }
      double[] effects =
          model.effects().differenced() ? UnitMeans.of(values, tile.lanes()).means() : null;
      double[] squares = new double[tile.lanes()];
      addSquares(model.schema().weights(), tile, model.rows().of(tile), values, squares);
      return new Summary(
          members, effects, Arrays.stream(squares).filter(own -> !Double.isNaN(own)).sum());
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
