package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.PesaranCd;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;

/** Fills a fit's tables, turning the sample's units and periods into the panel's. */
final class CceReport {
  private static final int GROUP = 1;

  private final CceSample sample;
  private final Plan plan;
  private final Selection selection;
  private final Partition regimes;
  private final SlopeLayout slopes;
  private final UnitFits units;
  private final MeanGroup mean;
  private final Fit.Builder fit = Fit.of(CceBreaks.SIGNATURE);

  /** Starts with what every fit has. */
  CceReport(CceSample sample, Plan plan, Selection selection, UnitFits units, MeanGroup mean) {
    this.sample = sample;
    this.plan = plan;
    this.selection = selection;
    this.units = units;
    this.mean = mean;
    regimes = selection.regimes();
    slopes = plan.slopes();
    if (IntStream.range(0, units.slopes().length).allMatch(c -> mean.count(c) == 0)) {
      throw new PanelException(
          "No unit has enough rows in any regime for its slopes. Ask for fewer breaks, raise"
              + " `min_length`, or use common_breaks, which pools the units.");
    }
    addEstimates();
    addSettings();
    fit.counts(units.rows(), units.unitsUsed(), sample.periodCount(), 1, regimes.breaks())
        .instruments(Requirements.names(sample.panel().instruments()))
        .glance("ssr", Arrays.stream(units.unitSsr()).sum())
        .notes(sample.notes())
        .notes(selection.notes());
  }

  Fit estimatesOnly() {
    for (int date : sample.panelPeriods(regimes.dates())) {
      fit.add(new Tables.Break(GROUP, date, Double.NaN, Double.NaN, Tables.NONE, Tables.NONE));
    }
    return fit.build();
  }

  Fit full(CceDating search, StabilityTest test, Run run) {
    run.begin("Testing the breaks", regimes.breaks());
    StabilityTest.Result noBreak = test.ofAnotherBreak(Partition.of(regimes.periods()));
    if (noBreak.exists()) {
      addTest(Tables.NONE, "no_break", noBreak.statistic(), noBreak.df(), noBreak.pValue());
      fit.notes(CceDoubts.unequalVariances(noBreak.inflation()));
    }
    for (int index = 0; index < regimes.breaks(); index++) {
      addBreak(index, search, test, run);
      run.step();
    }
    new InstrumentChecks(sample, regimes).report(fit, run);
    PesaranCd dependence = PesaranCd.of(units.residuals(), sample.averaged(), run);
    if (!Double.isNaN(dependence.statistic())) {
      fit.add(dependence.row(GROUP));
    }
    addCandidates(search);
    addUnitSlopes();
    CceDescription.of(sample, plan, regimes).forEach(fit::describe);
    return fit.notes(new CceDoubts(sample, plan, regimes, units, mean).notes(dependence))
        .predictor(units.predictor())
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
        .setting("averages", sample.averaged())
        .setting("dating", plan.dating())
        .setting("slopes", plan.slopeFit())
        .setting("trim", plan.trim())
        .setting("breaking", breaking)
        .setting("min_length", plan.minLength())
        .setting("alpha", plan.alpha())
        .setting("conf_level", plan.confLevel())
        .setting("seed", plan.seed());
    if (plan.breaks() != Plan.CHOSEN) {
      fit.setting("n_breaks", plan.breaks());
    }
    if (plan.dates() != null) {
      fit.setting("dates", IntStream.of(regimes.dates()).mapToObj(sample::label).toList());
    }
    if (plan.maxBreaks() != Plan.NO_CAP) {
      fit.setting("max_breaks", plan.maxBreaks());
    }
  }

  /** One break's profile, date set and tests. */
  private void addBreak(int index, CceDating search, StabilityTest test, Run run) {
    int date = regimes.date(index);
    boolean searched = plan.dates() == null;
    Partition held = regimes.without(index);
    CceDating.Profile profile = search.profile(held);
    int first = search.firstDate(held, index);
    int last = search.lastDate(held, index);
    for (int tried = first; tried <= last; tried++) {
      fit.add(
          new Tables.ProfilePoint(
              GROUP, index + 1, sample.panelPeriod(tried), profile.loss(tried)));
    }
    int low = Tables.NONE;
    int high = Tables.NONE;
    if (searched) {
      Rng rng = Rng.of(plan.seed(), index);
      DateSet set = DateSets.of(profile, date, first, last, plan.confLevel(), rng, run);
      low = sample.panelPeriod(set.low());
      high = sample.panelPeriod(set.high());
    }

    Wald change = mean.equality(index * slopes.breaking().length, slopes.breaking().length);
    if (!Double.isNaN(change.pValue())) {
      addTest(index + 2, "mean_change", change.statistic(), change.rank(), change.pValue());
    }
    if (sample.panel().hasInstruments() && searched && change.pValue() >= plan.alpha()) {
      fit.note(CceDoubts.unconfirmed(sample.label(date), change.pValue()));
    }
    StabilityTest.Result own = test.ofBreak(regimes, index, searched);
    double statistic = own.statistic();
    double pValue = own.pValue();
    if (!own.exists()) {
      pValue = change.pValue(searched ? last - first + 1 : 1);
      statistic = Double.isNaN(pValue) ? Double.NaN : change.statistic();
      fit.note(tooShortToTest(date, !Double.isNaN(pValue)));
    }
    if (own.pValue() < plan.alpha()) {
      fit.notes(CceDoubts.faint(sample.label(date), own.statistic() / own.df()));
    }
    fit.add(new Tables.Break(GROUP, sample.panelPeriod(date), statistic, pValue, low, high));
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

  private void addCandidates(CceDating search) {
    List<Selection.Step> steps =
        selection.steps().isEmpty()
            ? List.of(new Selection.Step(search.at(regimes), Double.NaN))
            : selection.steps();
    for (Selection.Step step : steps) {
      Partition tried = step.solution().regimes();
      fit.add(
          new Tables.Candidate(
              GROUP,
              tried.breaks(),
              sample.panelPeriods(tried.dates()),
              Double.NaN,
              step.solution().ssr(),
              step.pValue(),
              tried.breaks() == regimes.breaks()));
    }
  }

  private void addUnitSlopes() {
    double[][] values = units.slopes();
    for (int unit = 0; unit < sample.unitCount(); unit++) {
      for (int c = 0; c < values.length; c++) {
        int regime = slopes.regime(regimes, c);
        if (!Double.isNaN(values[c][unit])) {
          fit.add(
              new Tables.UnitSlope(
                  sample.panelUnit(unit),
                  regime < 0 ? Tables.NONE : regime + 1,
                  variable(c),
                  values[c][unit]));
        }
      }
    }
  }

  private String variable(int coefficient) {
    return sample.panel().regressors().get(slopes.regressor(regimes, coefficient)).name();
  }
}
