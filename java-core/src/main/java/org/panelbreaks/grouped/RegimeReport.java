package org.panelbreaks.grouped;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.ModelDescription;
import org.panelbreaks.common.PooledDoubts;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.grouped.RegimeDating.Division;
import org.panelbreaks.grouped.Routes.Cell;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.Predictor;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Instrument;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.pooled.CoefficientTables;
import org.panelbreaks.pooled.InstrumentTests;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.Partition;

/** Fills the tables of {@link RegroupedBreaks}. */
final class RegimeReport {
  private final Fit.Builder fit;
  private final Model model;
  private final RegimeSolver solver;
  private final RegimeDating dating;
  private final Division division;
  private final Partition dates;
  private final Panel panel;
  private final UsableRows coverage;
  private final Routes routes;

  RegimeReport(
      Fit.Builder fit, Model model, RegimeSolver solver, RegimeDating dating, Division division) {
    this.fit = fit;
    this.model = model;
    this.solver = solver;
    this.dating = dating;
    this.division = division;
    dates = division.dates();
    panel = solver.panel();
    coverage = solver.sums().equations().rows();
    routes = new Routes(division.regimes(), panel.knownGroups() != null);
  }

  void write(GroupSettings settings, Run run, Detail detail) {
    RegimeFit fitted = new RegimeFit(model, solver, dates, routes, run);
    Refit refit = fitted.refit();
    Uncertainty uncertainty = new Uncertainty(refit, model.settings().vcov(), run);
    CoefficientTables tables = new CoefficientTables(fit, model.settings().level(), true);
    List<CoefficientTables.Place> places = new ArrayList<>();
    for (Cell cell : routes.cells()) {
      int r = cell.regime();
      places.add(new CoefficientTables.Place(cell.label(), r + 1, dates.start(r), dates.end(r)));
    }
    tables.addPlaced(uncertainty, places);
    tables.finish();
    List<MembershipRows.Part> members = new ArrayList<>();
    for (int r = 0; r < dates.regimes(); r++) {
      members.add(membersOf(r, run));
      if (panel.knownGroups() == null) {
        addSearch(r, members.get(r).probabilities(), settings);
      }
    }
    fit.table(Tables.Membership.class, new MembershipRows(members));
    for (int b = 0; b < dates.breaks(); b++) {
      addBreak(b, detail);
    }
    long[] used = fitted.usedRows();
    long rows = Arrays.stream(used).sum();
    int periods = (int) Arrays.stream(used).filter(count -> count > 0).count();
    fit.counts(rows, refit.sample().size(), periods, routes.labelCount(), dates.breaks());
    describe(settings, uncertainty.hasSwitched());
    if (detail == Detail.FULL) {
      addCandidates();
      addDiagnostics(tables, refit, places, run);
      addLevels(fitted.predictor(), run);
      fit.notes(coverage.notes(model.source())).notes(model.notes());
      if (rows < coverage.usedRows()) {
        fit.note(
            Note.info(
                "Left out "
                    + Note.count(coverage.usedRows() - rows, "row")
                    + " that a unit's effect absorbs, for want of another row in the same regime."));
      }
    }
  }

  private MembershipRows.Part membersOf(int index, Run run) {
    Regime regime = division.regimes().get(index);
    double variance = regime.designEffect() * regime.chosen().ssr() / regime.equations();
    int[] units = regime.grouping().units();
    double[] probabilities =
        panel.knownGroups() != null
            ? Memberships.certain(units.length)
            : Memberships.probabilities(
                solver.costs(regime), regime.grouping().members(), variance, run);
    int[] labels = Arrays.stream(units).map(unit -> routes.labelOf(index, unit)).toArray();
    return new MembershipRows.Part(units, labels, probabilities, index + 1);
  }

  /** How a regime's number of groups was chosen, and the doubts about its grouping. */
  private void addSearch(int index, double[] probabilities, GroupSettings settings) {
    Regime regime = division.regimes().get(index);
    for (Regime.Option option : regime.tried()) {
      boolean chosen = option == regime.chosen();
      fit.add(
          new Tables.GroupChoice(
              option.groups(), option.ssr(), option.criterion(), chosen, index + 1));
    }
    String where = dates.breaks() > 0 ? " in regime " + (index + 1) : "";
    int[] sizes = Memberships.sizes(regime.grouping().members(), regime.groups());
    int smallest = solver.smallestGroup();
    fit.notes(
        Memberships.doubts(
            sizes, probabilities, smallest, regime.reached(), settings.starts(), where));
    if (settings.counts() == null) {
      fit.notes(
          Memberships.atEdge(regime.groups(), regime.tried().size(), settings, smallest, where));
    }
  }

  private void addBreak(int index, Detail detail) {
    int date = coverage.panelPeriod(dates.date(index));
    int[][] moves = routes.moves(index);
    for (int from = 0; from < moves.length; from++) {
      for (int to = 0; to < moves.length; to++) {
        if (moves[from][to] > 0) {
          fit.add(new Tables.Move(date, from + 1, to + 1, moves[from][to]));
        }
      }
    }
    if (detail != Detail.FULL) {
      fit.add(new Tables.Break(NONE, date, Double.NaN, Double.NaN, NONE, NONE));
      return;
    }
    boolean fixed = model.settings().dates() != null;
    double[] losses = dating.profile(division, index);
    DateSet set = fixed ? null : dating.dateSet(division, index);
    RegimeTest.Result test = dating.test().of(division, index);
    fit.add(
        new Tables.Break(
            NONE,
            date,
            test.statistic(),
            fixed ? test.pValue() : searched(test),
            fixed ? NONE : coverage.panelPeriod(set.low()),
            fixed ? NONE : coverage.panelPeriod(set.high())));
    for (int t = 0; t < losses.length; t++) {
      if (!Double.isNaN(losses[t])) {
        double loss = losses[t] / model.sums().sample().size();
        fit.add(new Tables.ProfilePoint(NONE, index + 1, coverage.panelPeriod(t), loss));
      }
    }
  }

  private double searched(RegimeTest.Result test) {
    return Math.min(1, test.pValue() * (dates.periods() - 1));
  }

  /** Also tests for no break: by the strongest break kept, or else by the best single one. */
  private void addCandidates() {
    Division tested = division;
    for (Division other : dating.tried()) {
      int[] periods = Arrays.stream(other.dates().dates()).map(coverage::panelPeriod).toArray();
      double loss = other.ssr() / model.sums().sample().size();
      fit.add(
          new Tables.Candidate(
              NONE,
              periods.length,
              periods,
              Double.NaN,
              loss,
              dating.criterion(other),
              other == division));
      tested = dates.breaks() == 0 && periods.length == 1 ? other : tested;
    }
    Division strongest = tested;
    IntStream.range(0, tested.dates().breaks())
        .mapToObj(b -> dating.test().of(strongest, b))
        .reduce((a, b) -> b.pValue() < a.pValue() ? b : a)
        .ifPresent(
            test ->
                fit.add(
                    new Tables.Test(
                        NONE, NONE, "no_break", test.statistic(), test.df(), searched(test))));
  }

  private void addDiagnostics(
      CoefficientTables tables, Refit refit, List<CoefficientTables.Place> places, Run run) {
    for (int part = 0; part < places.size(); part++) {
      CoefficientTables.Place place = places.get(part);
      CrossProducts sums = refit.sums(part);
      String where =
          " in group " + place.group() + (dates.breaks() > 0 ? " of regime " + place.regime() : "");
      Refit free = Refit.byPeriod(sums, Partition.every(sums.periods(), 1), Weighting.TWO_STAGE);
      tables.addByPeriod(free, place, model.settings().vcov(), run);
      if (sums.equations().hasInstruments()) {
        int absorbed = solver.isDemeaned() ? sums.sample().size() : 0;
        new InstrumentTests(fit, place.group(), " in group " + place.group())
            .addForRegime(sums, place.regime(), absorbed, run);
      }
      fit.notes(
          PooledDoubts.ofCovariance(
              model.settings(), sums, Partition.of(place.to() - place.from()), where));
    }
  }

  private void addLevels(Predictor predictor, Run run) {
    FittedValues values = FittedValues.of(panel, predictor, run);
    fit.predictor(predictor).glance("ssr", values.ofEquations().sumOfSquares(run));
    PooledDoubts.addShocks(
        fit,
        model.source(),
        predictor.residuals(model.source().schema()),
        model.settings().effects(),
        NONE,
        run);
  }

  private void describe(GroupSettings settings, boolean switched) {
    ModelDescription.addSettings(fit, model, switched);
    fit.setting("starts", settings.starts()).setting("seed", model.settings().seed());
    fit.instruments(
        solver.sums().equations().instruments().stream().map(Instrument::name).toList());
    String units = solver.isDemeaned() ? "demeaned by unit" : "in first differences";
    fit.describe(
        ModelDescription.estimator(model)
            + " in each group and regime, "
            + (model.settings().effects().differenced() ? units : "in levels")
            + (model.settings().effects().centred() ? ", with period effects by group." : "."));
    if (model.settings().dates() != null) {
      fit.describe("The dates were given.");
    } else if (model.settings().isPublished()) {
      fit.describe("Breaks are dated by each unit's own regressions.");
    } else if (model.settings().breaks() < 0) {
      fit.describe("A break is kept if it lowers the criterion and passes its test.");
    }
    fit.describe(ModelDescription.errors(model, switched));
  }
}
