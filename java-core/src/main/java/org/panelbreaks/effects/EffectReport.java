package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.Residuals;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;

/** Writes an estimate, its tests and the verdict into a {@link Fit}. */
final class EffectReport {
  private final Models models;
  private final EffectSettings settings;
  private final Panel panel;
  private final Estimate estimate;
  private final Diagnostics diagnostics;
  private final Sequence sequence;
  private final FactorGmm factors;
  private final Fit.Builder fit = Fit.of(EffectBreaks.SIGNATURE);

  EffectReport(Models models, Estimate estimate, Diagnostics diagnostics, Sequence sequence) {
    this.models = models;
    this.estimate = estimate;
    this.diagnostics = diagnostics;
    this.sequence = sequence;
    settings = models.settings();
    panel = models.data().panel();
    Verdict verdict = sequence.verdict();
    factors =
        estimate.withFactors() != null
            ? estimate.withFactors()
            : verdict.kind() == Verdict.Kind.COMMON ? verdict.factors() : null;
  }

  Fit build(Detail detail) {
    SlopeFit reported = estimate.fit();
    SlopeEstimate slopes = reported.slopes(settings.steps());
    FittedEffects effects = new FittedEffects(reported);
    List<Tables.Break> breaks =
        estimate.withFactors() == null ? sequence.verdict().breaks() : factors.breaks();
    Wording wording = new Wording(models, estimate);
    fit.counts(effects.rows(), reported.data().size(), effects.periods().length, 1, breaks.size())
        .instruments(wording.instruments())
        .glance("instruments", reported.momentCount());
    breaks.forEach(fit::add);
    estimate.choices().forEach(fit::add);
    addEstimates(slopes, effects.periods());
    addTests();
    models.within().ifPresent(within -> compare("within", within));
    if (detail == Detail.FULL) {
      fit.notes(SampleNotes.notes(models.data(), reported.data(), effects.rows()));
      addResiduals(effects, slopes);
      addComparisons();
      addFactors();
    }
    addSettings();
    fit.notes(EffectDoubts.of(models, estimate, diagnostics, sequence));
    wording.description().forEach(fit::describe);
    Verdict.Kind kind = sequence.verdict().kind();
    return fit.describe(wording.verdict(sequence, diagnostics))
        .verdict(kind == Verdict.Kind.UNTESTED ? null : Options.spelling(kind))
        .build();
  }

  private void addEstimates(SlopeEstimate slopes, int[] periods) {
    int size = slopes.values().length;
    Interval.Maker intervals = new Interval.Maker(settings.confLevel(), Double.POSITIVE_INFINITY);
    for (int k = 0; k < size; k++) {
      String name = panel.regressors().get(k).name();
      if (!(slopes.variance(k) > 0)) {
        throw Checks.exactFit(models.data(), "the model, wherever `" + name + "` changes");
      }
      Interval value = intervals.of(slopes.values()[k], slopes.variance(k));
      fit.add(
          new Tables.Estimate(
              1, Tables.NONE, periods[0], periods[periods.length - 1], name, name, value));
    }
    double[] df = new double[size];
    Arrays.fill(df, intervals.df());
    fit.covariance(new SimpleMatrix(size, size, true, slopes.covariance()).toArray2(), df);
  }

  private void addTests() {
    SlopeFit reported = estimate.fit();
    if (reported.hansen().df() > 0) {
      fit.add(reported.hansen().row("hansen_j"));
    }
    fit.add(
        new Tables.Test(
            1, Tables.NONE, "first_stage_f", reported.strength(), Double.NaN, Double.NaN));
    diagnostics.tests().forEach((name, test) -> fit.add(test.row(name)));
    sequence.tests().forEach((name, test) -> fit.add(test.row(name)));
    sequence
        .byDate()
        .forEach(
            (date, test) ->
                fit.add(new Tables.DateTest(date, test.statistic(), test.df(), test.pValue())));
  }

  private void addResiduals(FittedEffects effects, SlopeEstimate slopes) {
    Predictor predictor = effects.predictor(slopes.values());
    Residuals residuals = FittedValues.of(panel, predictor, models.data().run()).ofEquations();
    double squares = residuals.sumOfSquares(models.data().run());
    PesaranCd dependence = PesaranCd.of(residuals, true, models.data().run());
    fit.predictor(predictor).glance("ssr", squares).add(dependence.row(1));
    if (dependence.isStrong()) {
      fit.note(
          Note.doubt(
              "The residuals are correlated across units even after period effects, so the errors"
                  + " may be too small. Set `factors`, or in a long panel use cce_breaks."));
    }
  }

  private void addComparisons() {
    int ma = diagnostics.ma();
    int steps = Math.max(settings.steps(), 1);
    compare("simple_iv", Checks.attempt(() -> models.simpleIv(ma)), 1);
    if (!models.sources().own().isEmpty()) {
      List<Moment> noBreak = models.lists().of(models.breakProofSets(), -1);
      compare("no_break", Checks.attempt(() -> models.linear(noBreak)), steps);
    }
    compare("break_proof", diagnostics.breakProof(), steps);
    FactorGmm found = sequence.verdict().factors();
    if (found != null) {
      compare(found.inDifferences() ? "combined" : "factor", Optional.of(found), steps);
    }
  }

  private void compare(String name, Optional<? extends SlopeFit> other, int steps) {
    other.filter(f -> f != estimate.fit()).ifPresent(f -> compare(name, f.slopes(steps)));
  }

  private void compare(String name, SlopeEstimate slopes) {
    for (int k = 0; k < slopes.values().length; k++) {
      double error = Math.sqrt(Math.max(0, slopes.variance(k)));
      fit.add(
          new Tables.Comparison(name, panel.regressors().get(k).name(), slopes.values()[k], error));
    }
  }

  private void addFactors() {
    for (FactorGmm tried : sequence.tried()) {
      int[] dates = tried.breaks().stream().mapToInt(Tables.Break::date).toArray();
      ChiSquare hansen = tried.hansen();
      double score = settings.criterion().score(hansen, tried.data().size());
      boolean chosen = tried == sequence.verdict().factors();
      fit.add(
          new Tables.Candidate(
              1, dates.length, dates, Double.NaN, hansen.statistic(), score, chosen));
    }
    if (factors == null) {
      return;
    }
    int[] periods = factors.periods();
    SimpleMatrix theta = FactorShapes.normalised(factors.factors());
    for (int f = 0; f < theta.getNumCols(); f++) {
      for (int t = 0; t < periods.length; t++) {
        fit.add(new Tables.FactorValue(periods[t], f + 1, theta.get(t, f)));
      }
    }
    int[] starts =
        factors.breaks().stream().mapToInt(b -> Arrays.binarySearch(periods, b.date())).toArray();
    List<double[]> pi = FactorShapes.pi(FactorShapes.averaged(theta, starts));
    for (int row = 0; row < pi.size(); row++) {
      for (int t = 0; t < periods.length; t++) {
        fit.add(new Tables.PiEntry(row + 1, periods[t], pi.get(row)[t]));
      }
    }
  }

  private void addSettings() {
    boolean onSets = settings.combined() || !settings.hasFactors();
    fit.glance("ma", onSets ? (Object) estimate.ma() : (Object) Double.NaN)
        .glance("factors", factors == null ? (Object) Double.NaN : (Object) factors.factorCount());
    if (onSets && settings.steps() > 0) {
      fit.setting("moments", models.sets().stream().map(Options::spelling).toList());
    }
    if (onSets) {
      fit.setting("ma", asWritten(settings.ma())).setting("lag", settings.lag());
    }
    if (settings.hasFactors()) {
      fit.setting("factors", asWritten(settings.factors()));
    }
    if (settings.maxLags() != EffectSettings.ALL_LAGS) {
      fit.setting("max_lags", settings.maxLags());
    }
    fit.setting("steps", settings.steps())
        .setting("criterion", settings.criterion())
        .setting("collapse", settings.collapse())
        .setting("conf_level", settings.confLevel());
  }

  private static Object asWritten(int order) {
    return order == EffectSettings.AUTO ? "auto" : (Object) order;
  }
}
