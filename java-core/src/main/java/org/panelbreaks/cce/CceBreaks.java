package org.panelbreaks.cce;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.StoredLags;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Method;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.SourceEstimator;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Options;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/**
 * Common breaks in slopes that differ by unit, under shocks that all units share (Baltagi, Feng and
 * Kao 2019):
 *
 * <pre>
 * y(i, t) = a(i) + x(i, t)' b(i, regime of t) + g(i)' f(t) + e(i, t)
 * </pre>
 *
 * <p>Cross-section averages stand in for the factors f. The dates minimise the sum of the units'
 * own sums of squares. Each unit's slopes come from least squares or 2SLS at those dates, and the
 * estimate is their mean, with a covariance from their spread. Where the panel is too short for
 * that, {@link PooledScan} gives the dates, and if need be the slopes.
 */
public final class CceBreaks implements SourceEstimator {
  /** What it takes and gives. */
  public static final Signature SIGNATURE =
      Signature.of("cce_breaks", "Common breaks in unit-specific slopes")
          .takes("method", "n_breaks", "dates", "alpha", "conf_level", "min_length", "max_breaks")
          .takes("breaking", "averages", "dating", "slopes", "trim", "seed")
          .takes("keep_dates", "trend", "debias", "draws")
          .takes(Input.INSTRUMENTS, Input.WEIGHTS, Input.CLUSTER, Input.KNOWN_FACTORS)
          .refuses(Input.KNOWN_GROUPS, "Fit each group's rows apart, or use grouped_breaks.")
          .gives(
              List.of(
                  Tables.Estimate.class,
                  Tables.Break.class,
                  Tables.Change.class,
                  Tables.PeriodEstimate.class,
                  Tables.ProfilePoint.class,
                  Tables.Candidate.class,
                  Tables.Test.class,
                  Tables.UnitSlope.class))
          .gives(ViewBreaks.TABLES);

  private final Options options;

  /** How the dates are estimated where there are instruments. */
  public enum Dating {
    /** By least squares, which stays consistent and is the sharper. */
    OLS,
    /** With each regressor replaced by its whole-sample first-stage fit. */
    IV
  }

  /** What may differ between regimes when the slopes are estimated. */
  public enum SlopeFit {
    /** The slopes, the intercepts and the loadings on the averages. */
    BY_REGIME,
    /** The slopes alone, as in the paper. This understates a change in the mean slope. */
    WHOLE
  }

  private CceBreaks(Options options) {
    this.options = options;
  }

  public static CceBreaks withDefaults() {
    return new CceBreaks(Options.none());
  }

  /** Sets arguments by the names that R and Python users write. */
  public CceBreaks with(Options more) {
    SIGNATURE.check(more);
    return new CceBreaks(options.with(more));
  }

  public CceBreaks withMethod(Method method) {
    return with("method", method);
  }

  public CceBreaks withBreaks(int count) {
    return with("n_breaks", count);
  }

  /** Fixes the dates, as the panel's periods that start a new regime. */
  public CceBreaks withDates(int... periods) {
    return with("dates", IntStream.of(periods).boxed().toList());
  }

  public CceBreaks withAlpha(double alpha) {
    return with("alpha", alpha);
  }

  public CceBreaks withConfLevel(double level) {
    return with("conf_level", level);
  }

  public CceBreaks withMinLength(int periods) {
    return with("min_length", periods);
  }

  public CceBreaks withMaxBreaks(int count) {
    return with("max_breaks", count);
  }

  public CceBreaks withBreaking(String... regressors) {
    return with("breaking", List.of(regressors));
  }

  public CceBreaks withAverages(boolean averages) {
    return with("averages", averages);
  }

  /** Gives each unit a linear trend of its own. */
  public CceBreaks withTrend(boolean trend) {
    return with("trend", trend);
  }

  /** Whether to remove the bias of order 1 / T that instruments or a lagged outcome bring. */
  public CceBreaks withDebias(boolean debias) {
    return with("debias", debias);
  }

  public CceBreaks withDating(Dating dating) {
    return with("dating", dating);
  }

  public CceBreaks withSlopes(SlopeFit slopes) {
    return with("slopes", slopes);
  }

  public CceBreaks withTrim(double share) {
    return with("trim", share);
  }

  public CceBreaks withSeed(long seed) {
    return with("seed", seed);
  }

  @Override
  public Fit fit(UnitSource given, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(given, run);
    Requirements.ofModel(source.schema());
    boolean averages = options.flag("averages", true);
    CceSample sample =
        CceSample.of(source, source.schema(), averages, options.flag("trend", false), run);
    Requirements.ofRows(sample);
    Plan plan = Plan.of(options, sample);
    if (plan.method() == Method.PUBLISHED || sample.unitCount() > 0) {
      Requirements.ofUnits(sample, averages);
    }
    if (plan.method() != Method.PUBLISHED && plan.lacksRoom(sample)) {
      return byScan(sample, plan, detail);
    }
    plan.requireLongRegimes(sample);

    run.begin("Dating the breaks", 0);
    CceLoss loss = new CceLoss(sample, plan.slopes(), plan.dating() == Dating.IV);
    StabilityTest test = new StabilityTest(sample, plan.slopes(), plan.testMargin());
    if (plan.breaks() == BreakRequest.CHOSEN && !test.ofNoBreak().exists()) {
      return byScan(sample, plan, detail);
    }
    Selection selection =
        Selection.of(plan, new CceDating(loss, plan.minLength(), plan.kept()), test);
    Partition regimes = selection.regimes();

    CceReport report = fitUnits(sample, plan, regimes);
    report.addNotes(selection.notes());
    if (detail != Detail.FULL) {
      report.addDates();
      return report.brief();
    }

    run.begin("Testing the breaks", regimes.breaks());
    report.addNoBreak(test.ofNoBreak());
    for (int index = 0; index < regimes.breaks(); index++) {
      report.addBreak(
          index, BreakEvidence.of(plan, regimes, index, loss, test, report.mean(), run));
      run.step();
    }
    report.addCandidates(selection.stepsOrGiven(loss));
    return finish(sample, report);
  }

  /** The scan's dates, with the units' own slopes where the regimes are long enough for them. */
  private Fit byScan(CceSample sample, Plan plan, Detail detail) {
    PooledScan scan = new PooledScan(sample, options, plan, detail);
    Optional<Partition> regimes = scan.regimesForUnits();
    if (regimes.isEmpty()) {
      return scan.pooled();
    }
    CceReport report = fitUnits(sample, plan, regimes.get());
    report.addScan(scan);
    return detail == Detail.FULL ? finish(sample, report) : report.brief();
  }

  private CceReport fitUnits(CceSample sample, Plan plan, Partition regimes) {
    sample.run().begin("Fitting each unit", 0);
    UnitFits units = new UnitFits(sample, new UnitRegression(plan, regimes, sample.rows()));
    MeanGroup mean = new MeanGroup(units.all(), plan.trim());
    return new CceReport(sample, options.flag("averages", true), units, mean);
  }

  private static Fit finish(CceSample sample, CceReport report) {
    UnitFits units = report.units();
    report.addInstruments(InstrumentChecks.of(sample, units.regression().regimes()));
    report.addPeriods(PeriodSlopes.of(sample, units, report.mean()));
    return report.full(
        PesaranCd.of(sample.source(), units.residuals(), sample.averaged(), sample.run()));
  }

  private CceBreaks with(String name, Object value) {
    return new CceBreaks(options.with(name, value));
  }
}
