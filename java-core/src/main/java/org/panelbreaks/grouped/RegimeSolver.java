package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.GroupSearch.Found;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.Model;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.RowNeeds;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewData;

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
    List<Classification> fits = groupings.stream().map(found -> classified(loss, found)).toList();
    GroupCriterion criterion = new GroupCriterion(loss, fits, model.settings().isPublished(), run);
    List<Regime.Option> tried =
        IntStream.range(0, fits.size())
            .mapToObj(c -> new Regime.Option(fits.get(c), criterion.ssr(c), criterion.value(c)))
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
            tried,
            null));
  }

  /** Groups each regime anew by the mixture; empty where that would be too slow. */
  Optional<Division> byMixture(Division division) {
    UsableRows rows = model.equations().rows();
    List<Regime> regimes = new ArrayList<>();
    for (Regime regime : division.regimes()) {
      int end = rows.panelPeriod(regime.to() - 1) + 1;
      ViewData data = HeldView.levels(model, rows.panelPeriod(regime.from()), end, run);
      if (!HeldView.isAffordable(data)) {
        return Optional.empty();
      }
      regimes.add(byMixture(regime, data));
    }
    return Optional.of(new Division(division.dates(), regimes));
  }

  private Regime byMixture(Regime regime, ViewData data) {
    UnitSource source = model.source();
    long seed = model.settings().seed();
    UnitGroups everyone = regime.members().merged(source, run);
    HeldView held = new HeldView(source, data, everyone, settings.room(smallestGroup()), seed, run);
    Partition none = Partition.of(source.schema().periodCount());
    MixtureSearch search = new MixtureSearch(held, none, null, smallestGroup());
    List<Classification> firsts = regime.tried().stream().map(Regime.Option::fit).toList();
    List<MixtureSearch.Option> options =
        search.tryEach(
            firsts.stream().mapToInt(Classification::groups).toArray(),
            c ->
                new MixtureSearch.Start(
                    held.held(firsts.get(c).members()),
                    Collections.nCopies(firsts.get(c).groups(), none),
                    firsts.get(c).reached()),
            List.of(data.none()),
            settings.starts(),
            seed);
    MixtureSearch.Option best = MixtureSearch.best(options);
    MixtureSearch.Assigned assigned = search.assign(best);
    SquaredResiduals loss =
        new SquaredResiduals(source, equations(regime.from(), regime.to()), false, run);
    Classification fit = classified(loss, new Found(assigned.members(), best.at().reached()));
    List<Regime.Option> tried = new ArrayList<>();
    for (int c = 0; c < options.size(); c++) {
      Classification own = options.get(c) == best ? fit : firsts.get(c);
      tried.add(new Regime.Option(own, own.ssr(), options.get(c).criterion()));
    }
    return new Regime(
        regime.from(),
        regime.to(),
        fit,
        regime.equations(),
        regime.designEffect(),
        tried.get(options.indexOf(best)),
        tried,
        assigned.probabilities());
  }

  private Classification classified(SquaredResiduals loss, Found found) {
    GroupSlopes slopes = loss.fits(found.members().count());
    Descent descent = new Descent(loss, slopes, found.members(), 0, run);
    descent.fit();
    return Classification.of(descent, slopes, found.reached());
  }

  /** Each unit's probability of being in its group; null where the groups are known. */
  Kept<double[]> probabilities(Regime regime) {
    if (regime.probabilities() != null) {
      return regime.probabilities();
    }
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
