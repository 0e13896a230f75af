package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.panelbreaks.cce.UnitDating;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.FixedDates;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/**
 * Dates the breaks at which units may change group.
 *
 * <p>Wu dates a break by each unit's own regressions. The default starts there, or from the best
 * further date of its last fit, re-dates each break once the groups are known, and adds breaks
 * while the criterion for the number of groups, summed over regimes, falls and each break passes
 * its test.
 */
final class RegimeDating {
  /**
   * A change that is later undone pays only as two breaks, so one failure must not end the search.
   */
  private static final int PATIENCE = 2;

  /** Dates are compared with a fifth of the starts, and at least ten: round figures. */
  private static final int SCREENING_SHARE = 5;

  private static final int FEWEST_SCREENING_STARTS = 10;

  private final Model model;
  private final BreakSettings settings;
  private final RegimeSolver solver;
  private final RegimeTest test;
  private final RunningLoss running;
  private final int periods;
  private final int starts;
  private final int screening;
  private final int minLength;
  private final Partition kept;
  private final Run run;
  private final List<Division> tried = new ArrayList<>();
  private UnitDating byUnit;
  private Division found;

  RegimeDating(RegimeSolver solver, int starts, Run run) {
    this.solver = solver;
    this.starts = starts;
    this.run = run;
    model = solver.model();
    settings = model.settings();
    periods = model.equations().periods();
    screening = Math.min(starts, Math.max(FEWEST_SCREENING_STARTS, starts / SCREENING_SHARE));
    minLength = Math.max(settings.minLength(), settings.effects().differenced() ? 2 : 1);
    kept = FixedDates.kept(settings, model.equations());
    running = new RunningLoss(solver.levels(), settings.effects().differenced(), minLength, run);
    test = new RegimeTest(solver, screening, run);
  }

  /** Finds this many breaks, or with -1 chooses their number. */
  Division find(int breaks) {
    found =
        settings.dates() == null
            ? search(breaks)
            : solver.divide(FixedDates.given(settings, model.equations()), starts).required();
    tried.removeIf(other -> other.breaks() == found.breaks());
    tried.add(found);
    tried.sort(Comparator.comparingInt(Division::breaks));
    return found;
  }

  private Division search(int breaks) {
    BreakRequest.requireRoom(breaks, periods, minLength);
    if (settings.isPublished()) {
      if (kept.breaks() > 0) {
        throw new PanelException(
            "The published method dates all breaks by each unit's own regressions, so it takes no `keep_dates`. Drop `method`.");
      }
      return solver.divide(published(breaks), starts).required();
    }
    Division screened = breaks < 0 ? choose() : counted(breaks);
    return settled(solver.divide(screened.dates(), starts).required(), starts);
  }

  private Partition published(int breaks) {
    Partition dates = breaks == 0 ? Partition.of(periods) : byUnitRegressions(breaks);
    if (dates == null) {
      throw new PanelException(
          "Too few periods: the published method dates a break by each unit's own regressions, and "
              + periods
              + " periods do not leave them room in "
              + (breaks + 1)
              + " regimes. Use the default method, or give `dates`.");
    }
    return dates;
  }

  private Division counted(int breaks) {
    Division division = solver.divide(kept, screening).required();
    for (int m = kept.breaks(); m < breaks && division != null; m++) {
      division = withOneMore(division);
    }
    if (division == null && kept.breaks() > 0) {
      throw new PanelException(
          "Too few periods for `n_breaks` = " + breaks + " beside `keep_dates`. Ask for fewer.");
    }
    int[] even = IntStream.rangeClosed(1, breaks).map(b -> b * periods / (breaks + 1)).toArray();
    return division != null
        ? division
        : solver.divide(Partition.of(periods, even), screening).required();
  }

  private Division choose() {
    Division last = solver.divide(kept, screening).required();
    tried.add(last);
    Division best = last;
    while (last.breaks() < Math.min(settings.maxBreaks(), best.breaks() + PATIENCE)) {
      last = withOneMore(last);
      if (last == null) {
        break;
      }
      tried.add(last);
      best = criterion(last) < criterion(best) && test.passes(last) ? last : best;
    }
    return best;
  }

  /** The better of two ways to one more break, or null if there is no room for it. */
  private Division withOneMore(Division division) {
    Set<Partition> proposals = new LinkedHashSet<>();
    proposals.add(kept.breaks() > 0 ? null : byUnitRegressions(division.breaks() + 1));
    Scored split = searchFrom(division, screening).bestAddition(division.dates());
    proposals.add(split == null ? null : split.partition());
    proposals.remove(null);
    return proposals.stream()
        .flatMap(dates -> solver.divide(dates, screening).optional().stream())
        .map(proposed -> settled(proposed, screening))
        .min(Comparator.comparingDouble(other -> criterion(other, division.designEffect())))
        .orElse(null);
  }

  /** Moves each break to its best date given the groups, and groups again, until none moves. */
  private Division settled(Division start, int effort) {
    return solver.divide(searchFrom(start, effort).settle(start.dates()), effort).required();
  }

  private DateSearch searchFrom(Division division, int effort) {
    return new DateSearch(new RegroupingLoss(solver, running, division, effort), minLength, kept);
  }

  /** Null where the units are too short for their own regressions. */
  private Partition byUnitRegressions(int breaks) {
    boolean intercepts = settings.effects().differenced();
    int size = model.source().schema().regressors().size();
    if (size == 0 || (breaks + 1L) * size + (intercepts ? 1 : 0) >= periods) {
      return null;
    }
    if (byUnit == null) {
      Schema regression = withoutPeriodMeans().withIntercept(intercepts);
      byUnit = UnitDating.of(model.source(), regression, Math.max(size, minLength), run);
    }
    int[] dates = byUnit.best(breaks);
    UsableRows rows = model.equations().rows();
    Partition proposed =
        dates == null
            ? null
            : Partition.of(periods, Arrays.stream(dates).map(rows::modelPeriod).toArray());
    return proposed != null && proposed.shortest() >= minLength ? proposed : null;
  }

  private Schema withoutPeriodMeans() {
    Equations equations = model.equations();
    Schema schema = equations.schema();
    if (!settings.effects().centred()) {
      return schema;
    }
    List<Field> centred = new ArrayList<>();
    for (int c = equations.breaking(); c <= equations.outcome(); c++) {
      double[] means = new double[schema.periodCount()];
      for (int period = 0; period < means.length; period++) {
        int t = equations.rows().modelPeriod(period);
        means[period] = t < 0 ? Double.NaN : solver.levels().means(t)[c];
      }
      centred.add(equations.variable(c).less((tile, slot, lane) -> means[tile.period(slot)]));
    }
    return schema.withModel(centred.remove(centred.size() - 1), centred, List.of(), false);
  }

  /** The division by which the breaks were dated, and are tested. */
  Division found() {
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
    return criterion(division, tried.get(tried.size() - 1).designEffect());
  }

  /** Divisions compare only under one design effect, or else the outcome's units would decide. */
  private double criterion(Division division, double designEffect) {
    double n = model.sums().count(0, periods);
    double value =
        n
            / division.equations()
            * GroupCriterion.misfit(division.ssr(), division.equations(), designEffect);
    for (Regime regime : division.regimes()) {
      value +=
          GroupCriterion.penalty(
              regime.members().units(), regime.groups(), regime.fit().parameters(), n);
    }
    return value + division.breaks() * StrictMath.log(n);
  }

  /** The loss at each date between a break's neighbours, with the groups held fixed. */
  double[] profile(Division division, int index) {
    return running.profile(division.regime(index), division.regime(index + 1));
  }

  /**
   * A break's confidence set. Groups fit the date at which they were found too well, so the units
   * are grouped anew at each date, outward from the estimate, until one is rejected.
   */
  DateSet dateSet(Division division, int index) {
    Regime before = division.regime(index);
    Regime after = division.regime(index + 1);
    double equations = before.equations() + after.equations();
    double[] ratios = DateLoss.blank(periods);
    for (int step : new int[] {-1, 1}) {
      for (int date = after.from() + step;
          date - before.from() >= minLength && after.to() - date >= minLength;
          date += step) {
        double ratio = varianceAt(before, date, after) / variance(before, after);
        ratios[date] = equations * StrictMath.log(ratio) / division.designEffect();
        if (!(ratios[date] <= DateSet.critical(settings.level()))) {
          break;
        }
      }
    }
    return DateSet.ofRatios(ratios, after.from(), settings.level());
  }

  /** The residual variance of two regimes regrouped around another date; NaN if they cannot be. */
  private double varianceAt(Regime before, int date, Regime after) {
    Regime first = solver.solve(before.from(), date, before.groups(), screening).value();
    Regime second =
        first == null ? null : solver.solve(date, after.to(), after.groups(), screening).value();
    return second == null ? Double.NaN : variance(first, second);
  }

  private static double variance(Regime before, Regime after) {
    return (before.ssr() + after.ssr()) / (before.equations() + after.equations());
  }
}
