package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/** Least squares with constant unit effects and period effects, and errors clustered by unit. */
final class Within {
  private final Demeaned data;
  private final List<Equation> levels;
  private final int size;
  private final ByUnit rowsOfUnit = this::countRows;
  private final double[][] periodEffects;
  private final ByUnit[] unitEffects;

  private Within(Demeaned data) {
    this.data = data;
    levels = data.levels();
    size = data.regressors();
    periodEffects = new double[size + 1][levels.size()];
    unitEffects = new ByUnit[size + 1];
    Arrays.setAll(unitEffects, v -> (ByUnit) (chunk, into) -> unitMeans(v, chunk, into));
    if (levels.stream().anyMatch(level -> level.count() < data.size())) {
      fitPeriodEffects();
    }
  }

  /** The fit; empty where the effects absorb a regressor. */
  static Optional<SlopeEstimate> of(Demeaned data) {
    return new Within(data).fit();
  }

  private void countRows(Chunk chunk, double[] into) {
    Arrays.fill(into, levels.size());
    for (Equation level : levels) {
      for (int i = 0; level.count() < data.size() && i < chunk.length(); i++) {
        into[i] -= level.present()[chunk.from() + i] ? 0 : 1;
      }
    }
  }

  private void unitMeans(int variable, Chunk chunk, double[] into) {
    double[] values = new double[chunk.length()];
    Lanes.clear(into, values.length);
    for (int t = 0; t < levels.size(); t++) {
      Lanes.copy(values, chunk.of(levels.get(t).columns()[variable]), values.length);
      lessPeriodEffect(variable, t, chunk, values);
      Lanes.add(into, 1, values, values.length);
    }
    Lanes.divide(into, chunk.of(rowsOfUnit), values.length);
  }

  /** Also clears the units that lack the period. */
  private void lessPeriodEffect(int variable, int t, Chunk chunk, double[] values) {
    Equation level = levels.get(t);
    Lanes.shift(values, -periodEffects[variable][t], chunk.length());
    for (int i = 0; level.count() < data.size() && i < chunk.length(); i++) {
      values[i] = level.present()[chunk.from() + i] ? values[i] : 0;
    }
  }

  /** With gaps, removing unit means brings back period effects. This solves for them exactly. */
  private void fitPeriodEffects() {
    int periods = levels.size();
    UnitSums.Columns shares =
        (chunk, into) -> {
          double[] rows = chunk.of(rowsOfUnit);
          for (int t = 0; t < periods; t++) {
            boolean[] present = levels.get(t).present();
            for (int i = 0; i < chunk.length(); i++) {
              into[t][i] = present[chunk.from() + i] ? 1 / Math.sqrt(rows[i]) : 0;
            }
          }
        };
    double[] overlap = UnitSums.gram(data.size(), periods, () -> shares, data.run());
    double[] normal = Vectors.plus(new double[overlap.length], -1, overlap);
    for (int t = 0; t < periods; t++) {
      normal[t * periods + t] += levels.get(t).count();
    }
    Cholesky factor = new Cholesky(normal, periods);
    double[] sums =
        sum(
            (size + 1) * periods,
            (t, values, units, totals) -> {
              for (int v = 0; v <= size; v++) {
                totals[v * periods + t] += Arrays.stream(values[v], 0, units).sum();
              }
            });
    Arrays.setAll(
        periodEffects, v -> factor.solve(Arrays.copyOfRange(sums, v * periods, (v + 1) * periods)));
  }

  /** Adds one period's deviations, by variable, of so many units to the totals. */
  private interface Terms {
    void add(int t, double[][] deviations, int units, double[] totals);
  }

  private double[] sum(int length, Terms terms) {
    Supplier<UnitSums.Part> parts =
        () -> {
          double[][] values = new double[size + 1][Chunk.WIDTH];
          return (chunk, totals) -> {
            for (int t = 0; t < levels.size(); t++) {
              deviations(t, chunk, values);
              terms.add(t, values, chunk.length(), totals);
            }
          };
        };
    return UnitSums.sum(data.size(), length, parts, data.run());
  }

  private void deviations(int t, Chunk chunk, double[][] into) {
    for (int v = 0; v <= size; v++) {
      Lanes.combine(
          into[v],
          1,
          chunk.of(levels.get(t).columns()[v]),
          -1,
          chunk.of(unitEffects[v]),
          chunk.length());
      lessPeriodEffect(v, t, chunk, into[v]);
    }
  }

  private Optional<SlopeEstimate> fit() {
    double[] scatter =
        sum(
            (size + 1) * (size + 1),
            (t, values, units, totals) -> Lanes.addProducts(totals, 0, values, units));
    SimpleMatrix products = new SimpleMatrix(size + 1, size + 1, true, scatter);
    Cholesky normal = new Cholesky(products.extractMatrix(0, size, 0, size).getDDRM().data, size);
    if (normal.rank() < size || !everyRegressorChanges()) {
      return Optional.empty();
    }
    double[] slopes = normal.solve(products.extractMatrix(0, size, size, size + 1).getDDRM().data);
    double[] scores = UnitSums.gram(data.size(), size, () -> scores(slopes), data.run());
    SimpleMatrix bread = new SimpleMatrix(size, size, true, normal.inverse());
    SimpleMatrix covariance = bread.mult(new SimpleMatrix(size, size, true, scores)).mult(bread);
    return Optional.of(new SlopeEstimate(slopes, covariance.getDDRM().data));
  }

  /** The deviations of a constant are rounding errors, which the factor would take for data. */
  private boolean everyRegressorChanges() {
    for (int k = 0; k < size; k++) {
      int regressor = k;
      if (data.differences().stream().noneMatch(change -> change.columns()[regressor].varies())) {
        return false;
      }
    }
    return true;
  }

  private UnitSums.Columns scores(double[] slopes) {
    double[][] values = new double[size + 1][Chunk.WIDTH];
    return (chunk, into) -> {
      for (int k = 0; k < size; k++) {
        Arrays.fill(into[k], 0);
      }
      for (int t = 0; t < levels.size(); t++) {
        deviations(t, chunk, values);
        for (int k = 0; k < size; k++) {
          Lanes.add(values[size], -slopes[k], values[k], chunk.length());
        }
        for (int k = 0; k < size; k++) {
          Lanes.addProduct(into[k], values[k], values[size], chunk.length());
        }
      }
    };
  }
}
