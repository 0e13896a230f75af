package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.panel.Options;

/**
 * A panel whose units have their own slopes, and share one AR(1) factor f:
 *
 * <pre>
 * y = alpha + beta x + g1 f + sigma (r v + sqrt(1 - r^2) s e)
 * x = a + g2 f + v,   or   x = c z + g2 f + v   with   z = 2 a + g3 f + w
 * </pre>
 *
 * <p>By unit, alpha is N(1, 1), g3 is N(1, 0.5), s^2 is U(0.5, 1.5), and beta starts at N(1, 0.04).
 * One break falls at T/2, and two at T/3 and 2T/3. The variance of v is 0.75.
 *
 * @param change what each unit's slope gains at each break
 */
record CceDesign(String name, Normal change, Regressor regressor, Errors errors) implements Design {
  // The laws above. They define the designs, so the recorded figures hang on them.
  private static final Normal INTERCEPT = new Normal(1, 1);
  private static final Normal FIRST_SLOPE = new Normal(1, 0.04);
  private static final Normal INSTRUMENT_LOADING = new Normal(1, 0.5);
  private static final double SPREAD_OF_V = Math.sqrt(0.75);

  /** The law of a parameter that each unit draws once. */
  record Normal(double mean, double variance) {
    double draw(Rng rng) {
      return mean + Math.sqrt(variance) * rng.normal();
    }
  }

  /** The laws of a and g2, the weight c, which is 0 for no instrument, and the process of v. */
  record Regressor(Normal level, Normal loading, double onInstrument, Series shocks) {}

  /**
   * The errors' parts.
   *
   * @param loadingChange what g1 gains at 0.7 T
   * @param endogeneity the mean of r, which is uniform
   * @param halfWidth how far r may lie from its mean
   */
  record Errors(
      Normal loading,
      Normal loadingChange,
      double endogeneity,
      double halfWidth,
      Series shocks,
      Spread spread) {}

  /** How the variance of a unit's errors moves. */
  enum Spread {
    STEADY,
    /** The variance of e doubles at T/2. Scaling r v too would break the least-squares slope. */
    DOUBLING,
    /** The variance of e is (1 + v^2 / 0.75) / 2. */
    WITH_REGRESSOR
  }

  @Override
  public List<Call> calls() {
    Options with = Options.none();
    Options without = with.with("averages", false);
    if (regressor.onInstrument() == 0) {
      return List.of(call("cce", "y ~ x", with), call("mg", "y ~ x", without));
    }
    return List.of(
        call("cce", "y ~ x | z", with),
        call("mg", "y ~ x | z", without),
        call("cce-iv-dating", "y ~ x | z", with.with("dating", "iv")),
        call("mg-iv-dating", "y ~ x | z", without.with("dating", "iv")),
        call("ols", "y ~ x", with));
  }

  @Override
  public double defaultSigma() {
    return 1;
  }

  @Override
  public List<Integer> breakCounts() {
    return List.of(1, 0, 2);
  }

  @Override
  public int leastPeriods(int trueBreaks) {
    return 2 * (trueBreaks + 1);
  }

  @Override
  public Sample draw(Scenario scenario, Rng rng) {
    int periods = scenario.t();
    int[] dates = new int[scenario.trueBreaks()];
    Arrays.setAll(dates, j -> (j + 1) * periods / (dates.length + 1));
    double[][] factor = Series.autoregressive(0.5).draw(periods, 1, rng);
    // Each unit's shocks turn into its data in place.
    double[][] x = regressor.shocks().draw(periods, scenario.n(), rng);
    double[][] y = errors.shocks().draw(periods, scenario.n(), rng);
    boolean instrumented = regressor.onInstrument() != 0;
    double[][] z = instrumented ? Series.WHITE.draw(periods, scenario.n(), rng) : null;
    for (int i = 0; i < scenario.n(); i++) {
      double intercept = INTERCEPT.draw(rng);
      double slope = FIRST_SLOPE.draw(rng);
      double level = regressor.level().draw(rng);
      double xLoading = regressor.loading().draw(rng);
      double zLoading = INSTRUMENT_LOADING.draw(rng);
      double loading = errors.loading().draw(rng);
      double r = errors.endogeneity() + errors.halfWidth() * (2 * rng.uniform() - 1);
      double own = Math.sqrt((1 - r * r) * (0.5 + rng.uniform()));
      for (int t = 0; t < periods; t++) {
        slope += Arrays.binarySearch(dates, t) >= 0 ? change.draw(rng) : 0;
        loading += t == 7 * periods / 10 ? errors.loadingChange().draw(rng) : 0;
        own *= errors.spread() == Spread.DOUBLING && t == periods / 2 ? Math.sqrt(2) : 1;
        if (errors.spread() == Spread.WITH_REGRESSOR) {
          y[t][i] *= Math.sqrt((1 + x[t][i] * x[t][i]) / 2);
        }
        double f = factor[t][0];
        double v = SPREAD_OF_V * x[t][i];
        if (instrumented) {
          z[t][i] += 2 * level + zLoading * f;
        }
        x[t][i] = (instrumented ? regressor.onInstrument() * z[t][i] : level) + xLoading * f + v;
        y[t][i] =
            intercept + slope * x[t][i] + loading * f + scenario.sigma() * (r * v + own * y[t][i]);
      }
    }
    double[] means = new double[dates.length + 1];
    Arrays.setAll(means, regime -> FIRST_SLOPE.mean() + regime * change.mean());
    Truth truth = Truth.of(List.of("x"), Truth.steps(periods, 1, dates, means)).withDates(dates);
    Sample sample = Sample.of(truth, y).with("x", x);
    return instrumented ? sample.with("z", z) : sample;
  }

  /**
   * Scores the dates, and the mean slope: with breaks, {@code _before} and {@code _after} the
   * first, and its {@code _change}. Each is read at the middle of the true regime, so that a fit
   * with the wrong number of breaks counts too.
   */
  @Override
  public void score(Sample sample, Fit fit, Scores scores) {
    Truth truth = sample.truth();
    BreakScores.score(sample, fit.breaks(), scores);
    scores.rejections(fit);
    if (sample.units() == 1) {
      return; // One unit has no interval, and its own slope is not the mean.
    }
    int[] dates = truth.dates()[0];
    double[][] slopes = truth.slopes()[0];
    if (dates.length == 0) {
      scores.estimate("", fit.estimates().get(rowAt(fit, slopes.length / 2)).value(), slopes[0][0]);
      return;
    }
    int early = dates[0] / 2;
    int late = (dates[0] + (dates.length > 1 ? dates[1] : slopes.length)) / 2;
    int first = rowAt(fit, early);
    int second = rowAt(fit, late);
    Interval before = fit.estimates().get(first).value();
    Interval after = fit.estimates().get(second).value();
    double variance =
        fit.vcov(first, first) + fit.vcov(second, second) - 2 * fit.vcov(first, second);
    Interval jump =
        new Interval.Maker(scores.options().confLevel(), fit.df(first))
            .of(after.estimate() - before.estimate(), variance);
    scores.estimate("_before", before, slopes[early][0]);
    scores.estimate("_after", after, slopes[late][0]);
    scores.estimate("_change", jump, change.mean());
  }

  private static int rowAt(Fit fit, int period) {
    List<Tables.Estimate> estimates = fit.estimates();
    int row = 0;
    while (estimates.get(row).end() < period) {
      row++;
    }
    return row;
  }

  private static Call call(String estimator, String formula, Options options) {
    return Call.of(estimator, "cce_breaks", formula, options);
  }
}
