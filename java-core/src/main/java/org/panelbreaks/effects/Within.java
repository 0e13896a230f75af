package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.numerics.Cholesky;

/** Least squares with constant unit effects and period effects, and errors clustered by unit. */
final class Within {
  private final Demeaned data;
  private final List<Equation> levels;
  private final int size;
  private final double[] rowsOfUnit;
  private final double[][] periodEffects;
  private final double[][] unitEffects;

  private Within(Demeaned data) {
    this.data = data;
    levels = data.levels();
    size = data.regressors();
    rowsOfUnit = new double[data.size()];
    for (Equation level : levels) {
      for (int i = 0; i < rowsOfUnit.length; i++) {
        rowsOfUnit[i] += level.present()[i] ? 1 : 0;
      }
    }
    periodEffects = new double[size + 1][levels.size()];
    unitEffects = new double[size + 1][];
    Arrays.setAll(unitEffects, this::unitMeans);
    if (levels.stream().anyMatch(level -> level.count() < data.size())) {
      fitPeriodEffects();
    }
  }

  /** The fit; empty where the effects absorb a regressor. */
  static Optional<Slopes> of(Demeaned data) {
    return new Within(data).fit();
  }

  private double[] unitMeans(int variable) {
    double[] means = new double[data.size()];
    for (int t = 0; t < levels.size(); t++) {
      double[] values = levels.get(t).columns()[variable];
      boolean[] present = levels.get(t).present();
      double effect = periodEffects[variable][t];
      for (int i = 0; i < means.length; i++) {
        means[i] += present[i] ? values[i] - effect : 0;
      }
    }
    Arrays.setAll(means, i -> means[i] / rowsOfUnit[i]);
    return means;
  }

  /** With gaps, removing unit means brings back period effects. This solves for them exactly. */
  private void fitPeriodEffects() {
    int periods = levels.size();
    UnitSums.Columns shares =
        (from, length, into) -> {
          for (int t = 0; t < periods; t++) {
            boolean[] present = levels.get(t).present();
            for (int i = 0; i < length; i++) {
              into[t][i] = present[from + i] ? 1 / Math.sqrt(rowsOfUnit[from + i]) : 0;
            }
          }
        };
    double[] overlap = UnitSums.gram(data.size(), periods, () -> shares, data.run());
    double[] normal = Vectors.plus(new double[overlap.length], -1, overlap);
    for (int t = 0; t < periods; t++) {
      normal[t * periods + t] += levels.get(t).count();
    }
    Cholesky factor = new Cholesky(normal, periods);
    for (int v = 0; v <= size; v++) {
      double[] sums = new double[periods];
      double[] deviations = new double[data.size()];
      for (int t = 0; t < periods; t++) {
        deviations(v, t, 0, deviations.length, deviations);
        sums[t] = Arrays.stream(deviations).sum();
      }
      periodEffects[v] = factor.solve(sums);
      unitEffects[v] = unitMeans(v);
    }
  }

  private void deviations(int variable, int t, int from, int length, double[] into) {
    double[] values = levels.get(t).columns()[variable];
    boolean[] present = levels.get(t).present();
    double[] ofUnit = unitEffects[variable];
    double ofPeriod = periodEffects[variable][t];
    for (int i = 0; i < length; i++) {
      into[i] = present[from + i] ? values[from + i] - ofUnit[from + i] - ofPeriod : 0;
    }
  }

  private UnitSums.Columns deviations(int t) {
    return (from, length, into) -> {
      for (int v = 0; v <= size; v++) {
        deviations(v, t, from, length, into[v]);
      }
    };
  }

  private Optional<Slopes> fit() {
    double[] scatter = new double[(size + 1) * (size + 1)];
    for (int t = 0; t < levels.size(); t++) {
      UnitSums.Columns columns = deviations(t);
      Vectors.addTo(scatter, 1, UnitSums.gram(data.size(), size + 1, () -> columns, data.run()));
    }
    SimpleMatrix products = new SimpleMatrix(size + 1, size + 1, true, scatter);
    Cholesky normal = new Cholesky(products.extractMatrix(0, size, 0, size).getDDRM().data, size);
    if (normal.rank() < size || !everyRegressorChanges()) {
      return Optional.empty();
    }
    double[] slopes = normal.solve(products.extractMatrix(0, size, size, size + 1).getDDRM().data);
    double[] scores = UnitSums.gram(data.size(), size, () -> scores(slopes), data.run());
    SimpleMatrix bread = new SimpleMatrix(size, size, true, normal.inverse());
    SimpleMatrix covariance = bread.mult(new SimpleMatrix(size, size, true, scores)).mult(bread);
    return Optional.of(new Slopes(slopes, covariance.getDDRM().data));
  }

  /** The deviations of a constant are rounding errors, which the factor would take for data. */
  private boolean everyRegressorChanges() {
    for (int k = 0; k < size; k++) {
      int regressor = k;
      if (data.differences().stream()
          .allMatch(change -> Arrays.stream(change.columns()[regressor]).allMatch(v -> v == 0))) {
        return false;
      }
    }
    return true;
  }

  private UnitSums.Columns scores(double[] slopes) {
    double[][] values = new double[size + 1][UnitSums.CHUNK];
    return (from, length, into) -> {
      for (int k = 0; k < size; k++) {
        Arrays.fill(into[k], 0);
      }
      for (int t = 0; t < levels.size(); t++) {
        deviations(t).fill(from, length, values);
        double[] residuals = MomentPasses.at(values, slopes);
        for (int k = 0; k < size; k++) {
          for (int i = 0; i < length; i++) {
            into[k][i] += values[k][i] * residuals[i];
          }
        }
      }
    };
  }
}
