package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.panelbreaks.clustering.Clustering;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.common.Dating;
import org.panelbreaks.common.Model;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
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
  private final Clustering<GroupRegressions> clustering;
  private final int[] units;
  private final Run run;
  private final Detail detail;
  private final List<Dating> known = new ArrayList<>();

  /**
   * Where the alternation ended. The clustering holds the prices that go with it.
   *
   * @param settled false if units kept moving, and this is the best of the rounds
   */
  record Outcome(
      int[] members,
      List<Dating> groups,
      Clustering<GroupRegressions> clustering,
      double ssr,
      boolean settled) {}

  Alternation(Model model, Clustering<GroupRegressions> clustering, Run run, Detail detail) {
    this.model = model;
    this.clustering = clustering;
    this.run = run;
    this.detail = detail;
    units = clustering.fits().rows().units();
  }

  Outcome from(int[] first) {
    clustering.reset(first);
    boolean published = model.settings().isPublished();
    if (published
        && model.equations().hasInstruments()
        && !model.settings().effects().differenced()) {
      iterate(this::priceByFreeGmm);
    }
    Outcome outcome = iterate(this::priceAtDates);
    if (!outcome.settled()) {
      price(outcome.groups());
    }
    return outcome;
  }

  /** Leaves the clustering at the grouping where nobody moves, or else at the best one seen. */
  private Outcome iterate(Function<int[], List<Dating>> pricing) {
    List<int[]> seen = new ArrayList<>();
    Outcome best = null;
    while (seen.size() < MOST_ROUNDS) {
      int[] members = clustering.members();
      if (seen.stream().anyMatch(earlier -> Arrays.equals(earlier, members))) {
        break;
      }
      seen.add(members);
      List<Dating> groups = pricing.apply(members);
      double ssr = clustering.loss();
      if (model.settings().isPublished()) {
        clustering.assign(clustering.cheapest());
      } else {
        clustering.descend(GroupSearch.FINE);
      }
      if (Arrays.equals(members, clustering.members())) {
        return new Outcome(members, groups, clustering, ssr, true);
      }
      if (best == null || ssr < best.ssr()) {
        best = new Outcome(members, groups, clustering, ssr, false);
      }
    }
    clustering.reset(best.members());
    return best;
  }

  /** Bon's first grouping: GMM in each group and period, weighted anew in each round. */
  private List<Dating> priceByFreeGmm(int[] members) {
    List<CrossProducts> sums = new ArrayList<>();
    for (int g = 0; g < clustering.groups(); g++) {
      sums.add(
          model.sumsOf(
              ListedUnits.setOf(model.source(), Memberships.unitsOf(members, g, units), run), run));
    }
    Partition everywhere = Partition.every(model.sums().periods(), 1);
    adopt(reported(sums, Collections.nCopies(sums.size(), everywhere)));
    return List.of();
  }

  private List<Dating> priceAtDates(int[] members) {
    List<Dating> groups = new ArrayList<>();
    for (int g = 0; g < clustering.groups(); g++) {
      groups.add(datingOf(Memberships.unitsOf(members, g, units)));
    }
    known.clear();
    known.addAll(groups);
    price(groups);
    return groups;
  }

  /** A group that nobody left or joined keeps its dates. */
  private Dating datingOf(int[] group) {
    return known.stream()
        .filter(dating -> Arrays.equals(ListedUnits.unitsOf(dating.sums().sample()), group))
        .findFirst()
        .orElseGet(
            () ->
                Dating.of(
                    model,
                    model.sumsOf(ListedUnits.setOf(model.source(), group, run), run),
                    run,
                    detail));
  }

  private void price(List<Dating> groups) {
    List<Partition> dates = groups.stream().map(Dating::dates).toList();
    clustering.fits().slopes().setDates(dates);
    if (model.settings().isPublished() && model.equations().hasInstruments()) {
      adopt(reported(groups.stream().map(Dating::sums).toList(), dates));
    } else {
      clustering.fit();
    }
  }

  private void adopt(List<Refit> fits) {
    clustering.fits().adopt(fits);
    clustering.price(clustering.fits());
  }

  private List<Refit> reported(List<CrossProducts> sums, List<Partition> dates) {
    List<Refit.Part> parts = new ArrayList<>();
    for (int g = 0; g < sums.size(); g++) {
      parts.add(new Refit.Part(sums.get(g), dates.get(g)));
    }
    return model.sharesSlopes()
        ? List.of(model.refit(parts, model.sums().sample(), run))
        : parts.stream().map(part -> model.refit(part.sums(), part.dates(), run)).toList();
  }
}
