package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.BlankLevels;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.EstimateTables;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.InstrumentEvidence;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.DetectableJumps;
import org.panelbreaks.views.JointScan;
import org.panelbreaks.views.Look;
import org.panelbreaks.views.ScanDating;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewBreakRows;
import org.panelbreaks.views.ViewEstimates;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewFits;
import org.panelbreaks.views.ViewInstruments;
import org.panelbreaks.views.ViewLevels;

/** Fills a fit's tables from a scan and the view that it chose. */
public final class ScanReport {
  private final ViewBreaks procedure;
  private final BreakSettings settings;
  private final ViewFits fits;
  private final ScanDating.Found found;
  private final SignFlips flips;
  private final double alpha;
  private final UsableRows rows;
  private final Vcov vcov;

  ScanReport(
      ViewBreaks procedure, ViewFits fits, ScanDating.Found found, SignFlips flips, double alpha) {
    this.procedure = procedure;
    this.fits = fits;
    this.found = found;
    this.flips = flips;
    this.alpha = alpha;
    settings = procedure.settings();
    rows = found.fit().columns().loss().rows();
    boolean narrow =
        rows.clusters() < SignFlips.FEWEST_CLUSTERS
            && (rows.clusters() < 2 || found.dates().shortest() >= Uncertainty.LONG_REGIME);
    vcov =
        settings.vcov() != null ? settings.vcov() : narrow ? Vcov.DRISCOLL_KRAAY : Vcov.JACKKNIFE;
  }

  void addTo(Fit.Builder fit, Detail detail) {
    EstimateTables tables = new EstimateTables(fit, settings.level(), false);
    ViewEstimates estimates = addEstimates(fit, tables, 1, detail);
    tables.finish();
    fit.counts(rows.usedRows(), rows.units(), rows.periods(), 1, found.dates().breaks());
    describe(fit);
    addScan(fit);
    addTest(fit, 1);
    if (detail == Detail.FULL) {
      addDetectable(fit);
      List<Note> doubts = addDiagnostics(fit, estimates, 1, "");
      Predictions predictions = predictions();
      fit.predictions(predictions).glance("ssr", found.fit().loss());
      TileValues residuals = predictions.residuals();
      PooledDoubts.addShocks(
          fit,
          fits.source(),
          residuals,
          settings.effects(),
          1,
          procedure.shockRemedy(),
          fits.run());
      fit.notes(rows.notes(fits.source())).notes(doubts);
    }
    BlankLevels.addTo(fit, fits.data().regressors().pinnedNames());
  }

  /** A break that the user asked for had no test to pass. */
  private double margin(int index) {
    BreakRequest request = settings.request();
    return request.fixedBreaks() >= 0
            || request.isKnown(rows.panelPeriod(found.dates().date(index)))
        ? Double.POSITIVE_INFINITY
        : found.margin(index, alpha, request.keep().length);
  }

  /** Adds the estimates, changes and breaks, as those of this group. */
  ViewEstimates addEstimates(Fit.Builder fit, EstimateTables tables, int group, Detail detail) {
    ViewEstimates estimates = new ViewEstimates(fits, found.fit(), vcov);
    estimates.addTo(tables, group, this::margin);
    new ViewBreakRows(found, estimates, group)
        .addTo(fit, settings.request(), settings.level(), detail);
    return estimates;
  }

  void describe(Fit.Builder fit) {
    ModelDescription.addSettings(fit, settings, fits.data().schema(), alpha, vcov);
    ViewDescription.addTo(fit, procedure, found, flips, alpha);
    fit.describe(ModelDescription.errors(vcov, fits.data().schema().clusterName(), false));
  }

  /** Adds the fit by period and the instruments' tests, and gives the notes. */
  List<Note> addDiagnostics(Fit.Builder fit, ViewEstimates estimates, int group, String where) {
    int runs = estimates.addByPeriod(fit, group);
    if (fits.data().hasInstruments()) {
      ViewInstruments.addTests(found.fit(), new InstrumentEvidence(fit, group, where));
    }
    List<Note> notes = new ArrayList<>(found.notes());
    notes.addAll(ViewDoubts.of(found, estimates, flips, vcov, settings, runs));
    return notes;
  }

  Predictions predictions() {
    return ViewLevels.predictions(found.fit(), found.view().shifting());
  }

  public Partition dates() {
    return found.dates();
  }

  ViewFit fit() {
    return found.fit();
  }

  View view() {
    return found.view();
  }

  Vcov vcov() {
    return vcov;
  }

  BreakSettings settings() {
    return settings;
  }

  private void addScan(Fit.Builder fit) {
    JointScan scan = found.first();
    double threshold = scan.threshold(alpha);
    for (JointScan.Seen seen : scan.seen()) {
      Look look = seen.look();
      String transform = Options.spelling(look.view().transform());
      boolean shifting = look.view().shifting();
      int date = seen.falls().best();
      boolean chosen =
          found.taken() == null
              ? look.view().equals(found.view()) && !look.window()
              : seen == found.taken();
      int end = look.window() ? rows.panelPeriod(seen.falls().ends()[date]) : Tables.NONE;
      fit.add(
          new Tables.ViewEvidence(
              transform,
              shifting,
              look.shape(),
              rows.panelPeriod(date),
              seen.evidence(),
              testable(seen.pValue()),
              chosen,
              end));
      double[] falls = seen.falls().byDate();
      for (int t : Indices.where(falls.length, t -> !Double.isNaN(falls[t]))) {
        fit.add(
            new Tables.ScanPoint(
                transform,
                shifting,
                look.shape(),
                rows.panelPeriod(t),
                seen.evidence(falls[t]),
                testable(threshold)));
      }
    }
  }

  void addTest(Fit.Builder fit, int group) {
    JointScan scan = found.first();
    if (scan.best() != null) {
      fit.add(
          new Tables.Test(
              group,
              Tables.NONE,
              settings.request().keep().length > 0 ? "no_further_break" : "no_break",
              scan.best().evidence(),
              Double.NaN,
              testable(scan.pValue())));
    }
  }

  private double testable(double figure) {
    return flips.bundles().suffice() ? figure : Double.NaN;
  }

  /** Steps are planted in the first look's view, which finds most of them. */
  private void addDetectable(Fit.Builder fit) {
    JointScan scan = found.first();
    if (scan.seen().isEmpty()
        || !flips.bundles().suffice()
        || settings.request().keep().length > 0) {
      return;
    }
    Look look = scan.seen().get(0).look();
    ViewFit noise = fits.at(look.view().withShifting(found.view().shifting()), found.dates());
    double[] jumps =
        new DetectableJumps(
                noise,
                look.view(),
                settings.minLength(),
                scan.threshold(alpha) + look.handicap(),
                flips.bundles(),
                settings.seed())
            .sizes();
    Regressors regressors = fits.data().regressors();
    for (int j : regressors.written()) {
      if (j < jumps.length) {
        fit.add(new Tables.DetectableJump(regressors.name(j), jumps[j]));
      }
    }
  }

  /** Adds each view's jumps at the dates found, and tests whether the unit effects shift there. */
  public void addComparison(Fit.Builder fit, List<View> views) {
    Partition dates = found.dates();
    Regressors regressors = fits.data().regressors();
    for (View view : dates.breaks() == 0 ? List.<View>of() : views) {
      ViewFit own = fits.at(view, dates);
      ViewEstimates estimates = own.isIdentified() ? new ViewEstimates(fits, own, vcov) : null;
      for (int b = 0; b < dates.breaks(); b++) {
        for (int j : regressors.written()) {
          if (j < regressors.breaking()) {
            fit.add(
                new Tables.ViewJump(
                    view.words(),
                    rows.panelPeriod(dates.date(b)),
                    regressors.name(j),
                    estimates == null ? Double.NaN : estimates.jump(b, j),
                    estimates == null ? Double.NaN : Math.sqrt(estimates.jumpVariance(b, j))));
          }
        }
      }
    }
    Wald same = dates.breaks() == 0 ? null : fits.agreement(found.view(), dates);
    if (same != null && same.rank() > 0) {
      fit.add(
          new Tables.Test(
              1, Tables.NONE, "fixed_effects", same.statistic(), same.rank(), same.pValue()));
    }
  }
}
