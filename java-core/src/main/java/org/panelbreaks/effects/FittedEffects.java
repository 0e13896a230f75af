package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.panel.Panel;

/**
 * The period effects and the units' loadings that go with a fit's slopes. Individual breaks are not
 * estimated, so they stay in the residuals, and a unit's effect is its mean over the periods used.
 */
final class FittedEffects {
  private static final int UNITS_PER_TASK = 2048;

  private final Panel panel;
  private final Demeaned data;
  private final SimpleMatrix factors;
  private final int[] periods;
  private final boolean differenced;
  private final byte[][] use;
  private final List<Integer> rows;

  FittedEffects(SlopeFit fit) {
    data = fit.data();
    panel = data.panel();
    FactorGmm withFactors = fit instanceof FactorGmm factorFit ? factorFit : null;
    differenced = withFactors == null || withFactors.inDifferences();
    List<Integer> covered =
        withFactors == null ? null : Arrays.stream(withFactors.periods()).boxed().toList();
    Equation[] fitted = new Equation[panel.periodCount() + 1];
    for (Equation equation : differenced ? data.differences() : data.levels()) {
      int t = equation.period();
      if (covered == null || (covered.contains(t) && (!differenced || covered.contains(t - 1)))) {
        fitted[t] = equation;
      }
    }
    use = new byte[panel.periodCount()][panel.unitCount()];
    rows =
        data.run()
            .map(use.length, t -> mark(use[t], fitted[t], differenced ? fitted[t + 1] : null));
    periods = IntStream.range(0, use.length).filter(t -> rows.get(t) > 0).toArray();
    factors =
        withFactors == null
            ? SimpleMatrix.ones(periods.length, 1)
            : FactorShapes.normalised(withFactors.factors());
  }

  /** Marks a period's rows in its own equation and the next, either null, and counts them. */
  private int mark(byte[] cells, Equation own, Equation next) {
    int[] units = data.units();
    byte asOwn = differenced ? Predictor.DIFFERENCE : Predictor.LEVEL;
    int count = 0;
    for (int i = 0; i < units.length; i++) {
      boolean inOwn = own != null && own.present()[i];
      if (inOwn || (next != null && next.present()[i])) {
        cells[units[i]] = inOwn ? asOwn : Predictor.LEVEL;
        count++;
      }
    }
    return count;
  }

  /** The number of rows used. */
  long rows() {
    return rows.stream().mapToLong(count -> count).sum();
  }

  /** The periods used, in order. */
  int[] periods() {
    return periods;
  }

  Predictor predictor(double[] slopes) {
    int rank = factors.getNumCols();
    double[][] paths = new double[rank + 1][use.length];
    double[][] loadings = new double[rank + 1][panel.unitCount()];
    int[] cells = new int[use.length];
    Arrays.fill(cells, -1);
    Arrays.stream(paths).forEach(path -> Arrays.fill(path, Double.NaN));
    for (int row = 0; row < periods.length; row++) {
      cells[periods[row]] = 0;
      for (int f = 0; f < rank; f++) {
        paths[f][periods[row]] = factors.get(row, f);
      }
    }
    setPeriodEffects(slopes, paths[rank]);
    data.run()
        .forRanges(
            panel.unitCount(),
            UNITS_PER_TASK,
            () -> (from, count) -> setLoadings(slopes, paths, from, count, loadings));
    Arrays.fill(loadings[rank], 1);
    int[] unitClass = new int[panel.unitCount()];
    Arrays.fill(unitClass, -1);
    for (int unit : data.units()) {
      unitClass[unit] = 0;
    }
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

  private double[] errors(int period, double[] slopes, int from, int count) {
    double[] errors = Arrays.copyOfRange(panel.outcome().at(period), from, from + count);
    for (int k = 0; k < slopes.length; k++) {
      double[] regressor = panel.regressors().get(k).at(period);
      for (int i = 0; i < count; i++) {
        errors[i] -= slopes[k] * regressor[from + i];
      }
    }
    return errors;
  }

  /** The effects that give each period's equation a mean residual of zero. */
  private void setPeriodEffects(double[] slopes, double[] effects) {
    double[] sums =
        data.run()
            .sum(
                panel.unitCount(),
                UNITS_PER_TASK,
                3 * use.length,
                (from, count, totals) -> addErrors(slopes, from, count, totals));
    for (int t : periods) {
      double changeCount = sums[3 * t + 2];
      effects[t] =
          changeCount > 0
              ? effects[t - 1] + sums[3 * t + 1] / changeCount
              : sums[3 * t] / rows.get(t);
    }
  }

  /** Adds, for each period, the errors, their changes, and the number of changes. */
  private void addErrors(double[] slopes, int from, int count, double[] totals) {
    double[] before = null;
    for (int t : periods) {
      double[] errors = errors(t, slopes, from, count);
      double levels = 0;
      double changes = 0;
      int changeCount = 0;
      for (int i = 0; i < count; i++) {
        levels += use[t][from + i] == Predictor.UNUSED ? 0 : errors[i];
        if (use[t][from + i] == Predictor.DIFFERENCE) {
          changes += errors[i] - before[i];
          changeCount++;
        }
      }
      totals[3 * t] += levels;
      totals[3 * t + 1] += changes;
      totals[3 * t + 2] += changeCount;
      before = errors;
    }
  }

  /** There is one factor, or they are orthogonal on units with no gap. */
  private void setLoadings(
      double[] slopes, double[][] paths, int from, int count, double[][] loadings) {
    int rank = factors.getNumCols();
    double[][] products = new double[rank][count];
    double[][] squares = new double[rank][count];
    for (int t : periods) {
      double[] errors = errors(t, slopes, from, count);
      for (int f = 0; f < rank; f++) {
        double value = paths[f][t];
        for (int i = 0; i < count; i++) {
          if (use[t][from + i] != Predictor.UNUSED) {
            products[f][i] += value * (errors[i] - paths[rank][t]);
            squares[f][i] += value * value;
          }
        }
      }
    }
    for (int f = 0; f < rank; f++) {
      Lanes.divide(products[f], squares[f], count);
      System.arraycopy(products[f], 0, loadings[f], from, count);
    }
  }
}
