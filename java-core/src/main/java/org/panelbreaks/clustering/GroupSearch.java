package org.panelbreaks.clustering;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/**
 * Searches for the grouping with the least loss. It descends from many starts, half random and half
 * seeded from far-apart units, and polishes the best. Unless many starts agree, it then disturbs
 * the leaders again and again, keeping what improves. Each start has its own random stream.
 */
public final class GroupSearch {
  /** A larger panel's starts run on this many units, which give a group of 1% twenty of them. */
  public static final int SCREENED_UNITS = 2000;

  /**
   * The sample has this many times the units that its groups need, so that they are free to form.
   */
  private static final int ROOM = 10;

  /** Enough starts to pay for a task's scratch space, and twenty tasks from the default 100. */
  private static final int STARTS_PER_TASK = 5;

  /** So many of the best starts are polished: a handful, since single moves are the dear step. */
  private static final int LEADERS = 6;

  /** Five rounds each of the two kinds of disturbance: a round figure. */
  private static final int DISTURBANCES = 10;

  /** About Bonhomme and Manresa's democracy panel, 630 rows in 7 groups, which needs it all. */
  private static final double FULL_EFFORT_COST = 4500;

  /** An optimum that a fifth of the starts reach is taken to be the best: a round figure. */
  private static final double AGREEING_SHARE = 0.2;

  /** A start's descent only ranks it, which four digits do. */
  private static final double ROUGH = 1e-4;

  /** Losses this close, as a share of one unit's, are the same optimum: a round figure. */
  private static final double SAME_OPTIMUM = 0.02;

  /** Starts whose losses agree to nine digits are tied, whatever the data's units. */
  private static final double TIED = 1e-9;

  private final UnitLoss loss;
  private final int smallest;
  private final long seed;
  private HeldUnits held;

  /**
   * A grouping.
   *
   * @param reached how many starts led to it, or to one as good
   */
  public record Found(UnitGroups members, int reached) {}

  /** A grouping of the held units. */
  private record Start(int[] members, double loss) {}

  /** Prepares searches for any number of groups, each of at least {@code smallest} units. */
  public GroupSearch(UnitLoss loss, int smallest, long seed) {
    this.loss = loss;
    this.smallest = smallest;
    this.seed = seed;
  }

  /** The fewest units that a sample needs, for so many groups to be free to form. */
  public static long room(int groups, int smallest) {
    return (long) ROOM * groups * smallest;
  }

  /** Counts one step of the run for each start. */
  public Found find(int groups, int starts, Run run) {
    if (groups == 1) {
      return new Found(loss.everyone(), starts);
    }
    int units = loss.everyone().units();
    hold((int) Math.min(units, Math.max(SCREENED_UNITS, room(groups, smallest))), run);
    List<Start> results = improved(descents(groups, starts, run), groups, run);
    int[] best = best(results).members();
    return new Found(
        held.size() == units ? held.keep(best, groups, run) : extended(best, groups, run),
        reached(results));
  }

  /** Brings this many units into memory: all of them, or a random sample. */
  private void hold(int size, Run run) {
    if (held == null || held.size() != size) {
      boolean all = size == loss.everyone().units();
      held = new HeldUnits(all ? loss : loss.screened(size, seed, run), run);
    }
  }

  /** The results of all starts, best first. */
  private List<Start> descents(int groups, int starts, Run run) {
    List<Start> all = new ArrayList<>(Collections.nCopies(starts, null));
    run.forEach(
        (starts - 1) / STARTS_PER_TASK + 1,
        task -> {
          Clustering clustering = new Clustering(held, groups, smallest, run);
          Seeds seeds = new Seeds(held, clustering.fits(), groups, smallest);
          int first = task * STARTS_PER_TASK;
          for (int start = first; start < Math.min(starts, first + STARTS_PER_TASK); start++) {
            Rng rng = Rng.of(seed, groups, start);
            clustering.reset(start % 2 == 0 ? seeds.farApart(rng) : seeds.random(rng));
            clustering.descend(ROUGH);
            all.set(start, new Start(clustering.members(), clustering.loss()));
            run.step();
          }
        });
    double unit = all.stream().mapToDouble(Start::loss).min().orElseThrow() * TIED;
    all.sort(Comparator.comparingDouble(start -> Math.rint(start.loss() / unit)));
    return all;
  }

  /** Polishes the leaders and, unless many starts agree, disturbs the better ones. */
  private List<Start> improved(List<Start> all, int groups, Run run) {
    List<Start> results = new ArrayList<>(all);
    run.forEach(
        Math.min(LEADERS, all.size()),
        start -> results.set(start, improve(all.get(start), groups, start, 0, run)));
    if (reached(results) < Math.max(2, AGREEING_SHARE * all.size())) {
      // Single moves decide in short panels with few coefficients, where they are also cheap.
      double effort = Math.min(1, FULL_EFFORT_COST / (held.loss().work() * groups));
      run.forEach(
          (int) (all.size() / 2 * effort * effort),
          start -> results.set(start, improve(all.get(start), groups, start, DISTURBANCES, run)));
    }
    return results;
  }

  /** Polishes a grouping, then disturbs it this many times. */
  private Start improve(Start start, int groups, int leader, int rounds, Run run) {
    Clustering clustering = new Clustering(held, groups, smallest, run);
    Seeds seeds = new Seeds(held, clustering.fits(), groups, smallest);
    Rng rng = Rng.of(seed, groups, -1L - leader);
    clustering.reset(start.members());
    Start best = null;
    double[][] prices = new double[groups][];
    for (int round = 0; round <= rounds; round++) {
      if (round > 0) {
        clustering.assign(round % 2 == 1 ? seeds.reseeded(prices, rng) : seeds.shaken(prices, rng));
      }
      clustering.polish();
      if (best == null || clustering.loss() < (1 - Clustering.FINE) * best.loss()) {
        best = new Start(clustering.members(), clustering.loss());
        Arrays.setAll(prices, g -> clustering.costs()[g].clone());
      }
    }
    return best;
  }

  private static Start best(List<Start> results) {
    return results.stream()
        .reduce((best, next) -> next.loss() < (1 - Clustering.FINE) * best.loss() ? next : best)
        .orElseThrow();
  }

  private int reached(List<Start> results) {
    double close = best(results).loss() * (1 + Math.max(SAME_OPTIMUM / held.size(), ROUGH));
    return (int) results.stream().filter(start -> start.loss() <= close).count();
  }

  /** Descends on all units from the sample's coefficients. */
  private UnitGroups extended(int[] members, int groups, Run run) {
    Clustering small = new Clustering(held, groups, smallest, run);
    small.reset(members);
    UnitGroups first =
        Descent.cheapest(
            loss.source(),
            Descent.costs(loss, small.fits().coefficients(), run),
            loss.everyone(),
            groups,
            smallest,
            run);
    Descent whole = new Descent(loss, loss.fits(groups), first, smallest, run);
    whole.fit();
    whole.descend();
    return whole.members();
  }
}
