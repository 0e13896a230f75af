package org.panelbreaks.moments;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * Breaking regressors that are constant within units. Unit effects absorb their slopes, but not the
 * changes in them. So each one's first slope is pinned at zero, by one further row that has nothing
 * else in it: that row is fitted exactly, and moves no other estimate.
 */
public final class UnitConstants {
  /** Values that differ by this share of a column's size differ by rounding alone. */
  private static final double ROUNDING = 1e-13;

  private UnitConstants() {}

  /**
   * The regressors with those pinned that are constant within units and differ between them. With
   * instruments, one must be among them.
   */
  public static Regressors pin(UnitSource source, Regressors regressors, Run run) {
    Schema schema = source.schema();
    List<Field> fields = List.copyOf(regressors.all().subList(0, regressors.breaking()));
    double[] ranges =
        source.reduce(
            (block, inner) ->
                block.tiles().stream()
                    .map(tile -> fields.stream().flatMapToDouble(x -> range(tile, x)).toArray())
                    .reduce(UnitConstants::largest)
                    .orElseThrow(),
            UnitConstants::largest,
            run);
    IntPredicate constant =
        j ->
            ranges[2 * j] + ranges[2 * j + 1] > ROUNDING * fields.get(j).magnitude()
                && (!schema.hasInstruments() || schema.instruments().contains(fields.get(j)));
    return regressors.withPinned(Indices.where(fields.size(), constant));
  }

  /** A NaN stays. */
  private static double[] largest(double[] left, double[] right) {
    Arrays.setAll(left, k -> Math.max(left[k], right[k]));
    return left;
  }

  /** Minus the least of the units' values, and the largest; NaN as soon as one of them changes. */
  private static DoubleStream range(Tile tile, Field field) {
    double[] range = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int lane = 0; lane < tile.lanes(); lane++) {
      double first = Double.NaN;
      for (int slot = 0; slot < tile.slots(); slot++) {
        double value = tile.get(field, slot, lane);
        if (Math.abs(value - first) > ROUNDING * field.magnitude()) {
          return DoubleStream.of(Double.NaN, Double.NaN);
        }
        first = Double.isNaN(first) ? value : first;
      }
      if (!Double.isNaN(first)) {
        range[0] = Math.max(range[0], -first);
        range[1] = Math.max(range[1], first);
      }
    }
    return DoubleStream.of(range);
  }
}
