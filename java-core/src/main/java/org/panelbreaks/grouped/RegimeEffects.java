package org.panelbreaks.grouped;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The rows that one regime uses, and the effects in them: one for each unit, and one for each group
 * and period.
 *
 * @param equations those that the regime's units were grouped by
 * @param to one past the last of the model's periods
 */
record RegimeEffects(Equations equations, int from, int to, UnitGroups members)
    implements Serializable {
  /** A guard only: alternating means converge, if slowly where units' spans barely overlap. */
  private static final int MOST_ROUNDS = 10_000;

  /** Effects have settled when they move by under this share of a residual: its last two digits. */
  private static final double TOLERANCE = 1e-14;

  /** Or by two units in the last place of the values, which is all that rounding allows. */
  private static final double ROUNDING = 4e-16;

  /** Each group's and period's sum and weight of what the effects leave, and its rounding error. */
  private record Left(double[] sums, double resolution) implements Serializable {
    Left plus(Left other) {
      Lanes.add(sums, 1, other.sums, sums.length);
      return new Left(sums, Math.max(resolution, other.resolution));
    }
  }

  int periodOf(Tile tile, int slot) {
    return equations.rows().modelPeriod(tile.period(slot));
  }

  /** The tile's slots in the regime. */
  int[] slots(Tile tile) {
    return Indices.where(
        tile.slots(), slot -> periodOf(tile, slot) >= from && periodOf(tile, slot) < to);
  }

  /** The part that a cell of the regime takes. No difference spans a break. */
  byte mark(Tile tile, TileUse use, int slot, int lane) {
    if (!use.isDifferenced()) {
      return use.marks(slot)[lane];
    }
    int t = periodOf(tile, slot);
    if (t > from && use.takes(slot, lane)) {
      return TileUse.DIFFERENCE;
    }
    boolean opens = t + 1 < to && slot + 1 < tile.slots() && use.takes(slot + 1, lane);
    return opens ? TileUse.LEVEL : TileUse.UNUSED;
  }

  /** By slot and lane, with 0 in a cell that takes no part. Slots outside the regime are null. */
  double[][] weights(Tile tile) {
    TileUse use = equations.rows().of(tile);
    Field given = equations.schema().weights();
    int[] groups = members.of(tile);
    double[][] weights = new double[tile.slots()][];
    for (int slot : slots(tile)) {
      weights[slot] = new double[groups.length];
      for (int lane = 0; lane < groups.length; lane++) {
        if (groups[lane] >= 0 && mark(tile, use, slot, lane) != TileUse.UNUSED) {
          weights[slot][lane] = given == null ? 1 : tile.get(given, slot, lane);
        }
      }
    }
    return weights;
  }

  /** Each unit's weighted mean of values by slot and lane; 0 where it has none. */
  static double[] unitMeans(double[][] values, double[][] weights, int lanes) {
    double[] means = new double[lanes];
    double[] totals = new double[lanes];
    for (int slot = 0; slot < weights.length; slot++) {
      for (int lane = 0; weights[slot] != null && lane < lanes; lane++) {
        if (weights[slot][lane] > 0) {
          means[lane] += weights[slot][lane] * values[slot][lane];
          totals[lane] += weights[slot][lane];
        }
      }
    }
    Arrays.setAll(means, lane -> totals[lane] > 0 ? means[lane] / totals[lane] : 0);
    return means;
  }

  /**
   * A model's fields less their unit effects in these regimes. Centring each group's periods then
   * takes off the rest.
   */
  static Schema demeaned(
      UnitSource source, List<RegimeEffects> regimes, boolean periodEffects, Run run) {
    Schema schema = source.schema();
    UsableRows rows = regimes.get(0).equations.rows();
    int[] regimeOf = new int[schema.periodCount()];
    for (int r = 1; r < regimes.size(); r++) {
      Arrays.fill(regimeOf, rows.panelPeriod(regimes.get(r).from), regimeOf.length, r);
    }
    UnaryOperator<Field> demeaned =
        field -> {
          List<Kept<double[]>> effects =
              regimes.stream()
                  .map(regime -> regime.unitEffects(source, field, periodEffects, run))
                  .toList();
          return field.less(
              (tile, slot, lane) -> effects.get(regimeOf[tile.period(slot)]).of(tile)[lane]);
        };
    return schema.withModel(
        demeaned.apply(schema.outcome()),
        schema.regressors().stream().map(demeaned).toList(),
        schema.instruments().stream().map(demeaned).toList(),
        false);
  }

  /** By alternating means. Balanced groups need one round, and a second to confirm it. */
  private Kept<double[]> unitEffects(
      UnitSource source, Field field, boolean periodEffects, Run run) {
    double[] effects = new double[members.count() * (to - from)];
    for (int round = 0; periodEffects && round < MOST_ROUNDS; round++) {
      double[] held = effects.clone();
      Left left = source.reduce((block, inner) -> left(block, field, held), Left::plus, run);
      double moved = 0;
      for (int at = 0; at < effects.length; at++) {
        double mean = left.sums[2 * at + 1] > 0 ? left.sums[2 * at] / left.sums[2 * at + 1] : 0;
        effects[at] += mean;
        moved = Math.max(moved, Math.abs(mean));
      }
      if (round > 0 && moved <= left.resolution) {
        break;
      }
    }
    return source.keep(
        (tile, inner) -> unitMeans(less(tile, field, effects), weights(tile), tile.lanes()), run);
  }

  private double[][] less(Tile tile, Field field, double[] periodEffects) {
    int[] groups = members.of(tile);
    double[][] values = new double[tile.slots()][];
    for (int slot : slots(tile)) {
      int t = periodOf(tile, slot) - from;
      values[slot] = tile.at(field, slot).clone();
      for (int lane = 0; lane < groups.length; lane++) {
        values[slot][lane] -= groups[lane] < 0 ? 0 : periodEffects[groups[lane] * (to - from) + t];
      }
    }
    return values;
  }

  private Left left(UnitBlock block, Field field, double[] periodEffects) {
    double[] sums = new double[2 * periodEffects.length];
    double largest = 0;
    for (Tile tile : block.tiles()) {
      int[] groups = members.of(tile);
      double[][] values = less(tile, field, periodEffects);
      double[][] weights = weights(tile);
      double[] means = unitMeans(values, weights, groups.length);
      for (int slot : slots(tile)) {
        int t = periodOf(tile, slot) - from;
        for (int lane = 0; lane < groups.length; lane++) {
          if (weights[slot][lane] > 0) {
            int at = 2 * (groups[lane] * (to - from) + t);
            double residual = values[slot][lane] - means[lane];
            sums[at] += weights[slot][lane] * residual;
            sums[at + 1] += weights[slot][lane];
            largest = Math.abs(residual) > largest ? Math.abs(residual) : largest;
          }
        }
      }
    }
    return new Left(sums, TOLERANCE * largest + ROUNDING * field.magnitude());
  }
}
