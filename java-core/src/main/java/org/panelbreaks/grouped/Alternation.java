package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.Descent;
import org.panelbreaks.clustering.GroupSearch.Found;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.Dating;
import org.panelbreaks.common.Model;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/**
 * From a first grouping, dates each group's breaks and reassigns the units, until nobody moves.
 *
 * <p>The default reassigns by the least-squares coefficients at the chosen dates, even with
 * instruments: only those minimise the squared residuals by which units choose. The published
 * method reassigns by the reported coefficients.
 */
final class Alternation {
  /** A guard only: a cycle is caught when a grouping comes round again. */
  private static final int MOST_ROUNDS = 30;

  private final Model model;
  private final GroupSlopes slopes;
  private final Descent descent;
  private final int reached;
  private final Run run;
  private final Detail detail;

  /**
   * The last round's datings by fingerprint: a group that nobody left or joined keeps its dates.
   */
  private Map<Long, Dating> known = Map.of();

  /**
   * Where the alternation ended.
   *
   * @param settled false if units kept moving, and this is the best of the rounds
   */
  record Outcome(Classification fit, List<Dating> groups, boolean settled) {}

  Alternation(Model model, SquaredResiduals loss, Found first, Run run, Detail detail) {
    this.model = model;
    this.run = run;
    this.detail = detail;
    reached = first.reached();
    slopes = loss.fits(first.members().count());
    descent =
        new Descent(
            loss, slopes, first.members(), GroupSettings.smallestGroup(model.equations()), run);
  }

  /** Refused if some round leaves a group that cannot be dated. */
  Attempt<Outcome> run() {
    if (!pricesByReported() || model.settings().effects().differenced()) {
      return iterate(this::priceAtDates);
    }
    return iterate(this::priceByFreeGmm)
        .then(
            free -> {
              descent.assign(free.fit().members());
              return iterate(this::priceAtDates);
            });
  }

  private boolean pricesByReported() {
    return model.settings().isPublished() && model.equations().hasInstruments();
  }

  /** Ends at the grouping where nobody moves, or else with the best one seen. */
  private Attempt<Outcome> iterate(Supplier<Attempt<List<Dating>>> pricing) {
    List<UnitGroups> seen = new ArrayList<>();
    Outcome best = null;
    while (seen.size() < MOST_ROUNDS && seen.stream().noneMatch(descent.members()::isSameAs)) {
      seen.add(descent.members());
      Attempt<List<Dating>> groups = pricing.get();
      if (groups.isRefused()) {
        return Attempt.refused(groups.obstacle());
      }
      Classification fit = Classification.of(descent, slopes, reached);
      if (model.settings().isPublished()) {
        descent.assign(descent.cheapest());
      } else {
        descent.descend();
      }
      if (descent.members().isSameAs(fit.members())) {
        return Attempt.of(new Outcome(fit, groups.value(), true));
      }
      if (best == null || fit.ssr() < best.fit().ssr()) {
        best = new Outcome(fit, groups.value(), false);
      }
    }
    return Attempt.of(best);
  }

  /** Bon's first grouping: GMM in each group and period, weighted anew in each round. */
  private Attempt<List<Dating>> priceByFreeGmm() {
    List<CrossProducts> sums =
        IntStream.range(0, descent.members().count()).mapToObj(this::sumsOf).toList();
    return Attempt.unless(
        sums.stream().flatMap(group -> model.obstacleToWeights(group).stream()).findFirst(),
        () -> {
          priceByReported(
              sums, Collections.nCopies(sums.size(), Partition.every(model.sums().periods(), 1)));
          return Attempt.of(List.of());
        });
  }

  private Attempt<List<Dating>> priceAtDates() {
    List<Dating> groups = new ArrayList<>();
    Map<Long, Dating> dated = new HashMap<>();
    for (int g = 0; g < descent.members().count(); g++) {
      long fingerprint = descent.members().fingerprint(g);
      Attempt<Dating> dating =
          known.containsKey(fingerprint)
              ? Attempt.of(known.get(fingerprint))
              : Dating.attempt(model, sumsOf(g), run, detail);
      if (dating.isRefused()) {
        return Attempt.refused(dating.obstacle());
      }
      groups.add(dating.value());
      dated.put(fingerprint, dating.value());
    }
    known = dated;
    List<Partition> dates = groups.stream().map(Dating::dates).toList();
    slopes.setDates(dates);
    if (pricesByReported()) {
      priceByReported(groups.stream().map(Dating::sums).toList(), dates);
    } else {
      descent.fit();
    }
    return Attempt.of(groups);
  }

  private CrossProducts sumsOf(int group) {
    return Memberships.sumsOf(model, descent.members(), group, run);
  }

  private void priceByReported(List<CrossProducts> sums, List<Partition> dates) {
    List<Refit.Part> parts =
        IntStream.range(0, sums.size())
            .mapToObj(g -> new Refit.Part(sums.get(g), dates.get(g)))
            .toList();
    List<Refit> fits =
        model.sharesSlopes()
            ? List.of(model.refit(parts, model.sums().sample(), run))
            : parts.stream().map(part -> model.refit(part.sums(), part.dates(), run)).toList();
    descent.price(slopes.coefficientsOf(fits));
  }
}
