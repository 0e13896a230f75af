package org.panelbreaks.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;

/** Writes an estimate, its tests and the verdict into a {@link Fit}. */
final class EffectReport {
  private final Sequence sequence;
  private final Models models;
  private final EffectSettings settings;
  private final Estimate estimate;
  private final Fit.Builder fit = Fit.of(EffectBreaks.SIGNATURE);

  EffectReport(Sequence sequence, FittedEffects effects, Map<String, SlopeEstimate> others) {
    this.sequence = sequence;
    models = sequence.models();
    settings = models.settings();
    estimate = sequence.estimate();
    List<Tables.Break> breaks = sequence.breaks();
    int units = estimate.fit().data().size();
    fit.counts(effects.rows(), units, effects.periods().length, 1, breaks.size())
        .instruments(new Wording(models, estimate).instruments())
        .glance("instruments", estimate.fit().momentCount());
    add(breaks);
    add(estimate.choices());
    addEstimates(effects.periods());
    addTests();
    others.forEach(this::compare);
  }

  Fit build() {
    addSettings();
    fit.notes(EffectDoubts.of(sequence));
    Wording wording = new Wording(models, estimate);
    wording.description().forEach(fit::describe);
    Verdict.Kind kind = sequence.verdict().kind();
    return fit.describe(wording.verdict(sequence))
        .verdict(kind == Verdict.Kind.UNTESTED ? null : Options.spelling(kind))
        .build();
  }

  void add(List<? extends Record> rows) {
    rows.forEach(fit::add);
  }

  void addResiduals(List<Note> onSample, FittedEffects.Predicted predicted) {
    fit.notes(onSample)
        .predictions(predicted.predictions())
        .glance("ssr", predicted.sumOfSquares())
        .add(predicted.dependence().row(1));
    if (predicted.dependence().isStrong()) {
      fit.note(
          Note.doubt(
              "The residuals are correlated across units even after period effects, so the errors"
                  + " may be too small. Set `factors`, or in a long panel use cce_breaks."));
    }
  }

  private void addEstimates(int[] periods) {
    SlopeEstimate slopes = estimate.slopes();
    int size = slopes.values().length;
    Interval.Maker intervals = new Interval.Maker(settings.confLevel(), Double.POSITIVE_INFINITY);
    for (int k = 0; k < size; k++) {
      String name = models.data().name(k);
      Interval value = intervals.of(slopes.values()[k], slopes.variance(k));
      fit.add(
          new Tables.Estimate(
              1, Tables.NONE, periods[0], periods[periods.length - 1], name, name, value));
    }
    double[] df = new double[size];
    Arrays.fill(df, intervals.df());
    fit.covariance(Vectors.rows(slopes.covariance(), size, size), df);
  }

  private void addTests() {
    SlopeFit reported = estimate.fit();
    if (reported.hansen().df() > 0) {
      fit.add(reported.hansen().row("hansen_j"));
    }
    fit.add(
        new Tables.Test(
            1, Tables.NONE, "first_stage_f", estimate.strength(), Double.NaN, Double.NaN));
    sequence.diagnostics().tests().forEach((name, test) -> fit.add(test.row(name)));
    sequence.tests().forEach((name, test) -> fit.add(test.row(name)));
    sequence
        .byDate()
        .forEach(
            (date, test) ->
                fit.add(new Tables.DateTest(date, test.statistic(), test.df(), test.pValue())));
  }

  private void compare(String name, SlopeEstimate slopes) {
    for (int k = 0; k < slopes.values().length; k++) {
      double error = Math.sqrt(Math.max(0, slopes.variance(k)));
      fit.add(new Tables.Comparison(name, models.data().name(k), slopes.values()[k], error));
    }
  }

  private void addSettings() {
    FactorGmm factors = sequence.factors();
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
