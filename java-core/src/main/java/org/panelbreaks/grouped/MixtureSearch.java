package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.EfficientView;
import org.panelbreaks.views.ViewLoss;

/**
 * Lowers the {@link Mixture}'s criterion for each number of groups. From each start it fits the
 * groups, estimates the efficient view anew, and moves each unit to its likeliest group; then it
 * dates the groups' breaks again. Groups get one set of period effects or a set each, whichever the
 * criterion prefers.
 */
final class MixtureSearch {
  /** After so many rounds only a few doubtful units still move: a round figure. */
  private static final int MOST_ROUNDS = 8;

  /** The efficient view's own count of rounds. */
  private static final int VIEW_ROUNDS = 3;

  /** A round that gains less than this changes the likelihood by under two thirds. */
  private static final double LEAST_GAIN = 1;

  /** Dates found with the groups nearly right seldom move again. */
  private static final int DATINGS = 2;

  /** After so many numbers of groups that fail, larger ones get one start and are not re-dated. */
  private static final int PATIENCE = 2;

  /** With more slopes, one set of period effects saves few coefficients and costs much time. */
  private static final int MOST_JOINT_SLOPES = 100;

  /** Starts from the units' own products have few optima, so they get a fifth of `starts`. */
  private static final int SHARE_OF_STARTS = 5;

  private final HeldView held;
  private final Dater dater;
  private final int smallest;
  private final Run run;
  private final Map<Long, Attempt<Partition>> dated = new HashMap<>();
  private final Option pooled;

  /** Dates one group of the held units, in the panel's periods. */
  interface Dater {
    Attempt<Partition> of(UnitGroups members, int group);
  }

  /** A grouping of the held units to go on from, and how many starts led to it. */
  record Start(UnitGroups members, List<Partition> dates, int reached) {}

  /** A grouping of the held units, with the likelihood by which they chose. */
  record Option(Start at, Mixture mixture, ViewLoss loss, double criterion, double ssr) {
    int groups() {
      return at.members().count();
    }

    /** A tie goes to this one. */
    Option orBetter(Option other) {
      return Double.compare(other.criterion + TIE, criterion) < 0 ? other : this;
    }
  }

  /** Criteria this close are tied, whatever the data's units do to their rounding. */
  private static final double TIE = 1e-6;

  /** The whole panel's grouping, with each unit's probability by lane. */
  record Assigned(UnitGroups members, Kept<double[]> probabilities) {}

  /** Fits one group at these dates. With no dater, groups keep the dates that they start with. */
  MixtureSearch(HeldView held, Partition dates, Dater dater, int smallest) {
    this.held = held;
    this.dater = dater;
    this.smallest = smallest;
    run = held.run();
    Start one = new Start(held.everyone(), List.of(dates), Integer.MAX_VALUE);
    ViewLoss loss = held.pooled().columns().loss();
    Option last = null;
    for (int round = 0; round < VIEW_ROUNDS; round++) {
      last = step(one, round == 0 ? loss : last.loss(), true, round == 0);
    }
    pooled = last;
  }

  /**
   * The best grouping for each number of groups.
   *
   * @param given another search's grouping for the k-th of the numbers; it may give null
   * @param blocks for each further start, the runs of periods in which it lets slopes differ
   */
  List<Option> tryEach(
      int[] counts, IntFunction<Start> given, List<Partition> blocks, int starts, long seed) {
    List<GroupSearch> searches = new ArrayList<>();
    for (int k = 0; held.data().regressors().own() > 0 && k < blocks.size(); k++) {
      UnitProducts loss = new UnitProducts(held, held.fit(pooled.loss(), blocks.get(k)));
      searches.add(new GroupSearch(loss, smallest, seed));
    }
    List<Option> options = new ArrayList<>();
    for (int k = 0; k < counts.length; k++) {
      boolean hopeful = k == 0 || k - options.indexOf(best(options)) <= PATIENCE;
      List<Start> firsts = new ArrayList<>();
      Optional.ofNullable(counts[k] > 1 ? given.apply(k) : null).ifPresent(firsts::add);
      for (GroupSearch search : searches) {
        if (counts[k] > 1 && (hopeful || firsts.isEmpty())) {
          GroupSearch.Found found = search.find(counts[k], fewer(starts), run.quiet());
          List<Partition> dates = Collections.nCopies(counts[k], pooled.at().dates().get(0));
          Start first = new Start(found.members(), dates, found.reached());
          firsts.add(hopeful ? redated(first) : first);
        }
      }
      options.add(counts[k] == 1 ? pooled : improved(firsts, hopeful));
      run.step();
    }
    return options;
  }

  /** The starts of a search that only proposes a grouping. */
  static int fewer(int starts) {
    return Math.max(Math.min(starts, SHARE_OF_STARTS), starts / SHARE_OF_STARTS);
  }

  /** From the best down. */
  static List<Option> ranked(List<Option> options) {
    List<Option> left = new ArrayList<>(options);
    List<Option> ranked = new ArrayList<>();
    while (!left.isEmpty()) {
      ranked.add(left.remove(left.indexOf(best(left))));
    }
    return ranked;
  }

  static Option best(List<Option> options) {
    return options.stream().reduce(Option::orBetter).orElseThrow();
  }

  private Option improved(List<Start> firsts, boolean hopeful) {
    Option best = best(firsts.stream().map(first -> descend(first, hopeful)).toList());
    for (int round = 0; hopeful && round < DATINGS; round++) {
      Start again = redated(best.at());
      if (again.dates().equals(best.at().dates())) {
        break;
      }
      best = best.orBetter(descend(again, true));
    }
    return best;
  }

  /** A group that cannot be dated keeps the dates that it has. */
  private Start redated(Start start) {
    List<Partition> dates = new ArrayList<>(start.dates());
    UnitGroups members = start.members();
    for (int g = 0; dater != null && g < dates.size(); g++) {
      int group = g;
      Attempt<Partition> own =
          dated.computeIfAbsent(members.fingerprint(g), key -> dater.of(members, group));
      dates.set(g, own.optional().orElse(dates.get(g)));
    }
    return new Start(members, dates, start.reached());
  }

  private Option descend(Start start, boolean hopeful) {
    int rounds = hopeful ? MOST_ROUNDS : 2;
    if (!held.data().effects().centred()) {
      return descend(start, false, rounds);
    }
    Regressors regressors = held.data().regressors();
    Option apart = descend(start, false, rounds);
    return regressors.own() > 0
            && GroupLines.slopeCount(regressors, start.dates()) <= MOST_JOINT_SLOPES
        ? apart.orBetter(descend(start, true, rounds))
        : apart;
  }

  private Option descend(Start start, boolean oneSet, int rounds) {
    Option best = step(start, pooled.loss(), oneSet, false);
    for (int round = 1; round < rounds; round++) {
      Option next = step(best.at(), best.loss(), oneSet, false);
      boolean gains = next.criterion() < best.criterion() - LEAST_GAIN;
      best = best.orBetter(next);
      if (!gains) {
        break;
      }
    }
    return best;
  }

  /** Fits the groups under the last loss, estimates the next, and lets the units choose. */
  private Option step(Start start, ViewLoss last, boolean oneSet, boolean afresh) {
    UnitSource source = held.source();
    UnitGroups members = start.members();
    GroupLines lines = GroupLines.fit(held, last, members, start.dates(), oneSet);
    ViewLoss loss =
        EfficientView.next(held.pooled(), last, lines.ownResiduals(held, last, members), afresh);
    Kept<Mixture.Prices> prices = Mixture.prices(source, loss, lines, run);
    Mixture mixture = Mixture.of(held, lines, prices, members);
    UnitGroups next =
        members.count() == 1 ? members : mixture.likeliest(source, prices, members, smallest, run);
    double[] figures = mixture.criterionAndLoss(source, prices, next, run);
    return new Option(
        new Start(next, start.dates(), start.reached()), mixture, loss, figures[0], figures[1]);
  }

  /** Lets every unit of the panel choose by an option's likelihood. */
  Assigned assign(Option option) {
    if (option.groups() == 1) {
      return new Assigned(held.wholeUnits(), null);
    }
    Mixture mixture = option.mixture();
    ViewLoss loss =
        new ViewLoss(held.wholeRows(), option.loss().rho(), option.loss().series(), null);
    Kept<Mixture.Prices> prices = Mixture.prices(held.whole(), loss, mixture.lines(), run);
    UnitGroups members =
        held.isWhole()
            ? option.at().members()
            : mixture.likeliest(held.whole(), prices, held.wholeUnits(), smallest, run);
    return new Assigned(members, mixture.probabilities(prices, members));
  }

  /** Dates among a model's periods, as dates among the panel's. */
  static Partition inPanel(Partition dates, UsableRows rows, Schema schema) {
    return Partition.of(schema.periodCount(), Indices.map(dates.dates(), rows::panelPeriod));
  }
}
