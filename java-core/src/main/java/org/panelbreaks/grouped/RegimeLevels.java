package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.grouped.Routes.Cell;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.TileFit;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.pooled.GroupLevels;
import org.panelbreaks.pooled.LevelFit;
import org.panelbreaks.pooled.Refit;

/**
 * A {@link RegimeFit} put back into levels. Each part has its slopes and period effects as any
 * group does, and a unit's effect in a regime is the mean of what they leave. Its values are the
 * residuals.
 *
 * @param partsOf by regime, its parts
 */
record RegimeLevels(
    List<RegimeEffects> regimes, List<GroupLevels> parts, int[][] partsOf, boolean unitEffects)
    implements TileValues {

  static RegimeLevels of(
      Refit refit, List<Cell> cells, List<RegimeEffects> regimes, boolean unitEffects, Run run) {
    int[][] partsOf = new int[regimes.size()][];
    Arrays.setAll(partsOf, r -> Indices.where(cells.size(), part -> cells.get(part).regime() == r));
    List<Field> undemeaned = regimes.get(0).equations().schema().regressors();
    List<GroupLevels> parts =
        IntStream.range(0, cells.size())
            .mapToObj(part -> GroupLevels.of(refit, part, run))
            .map(
                own ->
                    new GroupLevels(
                        own.units(), undemeaned, own.regimes(), own.slopes(), own.effects()))
            .toList();
    return new RegimeLevels(regimes, parts, partsOf, unitEffects);
  }

  private Schema schema() {
    return regimes.get(0).equations().schema();
  }

  TileUse marks(Tile tile) {
    TileUse all = regimes.get(0).equations().rows().of(tile);
    byte[][] marks = new byte[tile.slots()][tile.lanes()];
    for (RegimeEffects regime : regimes) {
      int[] groups = regime.members().of(tile);
      for (int slot : regime.slots(tile)) {
        for (int lane = 0; lane < groups.length; lane++) {
          marks[slot][lane] =
              groups[lane] < 0 ? TileUse.UNUSED : regime.mark(tile, all, slot, lane);
        }
      }
    }
    return new TileUse(tile.shape(), marks, all.isDifferenced());
  }

  /** The number of rows used in each of the panel's periods. */
  double[] usedRows(UnitSource source, Run run) {
    return source.sum(
        schema().periodCount(),
        (tile, sums, inner) -> {
          TileUse use = marks(tile);
          for (int slot = 0; slot < tile.slots(); slot++) {
            for (int lane = 0; lane < tile.lanes(); lane++) {
              sums[tile.period(slot)] += use.uses(slot, lane) ? 1 : 0;
            }
          }
        },
        run);
  }

  @Override
  public double[][] of(Tile tile) {
    return residuals(tile, new double[regimes.size()][]);
  }

  /** Also writes the unit effects, by regime and lane. */
  private double[][] residuals(Tile tile, double[][] effects) {
    TileUse use = marks(tile);
    double[][] values = new double[tile.slots()][];
    Arrays.setAll(values, slot -> GroupLevels.usedOutcome(schema(), tile, use, slot));
    for (int r = 0; r < regimes.size(); r++) {
      int[] slots = regimes.get(r).slots(tile);
      for (int part : partsOf[r]) {
        GroupLevels group = parts.get(part);
        for (int slot : slots) {
          group.subtract(
              tile,
              group.units().lanes(tile),
              slot,
              group.effects()[tile.period(slot)],
              values[slot]);
        }
      }
      effects[r] =
          unitEffects
              ? RegimeEffects.unitMeans(values, regimes.get(r).weights(tile), tile.lanes())
              : new double[tile.lanes()];
      for (int slot : slots) {
        Lanes.add(values[slot], -1, effects[r], tile.lanes());
      }
    }
    return values;
  }

  /** The equations' sum of squared residuals, with the user's weights. */
  @Override
  public double sumOfSquares(UnitSource source, Run run) {
    return source
        .sum(
            1,
            (tile, sums, inner) -> {
              double[] byLane = new double[tile.lanes()];
              LevelFit.addSquares(schema().weights(), tile, marks(tile), of(tile), byLane);
              sums[0] += Arrays.stream(byLane).sum();
            },
            run)[0];
  }

  Predictions predictions(UnitSource source, Run run) {
    List<double[]> factors = new ArrayList<>();
    for (int r = 0; r < regimes.size(); r++) {
      for (int part : partsOf[r]) {
        factors.add(factor(r, period -> parts.get(part).effects()[period]));
      }
      if (unitEffects) {
        factors.add(factor(r, period -> 1));
      }
    }
    double[][] paths = factors.toArray(double[][]::new);
    double[][] slopes = parts.stream().map(part -> part.slopes()[0]).toArray(double[][]::new);
    boolean newPeriods = !regimes.get(0).equations().effects().centred();
    return Predictions.of(
        source, (tile, inner) -> fitOf(tile, slopes, paths), false, newPeriods, run);
  }

  /** A unit's class is its route through the parts. */
  private TileFit fitOf(Tile tile, double[][] slopes, double[][] factors) {
    double[][] effects = new double[regimes.size()][];
    residuals(tile, effects);
    int[][] partOf = new int[effects.length][tile.lanes()];
    List<double[]> loadings = new ArrayList<>();
    for (int r = 0; r < effects.length; r++) {
      Arrays.fill(partOf[r], -1);
      for (int part : partsOf[r]) {
        for (int lane : parts.get(part).units().lanes(tile)) {
          partOf[r][lane] = part;
        }
        loadings.add(LevelFit.indicator(partOf[r], part));
      }
      if (unitEffects) {
        loadings.add(effects[r]);
      }
    }
    Map<List<Integer>, Integer> routes = new LinkedHashMap<>();
    int[] classes = new int[tile.lanes()];
    Arrays.setAll(
        classes,
        lane ->
            routes.computeIfAbsent(
                Arrays.stream(partOf).map(own -> own[lane]).toList(), any -> routes.size()));
    int[][] cells = routes.keySet().stream().map(this::pathOf).toArray(int[][]::new);
    return new TileFit(
        classes, cells, slopes, loadings.toArray(double[][]::new), factors, marks(tile));
  }

  private IntStream periodsOf(int regime) {
    RegimeEffects own = regimes.get(regime);
    return IntStream.range(own.from(), own.to()).map(own.equations().rows()::panelPeriod);
  }

  /** Values by the panel's period, which are zero outside a regime and where there is none. */
  private double[] factor(int regime, IntToDoubleFunction value) {
    double[] factor = new double[schema().periodCount()];
    periodsOf(regime)
        .filter(period -> !Double.isNaN(value.applyAsDouble(period)))
        .forEach(period -> factor[period] = value.applyAsDouble(period));
    return factor;
  }

  /** A unit's part by period. A period effect exists only where the group has rows. */
  private int[] pathOf(List<Integer> route) {
    int[] path = new int[schema().periodCount()];
    Arrays.fill(path, -1);
    for (int r = 0; r < regimes.size(); r++) {
      int part = route.get(r);
      periodsOf(r)
          .filter(period -> part >= 0 && !Double.isNaN(parts.get(part).effects()[period]))
          .forEach(period -> path[period] = part);
    }
    return path;
  }
}
