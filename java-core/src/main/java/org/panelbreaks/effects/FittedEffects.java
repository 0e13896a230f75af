package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.panel.Panel;

/**
 * The period effects and the units' loadings that go with a fit's slopes. Individual breaks are not
 * estimated, so they stay in the residuals, and a unit's effect is its mean over the periods used.
 */
final class FittedEffects {
  private final Panel panel;
  private final Demeaned data;
  private final SimpleMatrix factors;
  private final int[] periods;
  private final boolean differenced;
  private final byte[][] use;

  FittedEffects(SlopeFit fit) {
    data = fit.data();
    panel = data.panel();
    FactorGmm withFactors = fit instanceof FactorGmm factorFit ? factorFit : null;
    differenced = withFactors == null || withFactors.inDifferences();
    use = new byte[panel.periodCount()][panel.unitCount()];
    List<Integer> covered =
        withFactors == null ? null : Arrays.stream(withFactors.periods()).boxed().toList();
    for (Equation equation : differenced ? data.differences() : data.levels()) {
      int t = equation.period();
      if (covered == null || (covered.contains(t) && (!differenced || covered.contains(t - 1)))) {
        mark(equation);
      }
    }
    periods = IntStream.range(0, use.length).filter(t -> rows(t) > 0).toArray();
    factors =
        withFactors == null
            ? SimpleMatrix.ones(periods.length, 1)
            : FactorShapes.normalised(withFactors.factors());
  }

  private void mark(Equation equation) {
    byte[] now = use[equation.period()];
    int[] units = data.units();
    for (int i = 0; i < units.length; i++) {
      if (equation.present()[i]) {
        now[units[i]] = differenced ? Predictor.DIFFERENCE : Predictor.LEVEL;
        if (differenced && use[equation.period() - 1][units[i]] == Predictor.UNUSED) {
          use[equation.period() - 1][units[i]] = Predictor.LEVEL;
        }
      }
    }
  }

  private int rows(int period) {
    int rows = 0;
    for (byte cell : use[period]) {
      rows += cell == Predictor.UNUSED ? 0 : 1;
    }
    return rows;
  }

  /** The number of rows used. */
  long rows() {
    return Arrays.stream(periods).mapToLong(this::rows).sum();
  }

  /** The periods used, in order. */
  int[] periods() {
    return periods;
  }

  Predictor predictor(double[] slopes) {
    int rank = factors.getNumCols();
    double[][] paths = new double[rank + 1][use.length];
    double[][] loadings = new double[rank + 1][panel.unitCount()];
    double[][] squares = new double[rank][panel.unitCount()];
    int[] cells = new int[use.length];
    Arrays.fill(cells, -1);
    Arrays.stream(paths).forEach(path -> Arrays.fill(path, Double.NaN));
    double[] before = null;
    for (int row = 0; row < periods.length; row++) {
      int t = periods[row];
      double[] errors = errors(t, slopes);
      cells[t] = 0;
      paths[rank][t] = periodEffect(t, errors, before, paths[rank]);
      for (int f = 0; f < rank; f++) {
        double value = factors.get(row, f);
        paths[f][t] = value;
        for (int i = 0; i < errors.length; i++) {
          if (use[t][i] != Predictor.UNUSED) {
            loadings[f][i] += value * (errors[i] - paths[rank][t]);
            squares[f][i] += value * value;
          }
        }
      }
      before = errors;
    }
    // There is one factor, or they are orthogonal on units with no gap.
    for (int f = 0; f < rank; f++) {
      for (int i = 0; i < panel.unitCount(); i++) {
        loadings[f][i] /= squares[f][i];
      }
    }
    Arrays.fill(loadings[rank], 1);
    int[] unitClass = new int[panel.unitCount()];
    Arrays.fill(unitClass, -1);
    Arrays.stream(data.units()).forEach(unit -> unitClass[unit] = 0);
    return new Predictor(
        unitClass,
        new int[][] {cells},
        new double[][] {slopes},
        loadings,
        paths,
        false,
        false,
        use);
  }

  private double[] errors(int period, double[] slopes) {
    double[] errors = panel.outcome().at(period).clone();
    for (int k = 0; k < slopes.length; k++) {
      Vectors.addTo(errors, -slopes[k], panel.regressors().get(k).at(period));
    }
    return errors;
  }

  /** The effect that gives the period's equation a mean residual of zero. */
  private double periodEffect(int t, double[] errors, double[] before, double[] effects) {
    double levels = 0;
    double changes = 0;
    int changeCount = 0;
    for (int i = 0; i < errors.length; i++) {
      levels += use[t][i] == Predictor.UNUSED ? 0 : errors[i];
      if (use[t][i] == Predictor.DIFFERENCE) {
        changes += errors[i] - before[i];
        changeCount++;
      }
    }
    return changeCount > 0 ? effects[t - 1] + changes / changeCount : levels / rows(t);
  }

  /** The residuals of the fit's own equations, by period and unit; NaN where there is none. */
  double[][] residuals(Predictor predictor) {
    FittedValues values = FittedValues.of(panel, predictor, data.run());
    double[][] residuals = new double[use.length][panel.unitCount()];
    data.run()
        .forEach(
            use.length,
            t ->
                Arrays.setAll(
                    residuals[t],
                    i -> differenced ? values.differencedResidual(t, i) : values.residual(t, i)));
    return residuals;
  }
}
