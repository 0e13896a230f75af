package org.panelbreaks.cce;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.Schema;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;

/** Fills a fit's tables, turning the sample's periods into the panel's. */
final class CceReport {

  /** All units are one group, and tables count groups from 1. */
  private static final int GROUP = 1;

  private final CceSample sample;
  private final Plan plan;
  private final Partition regimes;
  private final SlopeLayout slopes;
  private final UnitFits units;
  private final MeanGroup mean;
  private final Fit.Builder fit = Fit.of(CceBreaks.SIGNATURE);

  /** Null unless the dates are a scan's. */
  private PooledScan scan;

  /** Starts with what every fit has. */
  CceReport(CceSample sample, boolean averagesAsked, UnitFits units, MeanGroup mean) {
    this.sample = sample;
    this.units = units;
    this.mean = mean;
    plan = units.regression().plan();
    regimes = units.regression().regimes();
    slopes = plan.slopes();
    if (IntStream.range(0, slopes.coefficients(regimes)).allMatch(c -> mean.count(c) == 0)) {
      throw new PanelException(
          "No unit has enough rows in any regime for its slopes. Ask for fewer breaks, raise"
              + " `min_length`, or use common_breaks, which pools the units.");
    }
    addEstimates();
    addSettings();
    fit.counts(units.rows(), units.unitsUsed(), sample.periodCount(), 1, regimes.breaks())
        .instruments(Requirements.names(sample.model().instruments()))
        .glance("ssr", units.ssr())
        .notes(sample.rows().notes(sample.source(), "that a unit's own regression needs"));
    if (averagesAsked && !sample.averaged()) {
      fit.note(
          Note.info(
              sample.unitCount() == 1
                  ? "With one unit the averages would be the data, so none are used."
                  : "With two units the averages would give both the same slopes, so none are used."));
    }
  }

  UnitFits units() {
    return units;
  }

  MeanGroup mean() {
    return mean;
  }

  void addNotes(List<Note> notes) {
    fit.notes(notes);
  }

  /** The breaks, with no test and no set. */
  void addDates() {
    for (int date : sample.panelPeriods(regimes.dates())) {
      fit.add(new Tables.Break(GROUP, date, Double.NaN, Double.NaN, Tables.NONE, Tables.NONE));
    }
  }

  /** Takes over what a scan says of the dates. */
  void addScan(PooledScan dating) {
    scan = dating;
    Fit scanned = scan.scanned();
    Stream.concat(
            Stream.of(Tables.Break.class, Tables.ProfilePoint.class, Tables.Candidate.class),
            ViewBreaks.TABLES.stream())
        .forEach(type -> scanned.table(type).forEach(fit::add));
    scanned.tests().stream().filter(PooledScan::isNoBreak).forEach(fit::add);
    int breaking = slopes.breaking().length;
    for (int index = 0; index < regimes.breaks(); index++) {
      addChange(index, mean.equality(index * breaking, breaking));
    }
    fit.setting("selection", plan.breaks() == BreakRequest.CHOSEN ? "scan" : "given")
        .setting("dating", scan.dating())
        .setting("min_length", scan.minLength())
        .setting("draws", scanned.settings().get("draws"))
        .notes(scan.notes());
    scanned.notes().stream()
        .filter(Note::warning)
        .forEach(note -> fit.note(Note.doubt("In the pooled scan: " + note.text())));
  }

  Fit brief() {
    return fit.build();
  }

  Fit full(PesaranCd dependence) {
    if (!Double.isNaN(dependence.statistic())) {
      fit.add(dependence.row(GROUP));
    }
    addUnitSlopes();
    CceDescription.of(sample, plan, regimes, scan).forEach(fit::describe);
    return fit.notes(
            new CceDoubts(sample, plan, regimes, units, mean).notes(dependence, scan != null))
        .predictions(units.predictions())
        .build();
  }

  private void addEstimates() {
    for (int c = 0; c < slopes.coefficients(regimes); c++) {
      int regime = slopes.regime(regimes, c);
      boolean breaks = regime >= 0;
      String variable = variable(c);
      fit.add(
          new Tables.Estimate(
              GROUP,
              breaks ? regime + 1 : Tables.NONE,
              sample.panelPeriod(breaks ? regimes.start(regime) : 0),
              sample.panelPeriod((breaks ? regimes.end(regime) : regimes.periods()) - 1),
              variable,
              breaks ? variable + ".r" + (regime + 1) : variable,
              mean.interval(c, plan.confLevel())));
      if (regime > 0) {
        fit.add(
            new Tables.Change(
                GROUP,
                sample.panelPeriod(regimes.start(regime)),
                variable,
                mean.change(c - slopes.breaking().length, c, plan.confLevel())));
      }
    }
    fit.covariance(mean.covariance(), mean.df());
  }

  private void addSettings() {
    List<String> breaking =
        IntStream.range(0, slopes.breaking().length).mapToObj(this::variable).toList();
    fit.setting("method", plan.method())
        .setting("selection", plan.breaks() == BreakRequest.CHOSEN ? "unit_tests" : "given")
        .setting("estimates", "mean_group")
        .setting("effects", sample.model().intercept() ? "unit" : "none")
        .setting("averages", sample.averaged())
        .setting("trend", sample.trend())
        .setting("debias", plan.debias())
        .setting("dating", plan.dating())
        .setting("slopes", plan.slopeFit())
        .setting("trim", plan.trim())
        .setting("breaking", breaking)
        .setting("min_length", plan.minLength())
        .setting("alpha", plan.alpha())
        .setting("conf_level", plan.confLevel())
        .setting("seed", plan.seed());
    Schema model = sample.model();
    if (model.hasClusters()) {
      fit.setting("cluster", model.clusterName());
    }
    if (model.weights() != null) {
      fit.setting("weights", model.weights().name());
    }
    if (!model.knownFactors().isEmpty()) {
      fit.setting("known_factors", Requirements.names(model.knownFactors()));
    }
    if (plan.breaks() != BreakRequest.CHOSEN) {
      fit.setting("n_breaks", plan.breaks());
    }
    if (plan.dates() != null) {
      fit.setting("dates", IntStream.of(regimes.dates()).mapToObj(sample::label).toList());
    }
    if (plan.kept().breaks() > 0) {
      fit.setting("keep_dates", IntStream.of(plan.kept().dates()).mapToObj(sample::label).toList());
    }
    if (plan.maxBreaks() != BreakRequest.NO_CAP) {
      fit.setting("max_breaks", plan.maxBreaks());
    }
  }

  void addNoBreak(StabilityTest.Result test) {
    if (test.exists()) {
      addTest(Tables.NONE, "no_break", test.statistic(), test.df(), test.pValue());
      fit.notes(CceDoubts.unequalVariances(test.inflation()));
    }
  }

  void addBreak(int index, BreakEvidence found) {
    int date = regimes.date(index);
    for (int k = 0; k < found.losses().length; k++) {
      int tried = sample.panelPeriod(found.first() + k);
      fit.add(new Tables.ProfilePoint(GROUP, index + 1, tried, found.losses()[k]));
    }
    Wald change = found.change();
    DateSet set = found.set();
    addChange(index, change);
    if (sample.model().hasInstruments() && set != null && change.pValue() >= plan.alpha()) {
      fit.note(CceDoubts.unconfirmed(sample.label(date), change.pValue()));
    }
    if (!found.own().exists()) {
      fit.note(tooShortToTest(date, !Double.isNaN(found.pValue())));
    } else if (found.pValue() < plan.alpha()) {
      fit.notes(CceDoubts.faint(sample.label(date), found.statistic() / found.own().df()));
    }
    fit.add(
        new Tables.Break(
            GROUP,
            sample.panelPeriod(date),
            found.statistic(),
            found.pValue(),
            set == null ? Tables.NONE : sample.panelPeriod(set.low()),
            set == null ? Tables.NONE : sample.panelPeriod(set.high())));
  }

  private void addChange(int index, Wald change) {
    if (!Double.isNaN(change.pValue())) {
      addTest(index + 2, "mean_change", change.statistic(), change.rank(), change.pValue());
    }
  }

  void addInstruments(List<InstrumentChecks.RegimeCheck> checks) {
    for (int r = 0; r < checks.size(); r++) {
      InstrumentChecks.RegimeCheck check = checks.get(r);
      InstrumentChecks.UnitCheck median = check.median();
      if (median != null) {
        addTest(r + 1, "first_stage_f", median.strength(), median.excluded(), check.strengthP());
      }
      if (check.surplus() > 0) {
        addTest(r + 1, "hansen_j", check.j(), check.surplus(), check.validityP());
      }
      fit.notes(CceDoubts.instruments(check, sample.label(regimes.start(r)), regimes.length(r)));
    }
  }

  private Note tooShortToTest(int date, boolean replaced) {
    return Note.info(
        "The break at "
            + sample.label(date)
            + " cannot be tested unit by unit, which needs "
            + StabilityTest.leastSide(sample)
            + " periods on each side"
            + (replaced ? ". Its test is that of a change in the mean slopes." : "."));
  }

  private void addTest(int regime, String name, double statistic, double df, double pValue) {
    fit.add(new Tables.Test(GROUP, regime, name, statistic, df, pValue));
  }

  void addPeriods(List<PeriodSlopes.Point> points) {
    for (PeriodSlopes.Point point : points) {
      String variable = sample.model().regressors().get(point.regressor()).name();
      fit.add(
          new Tables.PeriodEstimate(
              GROUP,
              sample.panelPeriod(point.period()),
              variable,
              point.estimate(),
              point.stdError()));
    }
  }

  void addCandidates(List<Selection.Step> steps) {
    for (Selection.Step step : steps) {
      Partition tried = step.solution().partition();
      fit.add(
          new Tables.Candidate(
              GROUP,
              tried.breaks(),
              sample.panelPeriods(tried.dates()),
              Double.NaN,
              step.solution().loss(),
              step.pValue(),
              tried.breaks() == regimes.breaks()));
    }
  }

  private void addUnitSlopes() {
    List<String> variables =
        IntStream.range(0, slopes.coefficients(regimes)).mapToObj(this::variable).toList();
    fit.table(Tables.UnitSlope.class, units.table(variables));
  }

  private String variable(int coefficient) {
    return sample.model().regressors().get(slopes.regressor(regimes, coefficient)).name();
  }
}
