package org.panelbreaks.views;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * A view's fit put back into levels. Whatever the transform, each unit's effects and loadings are
 * those of least squares on what the slopes and the period effects leave.
 */
public final class ViewLevels {
  private ViewLevels() {}

  /** With {@code shifting}, a unit is predicted only in the regimes in which it has rows. */
  public static Predictor predictor(ViewFit fit, boolean shifting) {
    ViewData data = fit.data();
    ViewColumns columns = fit.columns();
    UsableRows rows = columns.loss().rows();
    UnitSource source = fit.panel().source();
    Run run = fit.panel().run();
    Partition spells = shifting ? fit.dates() : data.none();
    List<double[]> series = columns.loss().series();
    double[] residual = fit.residual();
    double[][] byUnit =
        source.byUnit((tile, inner) -> ofUnits(columns, residual, spells, tile), run);
    boolean newUnits = series.isEmpty();
    Map<BitSet, Integer> classes = new LinkedHashMap<>();
    int[] unitClass = new int[source.schema().unitCount()];
    for (int unit = 0; unit < unitClass.length; unit++) {
      BitSet present = new BitSet();
      for (int spell = 0; spell < spells.regimes(); spell++) {
        present.set(spell, newUnits || byUnit[series.size() + spell][unit] > 0);
      }
      unitClass[unit] =
          present.isEmpty() ? -1 : classes.computeIfAbsent(present, key -> classes.size());
    }
    double[][] loadings = Arrays.copyOf(byUnit, series.size() + 1);
    loadings[series.size()] = new double[unitClass.length];
    Arrays.fill(loadings[series.size()], 1);
    return new Predictor(
        unitClass,
        classes.keySet().stream().map(present -> cells(fit, spells, present)).toArray(int[][]::new),
        slopes(fit),
        loadings,
        Stream.concat(series.stream(), Stream.of(periodEffects(fit)))
            .map(own -> byPanelPeriod(own, data))
            .toArray(double[][]::new),
        newUnits,
        !data.effects().centred()
            && data.series(data.none()).size() == (data.effects().differenced() ? 1 : 0),
        source.collect((tile, inner) -> rows.of(tile), run));
  }

  /** By lane: each series' loading, and then the number of rows in each spell. */
  private static double[][] ofUnits(
      ViewColumns columns, double[] residual, Partition spells, Tile tile) {
    TileView plain = columns.loss().withRho(0).withUnitWeights(null).over(tile);
    double[][] loadings =
        plain.loadings(Grids.combination(columns.levels(plain), residual, tile.lanes()));
    double[][] counts = new double[spells.regimes()][tile.lanes()];
    for (int s = 0; s < plain.steps(); s++) {
      for (int lane = 0; lane < tile.lanes(); lane++) {
        counts[spells.regimeOf(plain.period(s))][lane] += plain.has(s, lane) ? 1 : 0;
      }
    }
    return Stream.concat(Stream.of(loadings), Stream.of(counts)).toArray(double[][]::new);
  }

  private static int[] cells(ViewFit fit, Partition spells, BitSet present) {
    int[] cells = new int[fit.data().schema().periodCount()];
    Arrays.setAll(
        cells,
        period -> {
          int t = fit.data().rows().modelPeriod(period);
          return t >= 0 && present.get(spells.regimeOf(t)) ? fit.dates().regimeOf(t) : -1;
        });
    return cells;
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
