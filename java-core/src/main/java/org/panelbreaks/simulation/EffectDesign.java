package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;

/**
 * A short panel whose unit effects f may break, with standard normal u, e and f(1):
 *
 * <pre>
 * static:   y = x1 - 0.5 x2 + 0.2 t + f + u,   x = (1, 0.5) f + w + 0.2 t
 *           w(t) = persistence w(t - 1) + e(t) + feedback u(t - 1)
 * dynamic:  y(t) = persistence y(t - 1) + f + u,   and then 0.2 t is added
 * </pre>
 *
 * <p>Both start from their stationary law, or from one shock where there is none.
 *
 * @param defaultSigma the standard deviation of a break
 */
record EffectDesign(
    String name,
    Process process,
    EffectDesigns.Movement effects,
    double defaultSigma,
    List<Call> calls)
    implements Design {

  // The coefficients above: round figures, of the size of the errors.
  private static final double TREND = 0.2;
  private static final double[] SLOPES = {1, -0.5};
  private static final double[] LOADINGS = {1, 0.5};

  /** The dynamics of w, or in a dynamic design of y. */
  record Process(boolean dynamic, double persistence, double feedback) {}

  @Override
  public int leastPeriods(int trueBreaks) {
    return 4;
  }

  @Override
  public Sample draw(Scenario scenario, Rng rng) {
    double[][] f = effects.changes(scenario, rng);
    f[0] = Series.WHITE.draw(1, scenario.n(), rng)[0];
    accumulate(f, 1);
    double[][] u = Series.WHITE.draw(scenario.t(), scenario.n(), rng);
    return process.dynamic() ? dynamicSample(f, u) : staticSample(f, u, rng);
  }

  private Sample staticSample(double[][] f, double[][] u, Rng rng) {
    double[][] y = withTrend(Series.mix(1, f, 1, u));
    double[][][] x = new double[SLOPES.length][][];
    for (int k = 0; k < x.length; k++) {
      double[][] w = Series.WHITE.draw(f.length, f[0].length, rng);
      for (int i = 0; i < w[0].length; i++) {
        w[0][i] *= startingSpread();
        for (int t = 1; t < w.length; t++) {
          w[t][i] += process.feedback() * u[t - 1][i];
        }
      }
      accumulate(w, process.persistence());
      x[k] = withTrend(Series.mix(LOADINGS[k], f, 1, w));
      y = Series.mix(1, y, SLOPES[k], x[k]);
    }
    return Sample.of(truth(List.of("x1", "x2"), SLOPES, f.length), y)
        .with("x1", x[0])
        .with("x2", x[1]);
  }

  private Sample dynamicSample(double[][] f, double[][] u) {
    double rho = process.persistence();
    double[][] y = Series.mix(1, f, 1, u);
    Arrays.setAll(y[0], i -> f[0][i] / (1 - rho) + u[0][i] * startingSpread());
    accumulate(y, rho);
    return Sample.of(truth(List.of("l(y)"), new double[] {rho}, f.length), withTrend(y));
  }

  private double startingSpread() {
    double persistence = process.persistence();
    return Math.abs(persistence) < 1 ? 1 / Math.sqrt(1 - persistence * persistence) : 1;
  }

  private static void accumulate(double[][] values, double persistence) {
    for (int t = 1; t < values.length; t++) {
      for (int i = 0; i < values[t].length; i++) {
        values[t][i] += persistence * values[t - 1][i];
      }
    }
  }

  private static double[][] withTrend(double[][] values) {
    for (int t = 0; t < values.length; t++) {
      for (int i = 0; i < values[t].length; i++) {
        values[t][i] += TREND * (t + 1);
      }
    }
    return values;
  }

  private Truth truth(List<String> variables, double[] slopes, int periods) {
    double[][] path = new double[periods][];
    Arrays.fill(path, slopes);
    Truth truth = Truth.of(variables, path).withDates(effects.dates(periods));
    for (String fact : List.of("verdict", "ma", "factors")) {
      if (effects.facts().containsKey(fact)) {
        truth = truth.withFact(fact, effects.facts().get(fact));
      }
    }
    return truth;
  }

  @Override
  public void score(Sample sample, Fit fit, Scores scores) {
    double slope = sample.truth().slopes()[0][0][0];
    scores.estimate("", fit.estimates().get(0).value(), slope);
    fit.table(Tables.Comparison.class).stream()
        .filter(row -> row.estimator().equals("within"))
        .findFirst()
        .ifPresent(within -> scores.mean("bias_within", within.estimate() - slope));
    scores.rejections(fit);
    fit.tests().stream()
        .filter(test -> test.test().equals("first_stage_f") && Double.isFinite(test.statistic()))
        .forEach(test -> scores.add("median_f", Summary.MEDIAN, test.statistic()));
    Map<String, Object> facts = sample.truth().facts();
    scores.share("right_verdict", facts.get("verdict").equals(fit.verdict()));
    scores.share("weak_verdict", "weak_instruments".equals(fit.verdict()));
    for (String order : List.of("ma", "factors")) {
      if ("auto".equals(scores.options().raw(order)) && facts.containsKey(order)) {
        scores.share("right_" + order, facts.get(order).equals(fit.glance().get(order)));
      }
    }
    int[] dates = sample.truth().dates()[0];
    if (dates.length > 0) {
      int[] found = fit.breaks().stream().mapToInt(Tables.Break::date).toArray();
      scores.share("exact_dates", Arrays.equals(found, dates));
    }
    // One fixed date, in the middle and next to it, so that each figure is a single test's.
    int middle = sample.periods() / 2;
    for (Tables.DateTest test : fit.table(Tables.DateTest.class)) {
      if (test.date() == middle || test.date() == middle + 1) {
        String metric = test.date() == middle ? "reject_middle_date" : "reject_next_date";
        scores.share(metric, test.pValue() < Scores.TEST_LEVEL);
      }
    }
  }
}
