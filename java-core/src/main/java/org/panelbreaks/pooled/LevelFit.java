package org.panelbreaks.pooled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.UnitMeans;
import org.panelbreaks.moments.Coverage;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.search.Partition;

/**
 * A fit put back into levels: the effects that were removed, and the residuals that they leave.
 *
 * <p>In differences, period effects add up the equations' mean residuals, and a unit's effect is
 * the mean of what is left. So the differenced residuals are the differences of those in levels.
 */
public final class LevelFit {
  private final Equations equations;
  private final Panel panel;
  private final Coverage coverage;
  private final Run run;
  private final double[][] residuals;
  private final int[] unitClass;
  private final List<int[]> cells = new ArrayList<>();
  private final List<double[]> slopes = new ArrayList<>();
  private final List<double[]> loadings = new ArrayList<>();
  private final List<double[]> factors = new ArrayList<>();
  private final byte[][] use;

  /** Takes the groups in order, over all the parts of these fits. */
  public LevelFit(List<Refit> refits, Run run) {
    equations = refits.get(0).equations();
    panel = equations.panel();
    coverage = equations.coverage();
    this.run = refits.get(0).sample().sized(run);
    residuals = new double[panel.periodCount()][];
    use = new byte[panel.periodCount()][];
    this.run.forEach(use.length, this::markUse);
    unitClass = new int[panel.unitCount()];
    Arrays.fill(unitClass, -1);
    for (Refit refit : refits) {
      for (int part = 0; part < refit.parts(); part++) {
        addGroup(refit, part);
      }
    }
    if (equations.effects().differenced()) {
      addUnitEffects();
    } else if (cells.size() == 1) {
      Arrays.fill(unitClass, 0);
      loadings.forEach(loading -> Arrays.fill(loading, 1));
    }
  }

  /** By the panel's period and unit; NaN where the row was not used. */
  public double[][] residuals() {
    return residuals;
  }

  public Predictor predictor() {
    return new Predictor(
        unitClass,
        cells.toArray(int[][]::new),
        slopes.toArray(double[][]::new),
        loadings.toArray(double[][]::new),
        factors.toArray(double[][]::new),
        cells.size() == 1 && !equations.effects().differenced(),
        !equations.effects().centred(),
        use);
  }

  /** The equations' sum of squared residuals, with the user's weights. */
  public double sumOfSquares() {
    return run.map(coverage.periods(), this::sumOfSquares).stream().reduce(0.0, Double::sum);
  }

  private double sumOfSquares(int t) {
    if (coverage.count(t) == 0) {
      return 0;
    }
    int period = coverage.panelPeriod(t);
    boolean[] taking = coverage.taking(t);
    double[] now = residuals[period];
    double[] before = equations.effects().differenced() ? residuals[period - 1] : null;
    double[] weights = panel.weights() == null ? null : panel.weights().at(period);
    double sum = 0;
    for (int i = 0; i < taking.length; i++) {
      if (taking[i]) {
        double e = now[i] - (before == null ? 0 : before[i]);
        sum += e * e * (weights == null ? 1 : weights[i]);
      }
    }
    return sum;
  }

  private void markUse(int period) {
    int t = coverage.modelPeriod(period);
    byte own = equations.effects().differenced() ? Predictor.DIFFERENCE : Predictor.LEVEL;
    byte[] flags = new byte[panel.unitCount()];
    double[] values = panel.outcome().at(period).clone();
    use[period] = flags;
    residuals[period] = values;
    if (t >= 0 && coverage.isWhole(t)) {
      Arrays.fill(flags, own);
      return;
    }
    for (int i = 0; i < flags.length; i++) {
      if (t >= 0 && coverage.uses(t, i)) {
        flags[i] = coverage.taking(t)[i] ? own : Predictor.LEVEL;
      } else {
        values[i] = Double.NaN;
      }
    }
  }

  private void addGroup(Refit refit, int part) {
    int[] units = refit.sums(part).sample().units();
    Regressors regressors = equations.regressors();
    Partition dates = refit.dates(part);
    int[] cell = new int[panel.periodCount()];
    double[] effects = new double[panel.periodCount()];
    Arrays.fill(cell, -1);
    Arrays.fill(effects, Double.NaN);
    int[] order =
        Arrays.stream(regressors.written()).filter(j -> j != regressors.intercept()).toArray();
    for (int regime = 0; regime < dates.regimes(); regime++) {
      double[] u = refit.point(part, dates.start(regime));
      double[] values =
          Origin.restored(
              equations, Arrays.copyOfRange(u, equations.breaking(), equations.outcome()));
      for (int t = dates.start(regime); t < dates.end(regime); t++) {
        cell[coverage.panelPeriod(t)] = slopes.size();
        effects[coverage.panelPeriod(t)] =
            regressors.intercept() < 0 ? 0 : values[regressors.intercept()];
      }
      slopes.add(Arrays.stream(order).mapToDouble(j -> values[j]).toArray());
    }
    run.forEach(cell.length, period -> subtractSlopes(period, cell[period], units));
    if (equations.effects().centred()) {
      setPeriodEffects(refit, part, effects);
    }
    double[] loading = new double[panel.unitCount()];
    for (int unit : units) {
      unitClass[unit] = cells.size();
      loading[unit] = 1;
    }
    run.forEach(cell.length, period -> subtractEffect(residuals[period], effects[period], units));
    cells.add(cell);
    loadings.add(loading);
    factors.add(effects);
  }

  private static void subtractEffect(double[] target, double effect, int[] units) {
    if (units.length == target.length) {
      Lanes.shift(target, -effect, target.length);
      return;
    }
    for (int unit : units) {
      target[unit] -= effect;
    }
  }

  private void subtractSlopes(int period, int cell, int[] units) {
    double[] target = residuals[period];
    for (int j = 0; cell >= 0 && j < panel.regressors().size(); j++) {
      double[] values = panel.regressors().get(j).at(period);
      double slope = slopes.get(cell)[j];
      if (units.length == target.length) {
        Lanes.add(target, -slope, values, target.length);
        continue;
      }
      for (int unit : units) {
        target[unit] -= slope * values[unit];
      }
    }
  }

  private void setPeriodEffects(Refit refit, int part, double[] effects) {
    CrossProducts sums = refit.sums(part);
    boolean differenced = equations.effects().differenced();
    int latest = -1;
    for (int t = 0; t < sums.periods(); t++) {
      int period = coverage.panelPeriod(t);
      if (sums.count(t) > 0) {
        double[] u = refit.point(part, t);
        effects[period] =
            (differenced ? effects[period - 1] : 0) - Lanes.dot(sums.means(t), u, u.length);
      } else if (differenced) {
        effects[period] = bridge(sums.sample().units(), latest, period, effects);
      } else {
        effects[period] = Double.NaN;
      }
      latest = Double.isNaN(effects[period]) ? latest : period;
    }
  }

  /** The effect of a period that no equation ties to an earlier one. NaN if it has no rows. */
  private double bridge(int[] units, int earlier, int period, double[] effects) {
    double[] sums = new double[2];
    int[] counts = new int[2];
    for (int unit : units) {
      double value = residuals[period][unit];
      double change =
          earlier < 0 ? Double.NaN : value - residuals[earlier][unit] + effects[earlier];
      if (!Double.isNaN(value)) {
        int both = Double.isNaN(change) ? 0 : 1;
        sums[both] += both == 1 ? change : value;
        counts[both]++;
      }
    }
    return counts[1] > 0 ? sums[1] / counts[1] : sums[0] / counts[0];
  }

  private void addUnitEffects() {
    double[] means = UnitMeans.of(residuals, run).means();
    run.forEach(residuals.length, period -> Lanes.add(residuals[period], -1, means, means.length));
    double[] ones = new double[residuals.length];
    Arrays.fill(ones, 1);
    loadings.add(means);
    factors.add(ones);
  }
}
