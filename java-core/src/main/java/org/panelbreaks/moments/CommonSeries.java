package org.panelbreaks.moments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;

/** Series that are the same for all units, by the model's period, for each unit to load on. */
public final class CommonSeries {
  /** A series that moves by less than this share of its values' size is rounding error. */
  public static final double ROUNDING = 1e-12;

  /** Copies of one number may differ by this share of it, once stored in single precision. */
  private static final double SAME_VALUE = 2e-7;

  private CommonSeries() {}

  /** A field's cross-section means, and the size of the rounding errors in each. */
  public record Average(Field field, double[] values, double noise) {}

  /**
   * The fields' cross-section means, but for those that say nothing of common shocks.
   *
   * @param centred whether to measure them from their own means, which a constant takes up
   */
  public static List<double[]> averages(
      UnitSource source, UsableRows rows, List<Field> fields, boolean centred, Run run) {
    return averagesByField(source, rows, fields, centred, run).stream()
        .map(Average::values)
        .toList();
  }

  /** The same, each with its field. */
  public static List<Average> averagesByField(
      UnitSource source, UsableRows rows, List<Field> fields, boolean centred, Run run) {
    CrossSectionMeans means = CrossSectionMeans.of(source, rows, fields, run);
    List<Average> series = new ArrayList<>();
    for (int f = 0; f < fields.size(); f++) {
      double[] values = centred ? centred(means.of(f)) : means.of(f);
      double noise = ROUNDING * means.size(f);
      if (!means.belongsToOneUnit(f) && Arrays.stream(values).anyMatch(v -> Math.abs(v) > noise)) {
        series.add(new Average(fields.get(f), values, noise));
      }
    }
    return series;
  }

  /** The schema's known factors. Refuses one that differs between units. */
  public static List<double[]> known(UnitSource source, UsableRows rows, boolean centred, Run run) {
    List<double[]> series = new ArrayList<>();
    for (Field factor : source.schema().knownFactors()) {
      double[] values = CrossSectionMeans.of(source, rows, List.of(factor), run).of(0);
      double[] strays =
          source.sum(
              values.length,
              (tile, sums, inner) -> countStrays(tile, rows, factor, values, sums),
              run);
      int[] periods = Indices.where(strays.length, t -> strays[t] > 0);
      if (periods.length > 0) {
        throw new PanelException(
            String.format(
                "`known_factors` names `%s`, which differs between units in %s. A known factor is"
                    + " the same for all units in each period. Make it a regressor instead.",
                factor.name(), rows.label(periods[0])));
      }
      series.add(centred ? centred(values.clone()) : values);
    }
    return series;
  }

  private static void countStrays(
      Tile tile, UsableRows rows, Field factor, double[] means, double[] counts) {
    TileUse use = rows.of(tile);
    for (int slot = 0; slot < tile.slots(); slot++) {
      int t = rows.modelPeriod(tile.period(slot));
      for (int lane = 0; t >= 0 && lane < tile.lanes(); lane++) {
        double off = Math.abs(tile.get(factor, slot, lane) - means[t]);
        counts[t] += use.uses(slot, lane) && off > SAME_VALUE * factor.magnitude() ? 1 : 0;
      }
    }
  }

  /** The calendar's steps since the model's first period. */
  public static double[] trend(UsableRows rows) {
    return IntStream.range(0, rows.periods())
        .mapToDouble(t -> rows.position(t) - rows.position(0))
        .toArray();
  }

  /** A period whose rows all have zero weight has no mean, and gets zero. */
  public static double[] centred(double[] values) {
    double mean = Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
    Arrays.setAll(values, t -> Double.isFinite(values[t]) ? values[t] - mean : 0);
    return values;
  }
}
