package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.effects.UnitValues.Dot;
import org.panelbreaks.effects.UnitValues.Mix;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/** Least squares with constant unit effects and period effects, and errors clustered by unit. */
final class Within {
  private final Demeaned data;
  private final List<Equation> levels;
  private final int size;
  private final UnitValues rootShare;

  private Within(Demeaned data) {
    this.data = data;
    levels = data.levels();
    size = data.regressors();
    UnitValues rows = Mix.sum(levels.stream().map(Equation::units).toList());
    rootShare =
        (tile, into) -> {
          boolean any = rows.write(tile, into);
          Arrays.setAll(into, lane -> into[lane] > 0 ? 1 / Math.sqrt(into[lane]) : 0);
          return any;
        };
  }

  /** The fit; empty where the effects absorb a regressor. */
  static Optional<SlopeEstimate> of(Demeaned data) {
    // The deviations of a constant are rounding errors, which the fit would take for data.
    boolean allChange =
        IntStream.range(0, data.regressors())
            .allMatch(k -> data.differences().stream().anyMatch(e -> e.columns()[k].varies()));
    return allChange ? new Within(data).fit() : Optional.empty();
  }

  private Optional<SlopeEstimate> fit() {
    double[][] none = new double[size + 1][levels.size()];
    UnitValues[][] rows = deviations(data.hasGaps() ? periodEffects(deviations(none)) : none);
    List<UnitValues[]> byPeriod = List.of(rows);
    double[] scatter = data.sums().stacked(byPeriod.stream(), size + 1);
    Cholesky normal =
        new Cholesky(Vectors.part(scatter, size + 1, IntStream.range(0, size).toArray()), size);
    if (normal.rank() < size) {
      return Optional.empty();
    }
    double[] slopes =
        normal.solve(Arrays.copyOfRange(scatter, size * (size + 1), scatter.length - 1));
    UnitValues[] residuals =
        byPeriod.stream().map(row -> Equation.residual(row, slopes)).toArray(UnitValues[]::new);
    UnitValues[] scores = new UnitValues[size];
    Arrays.setAll(
        scores,
        k -> new Dot(byPeriod.stream().map(row -> row[k]).toArray(UnitValues[]::new), residuals));
    UnitValues[] influences = Mix.each(scores, Vectors.rows(normal.inverse(), size, size));
    return Optional.of(new SlopeEstimate(slopes, data.sums().covariance(influences, data.size())));
  }

  /** By period and variable: the values less these period effects, and then less unit means. */
  private UnitValues[][] deviations(double[][] periodEffects) {
    UnitValues[][] deviations = new UnitValues[levels.size()][size + 1];
    UnitValues share = Dot.of(rootShare, rootShare);
    for (int v = 0; v <= size; v++) {
      List<UnitValues> net = new ArrayList<>();
      for (Equation level : levels) {
        double effect = periodEffects[v][net.size()];
        UnitValues column = level.columns()[v];
        net.add(effect == 0 ? column : new Mix(List.of(column, level.units()), 1, -effect));
      }
      UnitValues mean = Dot.of(Mix.sum(net), share);
      for (int t = 0; t < levels.size(); t++) {
        Equation level = levels.get(t);
        UnitValues own = level.count() == data.size() ? mean : Dot.of(level.units(), mean);
        deviations[t][v] = new Mix(List.of(net.get(t), own), 1, -1);
      }
    }
    return deviations;
  }

  /** With gaps, removing unit means brings back period effects. This solves for them exactly. */
  private double[][] periodEffects(UnitValues[][] deviations) {
    int periods = levels.size();
    double[] normal =
        data.sums()
            .gram(
                levels.stream().map(e -> Dot.of(e.units(), rootShare)).toArray(UnitValues[]::new));
    Lanes.scale(normal, -1, normal.length);
    for (int t = 0; t < periods; t++) {
      normal[t * periods + t] += levels.get(t).count();
    }
    double[][] sums =
        data.sums()
            .totals(size + 1, periods, (v, t) -> Dot.of(levels.get(t).units(), deviations[t][v]));
    return Arrays.stream(sums).map(new Cholesky(normal, periods)::solve).toArray(double[][]::new);
  }
}
