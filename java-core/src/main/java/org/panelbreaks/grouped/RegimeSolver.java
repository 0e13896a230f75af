package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.GroupSearch.Found;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.search.Partition;

/**
 * Groups the units within any run of periods, and remembers its answers.
 *
 * <p>Unit effects are removed by demeaning within the run. With a lagged outcome that would make
 * every instrument invalid, so such a model takes first differences within the run.
 */
final class RegimeSolver {
  private final Model model;
  private final GroupSettings settings;
  private final Run run;
  private final boolean demeaned;
  private final CrossProducts levels;
  private final Map<List<Integer>, Attempt<Regime>> solved = new HashMap<>();

  RegimeSolver(Model model, GroupSettings settings, Run run) {
    this.model = model;
    this.settings = settings;
    this.run = run;
    Schema schema = model.source().schema();
    Effects effects = model.settings().effects();
    boolean dynamic =
        schema.modelFields().stream()
            .anyMatch(field -> field.term().outcomeLag() > 0 || schema.isFirstLag(field));
    demeaned = effects.differenced() && !dynamic;
    levels =
        effects.differenced()
            ? inLevels(demeaned ? schema : schema.withInstruments(List.of()))
            : model.sums();
  }

  /** The sums in levels, over the periods that the model has. */
  private CrossProducts inLevels(Schema schema) {
    Schema bare = schema.withIntercept(false);
    UsableRows rows =
        UsableRows.of(model.source(), RowNeeds.of(bare, false), run)
            .overPeriodsOf(model.equations().rows());
    return CrossProducts.of(inLevels(bare, rows), model.sums().sample(), run);
  }

  /** The equations that are left once each regime's unit effects are removed. */
  Equations withoutUnitEffects(List<RegimeEffects> regimes) {
    boolean centred = model.settings().effects().centred();
    return demeaned
        ? inLevels(
            RegimeEffects.demeaned(model.source(), regimes, centred, run),
            levels.equations().rows())
        : model.equations();
  }

  /** The equations of these fields, with the model's period effects and no unit effects. */
  private Equations inLevels(Schema fields, UsableRows rows) {
    Effects effects = model.settings().effects().centred() ? Effects.TIME : Effects.NONE;
    Regressors regressors = Regressors.of(fields, effects, null, null);
    return Equations.of(model.source(), fields, effects, regressors, rows, run);
  }

  Model model() {
    return model;
  }

  /** The sums whose equations are grouped and reported. */
  CrossProducts sums() {
    return demeaned ? levels : model.sums();
  }

  /** The sums in levels, on which dates are compared. */
  CrossProducts levels() {
    return levels;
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

  /** Groups each regime, choosing its number of groups unless that is given. */
  Attempt<Division> divide(Partition dates, int starts) {
    List<Regime> regimes = new ArrayList<>();
    for (int r = 0; r < dates.regimes(); r++) {
      Attempt<Regime> regime = solve(dates.start(r), dates.end(r), settings.count(r), starts);
      if (regime.isRefused()) {
        return Attempt.refused(regime.obstacle());
      }
      regimes.add(regime.value());
    }
    return Attempt.of(new Division(dates, regimes));
  }

  /** Groups a run of periods into this many groups; 0 chooses their number. */
  Attempt<Regime> solve(int from, int to, int groups, int starts) {
    return solved.computeIfAbsent(
        List.of(from, to, groups, starts), key -> search(from, to, groups, starts));
  }

  private Attempt<Regime> search(int from, int to, int groups, int starts) {
    SquaredResiduals loss =
        firstEquation(from) < to
            ? new SquaredResiduals(model.source(), equations(from, to), false, run)
            : null;
    if (loss == null || loss.units() == 0) {
      UsableRows rows = model.equations().rows();
      return Attempt.refused(
          "The regime from "
              + rows.label(from)
              + " to "
              + rows.label(to - 1)
              + " has no unit with enough rows. Raise `min_length`, or choose other `dates`.");
    }
    if (model.source().schema().hasKnownGroups()) {
      UnitGroups everyone = loss.everyone();
      return Memberships.known(model.source(), tile -> everyone.lanes(tile, 0), run)
          .then(known -> best(from, to, loss, List.of(new Found(known, starts))));
    }
    GroupSearch search = new GroupSearch(loss, smallestGroup(), model.settings().seed());
    return settings
        .candidates(groups, loss.units(), smallestGroup())
        .then(
            counts ->
                best(
                    from,
                    to,
                    loss,
                    IntStream.of(counts)
                        .mapToObj(count -> search.find(count, starts, run))
                        .toList()));
  }

  private Attempt<Regime> best(int from, int to, SquaredResiduals loss, List<Found> groupings) {
    List<Classification> fits = new ArrayList<>();
    for (Found found : groupings) {
      GroupSlopes slopes = loss.fits(found.members().count());
      Descent descent = new Descent(loss, slopes, found.members(), 0, run);
      descent.fit();
      fits.add(Classification.of(descent, slopes, found.reached()));
    }
    GroupCriterion criterion = new GroupCriterion(loss, fits, model.settings().isPublished(), run);
    List<Regime.Option> tried =
        IntStream.range(0, fits.size())
            .mapToObj(
                c -> new Regime.Option(fits.get(c).groups(), criterion.ssr(c), criterion.value(c)))
            .toList();
    int best = criterion.best();
    return Attempt.of(
        new Regime(
            from,
            to,
            fits.get(best),
            loss.freeCount(),
            criterion.designEffect(),
            tried.get(best),
            tried));
  }

  /** Each unit's probability of being in its group; null where the groups are known. */
  Kept<double[]> probabilities(Regime regime) {
    EquationRun equations = equations(regime.from(), regime.to());
    double variance = regime.designEffect() * regime.ssr() / regime.equations();
    return model.source().schema().hasKnownGroups()
        ? null
        : regime.fit().probabilities(tile -> new EquationBlock(equations, tile), variance);
  }

  private EquationRun equations(int from, int to) {
    return EquationRun.of(sums(), firstEquation(from), to, demeaned);
  }
}
