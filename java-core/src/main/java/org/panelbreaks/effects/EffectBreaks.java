package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.StoredLags;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.SourceEstimator;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;

/**
 * Slopes in a short panel whose unit effects may break, after Kruiniger (2008):
 *
 * <pre>
 * y(i, t) = x(i, t)' beta + zeta(t) + theta(t)' g(i) + f(i, t) + u(i, t)
 * </pre>
 *
 * <p>The effect f may change in any period, along with the regressors. By default there are no
 * factors theta, and beta is estimated by two-step GMM in first differences, with the regressors'
 * other differences as instruments. Tests then say whether there are no breaks, common ones or
 * individual ones. Instances are immutable.
 */
public final class EffectBreaks implements SourceEstimator {
  /** What it takes and gives. */
  public static final Signature SIGNATURE =
      Signature.of("effect_breaks", "Breaks in the unit effects")
          .takes(
              "moments",
              "ma",
              "lag",
              "factors",
              "steps",
              "criterion",
              "max_lags",
              "collapse",
              "conf_level")
          .refuses(
              Input.INSTRUMENTS,
              "It makes its instruments from the regressors' other periods. Drop the part of the"
                  + " formula after `|`, and choose among them with `moments`.")
          .gives(
              List.of(
                  Tables.Estimate.class,
                  Tables.Break.class,
                  Tables.Candidate.class,
                  Tables.Test.class,
                  Tables.FactorValue.class,
                  Tables.PiEntry.class,
                  Tables.Comparison.class,
                  Tables.DateTest.class,
                  Tables.OrderChoice.class));

  private final Options options;
  private final EffectSettings settings;

  private EffectBreaks(Options options) {
    this.options = options;
    settings = EffectSettings.of(options);
  }

  public static EffectBreaks withDefaults() {
    return new EffectBreaks(Options.none());
  }

  /** This estimator with further arguments, under the names that R and Python users write. */
  public EffectBreaks with(Options more) {
    return new EffectBreaks(options.with(more));
  }

  /** The union of these sets. With factors, they make the combined model. */
  public EffectBreaks withMoments(MomentSet... sets) {
    return with("moments", Arrays.stream(sets).map(Options::spelling).toList());
  }

  /** The MA order of the breaks; -1 for constant effects. */
  public EffectBreaks withMa(int order) {
    return with("ma", order);
  }

  /** The MA order from -1 to 2 that the criterion chooses. */
  public EffectBreaks withAutoMa() {
    return with("ma", "auto");
  }

  /** The periods from a break to the regressors' response; negative if they move first. */
  public EffectBreaks withLag(int periods) {
    return with("lag", periods);
  }

  /** The number of common factors, a constant effect included. */
  public EffectBreaks withFactors(int count) {
    return with("factors", count);
  }

  /** The number of factors, up to 3, that the criterion chooses. */
  public EffectBreaks withAutoFactors() {
    return with("factors", "auto");
  }

  /** One or two GMM steps, or 0 for the simple IV estimator. */
  public EffectBreaks withSteps(int steps) {
    return with("steps", steps);
  }

  public EffectBreaks withCriterion(Criterion criterion) {
    return with("criterion", criterion);
  }

  /** At most this many lags, and as many leads, of each variable as instruments. */
  public EffectBreaks withMaxLags(int count) {
    return with("max_lags", count);
  }

  /** Whether to sum the moments of each variable and distance over the periods. */
  public EffectBreaks withCollapse(boolean collapse) {
    return with("collapse", collapse);
  }

  public EffectBreaks withConfLevel(double level) {
    return with("conf_level", level);
  }

  private EffectBreaks with(String name, Object value) {
    return with(Options.none().with(name, value));
  }

  /** Fits the slopes, tests the moments, and judges what kind of breaks there are. */
  @Override
  public Fit fit(UnitSource given, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(given, run);
    settings.requireConsistent();
    Checks.requireSupported(source.schema(), settings);
    run.begin("Fitting the slopes", 0);
    Demeaned data = Demeaned.of(source, settings, run);
    Models models = new Models(data, settings);
    EffectDoubts.ofMomentCount(models).ifPresent(run::announce);
    Estimate estimate = Estimate.of(models);
    run.begin("Testing for breaks", 0);
    Sequence sequence = new Sequence(models, estimate, new Diagnostics(models, estimate));
    FittedEffects effects = new FittedEffects(estimate);
    EffectReport report = new EffectReport(sequence, effects, Comparisons.of(sequence, detail));
    if (detail == Detail.FULL) {
      report.addResiduals(SampleNotes.of(data, estimate, effects.rows()), effects.predict());
      report.add(sequence.candidates());
      report.add(sequence.factors() == null ? List.of() : FactorShapes.tables(sequence.factors()));
    }
    return report.build();
  }
}
