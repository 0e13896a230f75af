package org.panelbreaks.views;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.TileFit;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.Partition;

/**
 * A view's fit put back into levels. Whatever the transform, each unit's effects and loadings are
 * those of least squares on what the slopes and the period effects leave.
 */
public final class ViewLevels {
  private ViewLevels() {}

  /** With {@code shifting}, a unit is predicted only in the regimes in which it has rows. */
  public static Predictions predictions(ViewFit fit, boolean shifting) {
    ViewData data = fit.data();
    ViewColumns columns = fit.columns();
    UsableRows rows = columns.loss().rows();
    Partition spells = shifting ? fit.dates() : data.none();
    List<double[]> series = columns.loss().series();
    double[] residual = fit.residual();
    int[] regimes = new int[data.schema().periodCount()];
    Arrays.setAll(
        regimes,
        period -> {
          int t = data.rows().modelPeriod(period);
          return t < 0 ? -1 : fit.dates().regimeOf(t);
        });
    double[][] slopes = slopes(fit);
    double[][] factors =
        Stream.concat(series.stream(), Stream.of(periodEffects(fit)))
            .map(own -> byPanelPeriod(own, data))
            .toArray(double[][]::new);
    boolean newUnits = series.isEmpty();
    return Predictions.of(
        fit.panel().source(),
        (tile, inner) -> {
          TileView plain = columns.loss().withRho(0).withUnitWeights(null).over(tile);
          double[][] levels = columns.levels(plain, residual);
          double[][] loadings = Arrays.copyOf(plain.loadings(levels), factors.length);
          loadings[factors.length - 1] = new double[tile.lanes()];
          Arrays.fill(loadings[factors.length - 1], 1);
          Map<BitSet, Integer> numbers = new LinkedHashMap<>();
          int[] classes = new int[tile.lanes()];
          for (int lane = 0; lane < classes.length; lane++) {
            BitSet present = spellsOf(plain, lane, spells, newUnits);
            classes[lane] =
                present.isEmpty() ? -1 : numbers.computeIfAbsent(present, key -> numbers.size());
          }
          int[][] cells =
              numbers.keySet().stream()
                  .map(
                      own -> Indices.map(regimes, r -> r < 0 || own.get(shifting ? r : 0) ? r : -1))
                  .toArray(int[][]::new);
          return new TileFit(classes, cells, slopes, loadings, factors, rows.of(tile));
        },
        newUnits,
        !data.effects().centred()
            && data.series(data.none()).size() == (data.effects().differenced() ? 1 : 0),
        fit.panel().run());
  }

  /** The spells in which a lane has rows, or all of them. */
  private static BitSet spellsOf(TileView view, int lane, Partition spells, boolean all) {
    BitSet present = new BitSet();
    present.set(0, spells.regimes(), all);
    for (int s = 0; !all && s < view.steps(); s++) {
      if (view.has(s, lane)) {
        present.set(spells.regimeOf(view.period(s)));
      }
    }
    return present;
  }

  private static double[][] slopes(ViewFit fit) {
    Regressors regressors = fit.data().regressors();
    double[][] slopes = new double[fit.dates().regimes()][];
    Arrays.setAll(
        slopes,
        regime ->
            Arrays.stream(regressors.written())
                .filter(j -> j != regressors.intercept())
                .mapToDouble(j -> fit.slope(regime, j))
                .toArray());
    return slopes;
  }

  /** An intercept counts as a period effect. */
  private static double[] periodEffects(ViewFit fit) {
    double[] effects = fit.columns().periodEffects(fit.residual());
    int intercept = fit.data().regressors().intercept();
    for (int t = 0; intercept >= 0 && t < effects.length; t++) {
      effects[t] += fit.slope(fit.dates().regimeOf(t), intercept);
    }
    return effects;
  }

  private static double[] byPanelPeriod(double[] values, ViewData data) {
    double[] spread = new double[data.schema().periodCount()];
    for (int t = 0; t < values.length; t++) {
      spread[data.rows().panelPeriod(t)] = values[t];
    }
    return spread;
  }
}
