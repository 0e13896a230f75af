package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.Clustering;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.GroupSearch.Found;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Panel;

/**
 * Groups the units within any run of periods, and remembers its answers.
 *
 * <p>Unit effects are removed by demeaning within the run. With a lagged outcome that would make
 * every instrument invalid, so such a model takes first differences within the run.
 */
final class RegimeSolver {
  private final Panel panel;
  private final Model model;
  private final GroupSettings settings;
  private final Run run;
  private final boolean demeaned;
  private final CrossProducts levels;
  private final int[] everyone;
  private final Map<List<Integer>, Attempt<Regime>> solved = new HashMap<>();

  RegimeSolver(Panel panel, Model model, GroupSettings settings, Run run) {
    this.model = model;
    this.settings = settings;
    this.run = run;
    this.panel = panel;
    everyone = Indices.where(panel.unitCount(), unit -> true);
    Effects effects = model.settings().effects();
    boolean dynamic =
        panel.modelVariables().stream()
            .anyMatch(v -> v.term().outcomeLag() > 0 || panel.isFirstLag(v));
    demeaned = effects.differenced() && !dynamic;
    levels =
        effects.differenced()
            ? inLevels(
                demeaned
                    ? model.source().schema()
                    : model.source().schema().withInstruments(List.of()))
            : model.sums();
  }

  /** The sums in levels, over the periods that the model has. */
  private CrossProducts inLevels(Schema schema) {
    Effects effects = model.settings().effects().centred() ? Effects.TIME : Effects.NONE;
    Schema bare = schema.withIntercept(false);
    UsableRows rows =
        UsableRows.of(model.source(), RowNeeds.of(bare, false), run)
            .overPeriodsOf(model.equations().rows());
    Equations equations =
        Equations.of(
            model.source(), bare, effects, Regressors.of(bare, effects, null, null), rows, run);
    return CrossProducts.of(equations, model.sums().sample(), run);
  }

  /** The sums whose equations are grouped and reported. */
  CrossProducts sums() {
    return demeaned ? levels : model.sums();
  }

  /** The sums in levels, on which dates are compared. */
  CrossProducts levels() {
    return levels;
  }

  Panel panel() {
    return panel;
  }

  boolean isDemeaned() {
    return demeaned;
  }

  /** The first period whose equation lies wholly in a regime that starts here. */
  int firstEquation(int from) {
    return from + (sums().equations().effects().differenced() ? 1 : 0);
  }

  int smallestGroup() {
    return GroupSettings.smallestGroup(sums().equations());
  }

  /** Groups the regime with this index, choosing the number of groups unless it is given. */
  Attempt<Regime> solve(int from, int to, int index, int starts) {
    int[] counts = settings.counts();
    return solveWith(
        from, to, counts == null ? 0 : counts[Math.min(index, counts.length - 1)], starts);
  }

  /** Groups a run of periods into this many groups; 0 chooses their number. */
  Attempt<Regime> solveWith(int from, int to, int groups, int starts) {
    List<Integer> key = List.of(from, to, groups, starts);
    if (!solved.containsKey(key)) {
      solved.put(key, search(from, to, groups, starts));
    }
    return solved.get(key);
  }

  private Attempt<Regime> search(int from, int to, int groups, int starts) {
    int[] units = unitsIn(from, to);
    if (units.length == 0) {
      UsableRows coverage = sums().equations().rows();
      return Attempt.refused(
          "The regime from "
              + coverage.label(from)
              + " to "
              + coverage.label(to - 1)
              + " has no unit with enough rows. Raise `min_length`, or choose other `dates`.");
    }
    Grouping known = panel.knownGroups();
    Attempt<int[]> counts =
        known == null
            ? settings.candidates(groups, units.length, smallestGroup())
            : Memberships.known(known, units)
                .then(members -> Attempt.of(new int[] {known.labels().size()}));
    return counts.then(each -> Attempt.of(best(from, to, units, each, starts)));
  }

  private Regime best(int from, int to, int[] units, int[] counts, int starts) {
    UnitRows rows = rows(units, from, to);
    LeastSquaresLoss loss = LeastSquaresLoss.of(rows, false, run);
    GroupSearch<GroupRegressions> search =
        new GroupSearch<>(loss, smallestGroup(), model.settings().seed());
    Grouping known = panel.knownGroups();
    List<Found> found = new ArrayList<>();
    List<Clustering<GroupRegressions>> fits = new ArrayList<>();
    for (int count : counts) {
      Found first =
          known == null
              ? search.find(count, starts, run)
              : new Found(Memberships.known(known, units).required(), Double.NaN, starts);
      Clustering<GroupRegressions> clustering = search.clustering(count, run);
      clustering.reset(first.members());
      clustering.fit();
      found.add(first);
      fits.add(clustering);
    }
    GroupCriterion criterion = new GroupCriterion(loss, fits, model.settings().isPublished(), run);
    List<Regime.Option> tried = new ArrayList<>();
    for (int c = 0; c < counts.length; c++) {
      tried.add(
          new Regime.Option(
              counts[c], criterion.ssr(c), fits.get(c).fits().coefficients(), criterion.value(c)));
    }
    int best = criterion.best();
    return new Regime(
        from,
        to,
        new PackedGroups(units, found.get(best).members(), everyone.length),
        fits.get(best).fits().slopes().multipliers(),
        rows.count() - (demeaned ? units.length : 0),
        criterion.designEffect(),
        found.get(best).reached(),
        tried.get(best),
        tried);
  }

  /**
   * Each unit's sum of squares in each group. Keeping them for every regime tried would be costly.
   */
  double[][] costs(Regime regime) {
    int[] units = regime.grouping().units();
    double[][] costs = new double[regime.groups()][units.length];
    rows(units, regime.from(), regime.to()).price(regime.multipliers(), costs, run);
    return costs;
  }

  private UnitRows rows(int[] units, int from, int to) {
    return new UnitRows(sums(), units, firstEquation(from), to, demeaned, run);
  }

  /** The units with an equation left in the regime once their effects are removed. */
  private int[] unitsIn(int from, int to) {
    UsableRows coverage = sums().equations().rows();
    int needed = demeaned ? 2 : 1;
    if (IntStream.range(firstEquation(from), to)
            .filter(t -> coverage.count(t) == everyone.length)
            .count()
        >= needed) {
      return everyone;
    }
    int[] counts = new int[everyone.length];
    for (int t = firstEquation(from); t < to; t++) {
      boolean[] taking = ListedUnits.taking(sums(), t);
      for (int unit = 0; unit < counts.length; unit++) {
        counts[unit] += taking[unit] ? 1 : 0;
      }
    }
    return Indices.where(counts.length, unit -> counts[unit] >= needed);
  }
}
