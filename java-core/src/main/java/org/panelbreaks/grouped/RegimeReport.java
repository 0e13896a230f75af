package org.panelbreaks.grouped;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.ModelDescription;
import org.panelbreaks.common.PooledDoubts;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.grouped.Routes.Cell;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Instrument;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.CoefficientTables;
import org.panelbreaks.pooled.InstrumentTests;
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
  private final RegimeFit fitted;
  private final Run run;
  private final UsableRows rows;
  private final Routes routes;

  RegimeReport(
      Fit.Builder fit,
      RegimeSolver solver,
      RegimeDating dating,
      Division division,
      RegimeFit fitted,
      Run run) {
    this.fit = fit;
    this.solver = solver;
    this.dating = dating;
    this.division = division;
    this.fitted = fitted;
    this.run = run;
    model = solver.model();
    dates = division.dates();
    rows = solver.sums().equations().rows();
    routes = fitted.routes();
  }

  void write(GroupSettings settings, Detail detail) {
    Uncertainty uncertainty = fitted.uncertainty();
    CoefficientTables tables = new CoefficientTables(fit, model.settings().level(), true);
    List<CoefficientTables.Place> places = new ArrayList<>();
    for (Cell cell : routes.cells()) {
      int r = cell.regime();
      places.add(new CoefficientTables.Place(cell.label(), r + 1, dates.start(r), dates.end(r)));
    }
    tables.addPlaced(uncertainty, places);
    tables.finish();
    List<MembershipRows> members = new ArrayList<>();
    for (int r = 0; r < dates.regimes(); r++) {
      Regime regime = division.regime(r);
      members.add(
          new MembershipRows(
              regime.members(), routes.inRegime(r), solver.probabilities(regime), r + 1));
      if (!model.source().schema().hasKnownGroups()) {
        addSearch(r, members.get(r), settings);
      }
    }
    fit.table(Tables.Membership.class, MembershipRows.table(model.source(), members, run));
    for (int b = 0; b < dates.breaks(); b++) {
      addBreak(b, detail);
    }
    double[] byPeriod = fitted.levels().usedRows(model.source(), run);
    long used = (long) Arrays.stream(byPeriod).sum();
    int periods = (int) Arrays.stream(byPeriod).filter(count -> count > 0).count();
    fit.counts(
        used, uncertainty.refit().sample().size(), periods, routes.labelCount(), dates.breaks());
    describe(uncertainty.hasSwitched());
    if (detail == Detail.FULL) {
      addCandidates();
      addDiagnostics(tables, places);
      addLevels(fitted.levels());
      fit.notes(rows.notes(model.source())).notes(model.notes());
      if (used < rows.usedRows()) {
        fit.note(
            Note.info(
                "Left out "
                    + Note.count(rows.usedRows() - used, "row")
                    + " that a unit's effect absorbs, for want of another row in the same regime."));
      }
    }
  }

  /** How a regime's number of groups was chosen, and the doubts about its grouping. */
  private void addSearch(int index, MembershipRows members, GroupSettings settings) {
    Regime regime = division.regime(index);
    for (Regime.Option option : regime.tried()) {
      double ssr = option.ssr() / solver.sums().equations().weightScale();
      boolean chosen = option == regime.chosen();
      fit.add(new Tables.GroupChoice(option.groups(), ssr, option.criterion(), chosen, index + 1));
    }
    String where = dates.breaks() > 0 ? " in regime " + (index + 1) : "";
    int smallest = solver.smallestGroup();
    fit.notes(
        Memberships.doubts(
            members,
            model.source(),
            regime.fit().reached(),
            smallest,
            settings.starts(),
            where,
            run));
    if (settings.counts() == null) {
      fit.notes(
          Memberships.atEdge(regime.groups(), regime.tried().size(), settings, smallest, where));
    }
  }

  private void addBreak(int index, Detail detail) {
    int date = rows.panelPeriod(dates.date(index));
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
    boolean fixed = model.settings().request().isKnown(date);
    double[] losses = dating.profile(dating.found(), index);
    DateSet set = fixed ? null : dating.dateSet(dating.found(), index);
    RegimeTest.Result test = dating.test().of(dating.found(), index);
    fit.add(
        new Tables.Break(
            NONE,
            date,
            test.statistic(),
            test.pValue(),
            fixed ? NONE : rows.panelPeriod(set.low()),
            fixed ? NONE : rows.panelPeriod(set.high())));
    for (int t = 0; t < losses.length; t++) {
      if (!Double.isNaN(losses[t])) {
        double loss = losses[t] / model.sums().sample().size();
        fit.add(new Tables.ProfilePoint(NONE, index + 1, rows.panelPeriod(t), loss));
      }
    }
  }

  private void addCandidates() {
    for (Division other : dating.tried()) {
      int[] periods = Arrays.stream(other.dates().dates()).map(rows::panelPeriod).toArray();
      double loss = other.ssr() / model.sums().sample().size();
      fit.add(
          new Tables.Candidate(
              NONE,
              periods.length,
              periods,
              Double.NaN,
              loss,
              dating.criterion(other),
              other.dates().equals(dates)));
    }
    dating
        .test()
        .ofNoBreak(dating.found(), dating.tried())
        .ifPresent(
            test ->
                fit.add(
                    new Tables.Test(
                        NONE, NONE, "no_break", test.statistic(), test.df(), test.pValue())));
  }

  private void addDiagnostics(CoefficientTables tables, List<CoefficientTables.Place> places) {
    for (int part = 0; part < places.size(); part++) {
      CoefficientTables.Place place = places.get(part);
      CrossProducts sums = fitted.uncertainty().refit().sums(part);
      String where =
          " in group " + place.group() + (dates.breaks() > 0 ? " of regime " + place.regime() : "");
      tables.addByPeriod(fitted.byPeriod(part), place, model.settings().vcov(), run);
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

  private void addLevels(RegimeLevels levels) {
    fit.predictions(levels.predictions(model.source(), run))
        .glance("ssr", levels.sumOfSquares(model.source(), run));
    PooledDoubts.addShocks(fit, model.source(), levels, model.settings().effects(), NONE, run);
  }

  private void describe(boolean switched) {
    ModelDescription.addSettings(fit, model, switched);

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
      boolean weighted = model.source().schema().weights() != null;
      fit.describe(
          "Breaks are dated by each unit's own "
              + (weighted ? "unweighted " : "")
              + "regressions.");
    } else if (model.settings().breaks() < 0) {
      fit.describe("A break is kept if it lowers the criterion and passes its test.");
    }
    fit.describe(ModelDescription.errors(model, switched));
  }
}
