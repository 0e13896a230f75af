package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.panelbreaks.cce.UnitDating;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.FixedDates;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;
import org.panelbreaks.search.Partition;

/**
 * Dates the breaks at which units may change group.
 *
 * <p>Wu dates a break by each unit's own regressions. The default starts there, or from the best
 * further date of its last fit, re-dates each break once the groups are known, and adds breaks
 * while the criterion for the number of groups, summed over regimes, falls and each break passes
 * its test.
 */
final class RegimeDating {
  private static final int PATIENCE = 2;
  private static final int MOST_REDATINGS = 5;
  private static final int SCREENING_SHARE = 5;
  private static final int FEWEST_SCREENING_STARTS = 10;

  private final Model model;
  private final BreakSettings settings;
  private final RegimeSolver solver;
  private final RegimeTest test;
  private final RunningLoss running;
  private final UsableRows coverage;
  private final int starts;
  private final int screening;
  private final int minLength;
  private final Run run;
  private final List<Division> tried = new ArrayList<>();
  private UnitDating byUnit;

  /** A set of dates with each regime's grouping. */
  record Division(Partition dates, List<Regime> regimes) {
    double ssr() {
      return regimes.stream().mapToDouble(regime -> regime.chosen().ssr()).sum();
    }

    double equations() {
      return regimes.stream().mapToLong(Regime::equations).sum();
    }

    double designEffect() {
      return regimes.stream().mapToDouble(r -> r.designEffect() * r.equations()).sum()
          / equations();
    }
  }

  RegimeDating(Model model, RegimeSolver solver, int starts, Run run) {
    this.model = model;
    this.solver = solver;
    this.starts = starts;
    this.run = run;
    settings = model.settings();
    coverage = model.equations().rows();
    screening = Math.min(starts, Math.max(FEWEST_SCREENING_STARTS, starts / SCREENING_SHARE));
    minLength = Math.max(settings.minLength(), settings.effects().differenced() ? 2 : 1);
    running = new RunningLoss(solver.levels(), settings.effects().differenced(), run);
    test = new RegimeTest(model, solver, screening, run);
  }

  /** Finds this many breaks, or with -1 chooses their number. */
  Division find(int breaks) {
    Division found;
    if (settings.dates() != null) {
      found = divide(FixedDates.given(settings, model.equations()), starts);
    } else if (breaks > 0 && (breaks + 1L) * minLength > coverage.periods()) {
      throw tooFewPeriods(breaks);
    } else if (settings.isPublished()) {
      found = divide(published(breaks), starts);
    } else {
      found = redate(divide((breaks < 0 ? choose() : counted(breaks)).dates(), starts), starts);
    }
    tried.removeIf(other -> other.dates().breaks() == found.dates().breaks());
    tried.add(found);
    tried.sort(Comparator.comparingInt(division -> division.dates().breaks()));
    return found;
  }

  /** The best division with each number of breaks that was tried. */
  List<Division> tried() {
    return tried;
  }

  RegimeTest test() {
    return test;
  }

  /**
   * The criterion for the number of groups, with its terms summed over regimes. The variance is
   * pooled, so that a change in the noise alone is no break.
   */
  double criterion(Division division) {
    Division reference = tried.isEmpty() ? division : tried.get(tried.size() - 1);
    double n = model.sums().count(0, coverage.periods());
    double value =
        n
            / division.equations()
            * GroupCriterion.misfit(division.ssr(), division.equations(), reference.designEffect());
    for (Regime regime : division.regimes()) {
      int coefficients = regime.chosen().coefficients();
      value += GroupCriterion.penalty(regime.grouping().size(), regime.groups(), coefficients, n);
    }
    return value + division.dates().breaks() * StrictMath.log(n);
  }

  /** The loss at each date between a break's neighbours, with the groups held fixed. */
  double[] profile(Division division, int index) {
    return profile(division.regimes().get(index), division.regimes().get(index + 1));
  }

  /** A break's confidence set. */
  DateSet dateSet(Division division, int index) {
    return new RegimeDateSets(solver, screening, minLength, settings.level()).of(division, index);
  }

  private double[] profile(Regime before, Regime after) {

    return running.profile(
        before.grouping().byPanelUnit(),
        after.grouping().byPanelUnit(),
        before.from(),
        after.to(),
        minLength);
  }

  private Partition published(int breaks) {
    Partition dates = breaks == 0 ? Partition.of(coverage.periods()) : byUnitRegressions(breaks);
    if (dates == null) {
      throw new PanelException(
          "Too few periods: the published method dates a break by each unit's own regressions, and "
              + coverage.periods()
              + " periods do not leave them room in "
              + (breaks + 1)
              + " regimes. Use the default method, or give `dates`.");
    }
    return dates;
  }

  private Division counted(int breaks) {
    Division division = divide(Partition.of(coverage.periods()), screening);
    for (int m = 1; m <= breaks && division != null; m++) {
      division = withOneMore(division);
    }
    if (division == null) {
      int[] even =
          IntStream.rangeClosed(1, breaks)
              .map(b -> b * coverage.periods() / (breaks + 1))
              .toArray();
      division = divide(Partition.of(coverage.periods(), even), screening);
    }
    return division;
  }

  private Division choose() {
    Division last = divide(Partition.of(coverage.periods()), screening);
    tried.add(last);
    Division best = last;
    while (last.dates().breaks()
        < Math.min(settings.maxBreaks(), best.dates().breaks() + PATIENCE)) {
      last = withOneMore(last);
      if (last == null) {
        break;
      }
      tried.add(last);
      best = criterion(last) < criterion(best) && passes(last) ? last : best;
    }
    return best;
  }

  private boolean passes(Division division) {
    return IntStream.range(0, division.dates().breaks())
        .allMatch(b -> test.of(division, b).pValue() * (coverage.periods() - 1) <= model.alpha());
  }

  /** The better of two ways to one more break, or null if there is no room for it. */
  private Division withOneMore(Division division) {
    Set<Partition> proposals = new LinkedHashSet<>();
    proposals.add(byUnitRegressions(division.dates().breaks() + 1));
    proposals.add(bestSplit(division));
    proposals.remove(null);
    Division best = null;
    for (Partition dates : proposals) {
      Division other = attempt(dates, screening).value();
      other = other == null ? null : redate(other, screening);
      best = other != null && (best == null || criterion(other) < criterion(best)) ? other : best;
    }
    return best;
  }

  private Partition bestSplit(Division division) {
    Partition best = null;
    double most = Double.NEGATIVE_INFINITY;
    for (Regime regime : division.regimes()) {
      double[] losses = profile(regime, regime);
      int date = least(losses);
      double whole = running.whole(regime.grouping().byPanelUnit(), regime.from(), regime.to());
      if (date >= 0 && whole - losses[date] > most) {
        most = whole - losses[date];
        best = division.dates().with(date);
      }
    }
    return best;
  }

  /** Moves each break to its best date given the groups, and groups again, until none moves. */
  private Division redate(Division start, int effort) {
    Division division = start;
    Set<Partition> seen = new HashSet<>(Set.of(start.dates()));
    for (int round = 0; round < MOST_REDATINGS; round++) {
      int before = seen.size();
      for (int b = 0; b < division.dates().breaks(); b++) {
        int date = least(profile(division, b));
        Partition moved = date < 0 ? division.dates() : division.dates().without(b).with(date);
        Division other = seen.add(moved) ? attempt(moved, effort).value() : null;
        division = other == null ? division : other;
      }
      if (seen.size() == before) {
        break;
      }
    }
    return division;
  }

  private Division divide(Partition dates, int effort) {
    return attempt(dates, effort).required();
  }

  /** Refused where some regime has too few units for its groups. */
  private Attempt<Division> attempt(Partition dates, int effort) {
    List<Regime> regimes = new ArrayList<>();
    for (int r = 0; r < dates.regimes(); r++) {
      Attempt<Regime> regime = solver.solve(dates.start(r), dates.end(r), r, effort);
      if (regime.isRefused()) {
        return Attempt.refused(regime.obstacle());
      }
      regimes.add(regime.value());
    }
    return Attempt.of(new Division(dates, regimes));
  }

  /** Null where the units are too short for their own regressions. */
  private Partition byUnitRegressions(int breaks) {
    boolean intercepts = settings.effects().differenced();
    int size = solver.panel().regressors().size();
    if (size == 0 || (breaks + 1L) * size + (intercepts ? 1 : 0) >= coverage.periods()) {
      return null;
    }
    if (byUnit == null) {
      UnitSource centred = MemorySource.of(withoutPeriodMeans());
      Schema regression = centred.schema().withIntercept(intercepts);
      byUnit = UnitDating.of(centred, regression, Math.max(size, minLength), run);
    }
    int[] dates = byUnit.best(breaks);
    if (dates == null) {
      return null;
    }
    Partition found =
        Partition.of(coverage.periods(), Arrays.stream(dates).map(coverage::modelPeriod).toArray());
    return found.shortest() >= minLength ? found : null;
  }

  private Panel withoutPeriodMeans() {
    Panel panel = solver.panel();
    if (!settings.effects().centred()) {
      return panel;
    }
    List<Variable> centred = new ArrayList<>();
    int first = model.equations().breaking();
    for (int c = first; c <= model.equations().outcome(); c++) {
      String name = model.equations().variable(c).name();
      Variable variable =
          panel.modelVariables().stream()
              .filter(v -> v.name().equals(name))
              .findFirst()
              .orElseThrow();
      double[] means = new double[panel.periodCount()];
      for (int period = 0; period < means.length; period++) {
        int t = coverage.modelPeriod(period);
        means[period] = t < 0 ? Double.NaN : solver.levels().means(t)[c];
      }
      centred.add(variable.lessByPeriod(means));
    }
    Variable outcome = centred.remove(centred.size() - 1);
    return panel.withOutcome(outcome).withModel(centred, List.of(), false);
  }

  private PanelException tooFewPeriods(int breaks) {
    return new PanelException(
        "Too few periods: "
            + (breaks + 1L)
            + " regimes of at least "
            + minLength
            + " periods do not fit in "
            + coverage.periods()
            + ". Lower `n_breaks` or `min_length`.");
  }

  private static int least(double[] losses) {
    return IntStream.range(0, losses.length)
        .filter(t -> !Double.isNaN(losses[t]))
        .reduce((a, b) -> losses[b] < losses[a] * (1 - 1e-12) ? b : a)
        .orElse(-1);
  }
}
