package org.panelbreaks.bai;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.common.PooledDoubts;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.EstimateTables;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Predictions;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewBreakRows;
import org.panelbreaks.views.ViewDateLoss;
import org.panelbreaks.views.ViewEstimates;
import org.panelbreaks.views.ViewFit;
import org.panelbreaks.views.ViewFits;
import org.panelbreaks.views.ViewLevels;

/** Fills the tables of the tests, and those of the fit at the chosen dates. */
final class TestReport {
  private final TestedModel model;
  private final TestResults results;
  private final Partition dates;
  private final TestSettings settings;
  private final UsableRows rows;
  private final ViewFit chosen;
  private final ViewFits views;
  private final ViewDateLoss byDate;
  private final Fit.Builder fit = Fit.of(BreakTests.SIGNATURE);

  TestReport(TestedModel model, TestResults results, Partition dates) {
    this.model = model;
    this.results = results;
    this.dates = dates;
    settings = model.settings();
    rows = model.data().rows();
    chosen = model.fit(dates);
    views = model.views();
    byDate = new ViewDateLoss(chosen, model.shifts(), 1, null);
  }

  Fit write(Detail detail) {
    fit.counts(rows.usedRows(), rows.units(), rows.periods(), 1, dates.breaks());
    TestDescription.addTo(fit, model, results);
    addTests();
    addCandidates();
    ViewEstimates estimates = estimates();
    EstimateTables tables = new EstimateTables(fit, settings.confLevel(), false);
    estimates.addTo(tables, 1);
    tables.finish();
    addBreaks(estimates, detail);
    if (detail == Detail.FULL) {
      model.run().begin("Fitting the regimes", 0);
      addScan();
      Predictions predictions = ViewLevels.predictions(chosen, model.shifts());
      fit.predictions(predictions).glance("ssr", chosen.loss());
      TileValues residuals = predictions.residuals();
      PooledDoubts.addShocks(
          fit, model.source(), residuals, model.data().effects(), 1, model.run());
      fit.notes(rows.notes(model.source())).notes(TestDoubts.of(model, results, dates));
    }
    return fit.build();
  }

  private int[] inPanel(Partition some) {
    return Indices.map(some.dates(), rows::panelPeriod);
  }

  private void addTests() {
    for (int breaks = 1; breaks <= results.mostBreaks(); breaks++) {
      fit.add(
          new Tables.SupF(
              breaks, inPanel(results.dates(breaks)), results.ssr(breaks), results.supF(breaks)));
      int date = results.furtherDate(breaks - 1);
      fit.add(
          new Tables.Sequential(
              breaks - 1,
              date < 0 ? Tables.NONE : rows.panelPeriod(date),
              results.sequential(breaks - 1)));
    }
    fit.add(new Tables.DoubleMax("udmax", results.doubleMax(false)));
    fit.add(new Tables.DoubleMax("wdmax", results.doubleMax(true)));
    Tables.Judged first = results.sequential(0);
    fit.add(
        new Tables.Test(
            1, Tables.NONE, "no_break", first.statistic(), model.breaking(), first.pValue()));
    if (settings.request().dates() != null && dates.breaks() > 0) {
      int all = dates.breaks();
      fit.add(
          new Tables.Test(
              1,
              Tables.NONE,
              "chow",
              model.statistic(dates, 0, all, false),
              all * model.breaking(),
              results.pValueAt(dates, 0, all)));
    }
  }

  private void addCandidates() {
    List<Criteria> criteria =
        IntStream.rangeClosed(0, results.mostBreaks())
            .mapToObj(breaks -> Criteria.of(model, results.dates(breaks)))
            .toList();
    for (int breaks = 0; breaks < criteria.size(); breaks++) {
      Partition own = results.dates(breaks);
      Criteria row = criteria.get(breaks);
      Tables.Candidate candidate =
          new Tables.Candidate(
              1,
              breaks,
              inPanel(own),
              Double.NaN,
              model.fit(own).loss(),
              row.bic(),
              own.equals(dates));
      fit.add(new Tables.RankedCandidate(candidate, row.bic(), row.lwz()));
    }
    fit.glance("breaks_bic", Criteria.least(criteria, Criteria::bic))
        .glance("breaks_lwz", Criteria.least(criteria, Criteria::lwz));
  }

  private ViewEstimates estimates() {
    return switch (settings.vcov()) {
      case CLUSTER -> new ViewEstimates(views, chosen, Vcov.CLUSTER);
      case DRISCOLL_KRAAY -> new ViewEstimates(views, chosen, Vcov.DRISCOLL_KRAAY);
      default ->
          ViewEstimates.given(views, chosen, model.covarianceAt(dates), model.estimateDf(dates));
    };
  }

  /**
   * Date sets allow for serial correlation whatever the tests' variance, and ignore the trimming.
   */
  private void addBreaks(ViewEstimates estimates, Detail detail) {
    boolean given = settings.request().dates() != null;
    boolean sets = detail == Detail.FULL && !given && dates.breaks() > 0;
    Vcov robust =
        rows.clusters() < SignFlips.FEWEST_CLUSTERS ? Vcov.DRISCOLL_KRAAY : Vcov.JACKKNIFE;
    ViewEstimates cautious = sets ? new ViewEstimates(views, chosen, robust) : null;
    for (int b = 0; b < dates.breaks(); b++) {
      double[] falls =
          detail == Detail.FULL ? ViewBreakRows.addProfile(fit, chosen, byDate, b, 1) : null;
      DateSet set =
          sets
              ? ViewBreakRows.setOf(
                  byDate, dates, b, falls, true, cautious.test(b), settings.confLevel())
              : null;
      double p = given ? results.pValueAt(dates, b, b + 1) : results.pValueOfBreak(dates, b);
      fit.add(ViewBreakRows.row(1, dates.date(b), estimates.test(b).statistic(), p, set, rows));
    }
  }

  /**
   * The classical F of one break at each date, on the scale of supF(1): a robust variance is held
   * at its ratio to the classical one at the best date.
   */
  private void addScan() {
    Partition one = results.dates(1);
    double[] falls = byDate.slopeFalls(model.data().none());
    double before = model.fit(one).loss() + falls[one.date(0)];
    double[] ratios = Arrays.stream(falls).map(fall -> fall / (before - fall)).toArray();
    double scale = results.supF(1).statistic() / ratios[one.date(0)];
    double threshold = results.threshold();
    Trimming trimming = results.trimming();
    for (int t = trimming.shortest(); t <= rows.periods() - trimming.shortest(); t++) {
      if (trimming.allows(t) && Double.isFinite(scale * ratios[t])) {
        fit.add(
            new Tables.ScanPoint(
                "within",
                settings.shifting(),
                "step",
                rows.panelPeriod(t),
                scale * ratios[t],
                threshold));
      }
    }
  }
}
