package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * Searches for the grouping with the least sum of squares. It descends from many starts, half
 * random and half seeded from far-apart units, and polishes the best. Unless many starts agree, it
 * then disturbs the leaders again and again, keeping what improves. Each start has its own random
 * stream.
 */
final class GroupSearch {
  /** A larger panel's starts are screened on this many units. */
  static final int SCREENED_UNITS = 2000;

  private static final int STARTS_PER_TASK = 5;
  private static final int LEADERS = 6;
  private static final int DISTURBANCES = 10;
  private static final double FULL_EFFORT_COST = 4500;
  private static final double AGREEING_SHARE = 0.2;
  private static final double ROUGH = 1e-4;
  private static final double FINE = 1e-7;

  /** Sums of squares this close, as a share of one unit's, count as the same optimum. */
  private static final double SAME_OPTIMUM = 0.02;

  private final UnitRows rows;
  private final double[][] total;
  private final int smallest;
  private final boolean breaks;
  private final long seed;
  private GroupSearch screen;

  /**
   * A grouping.
   *
   * @param reached how many starts led to it, or to one as good
   */
  record Found(int[] members, double ssr, int reached) {}

  /**
   * Prepares searches for any number of groups.
   *
   * @param breaks whether each group has its own slopes in every period, or one set for all
   */
  GroupSearch(UnitRows rows, int smallest, boolean breaks, long seed, Run run) {
    this.rows = rows;
    this.smallest = smallest;
    this.breaks = breaks;
    this.seed = seed;
    total = rows.total(run);
  }

  UnitRows rows() {
    return rows;
  }

  int smallest() {
    return smallest;
  }

  /** The outcome's sum of squares, which sets the size of rounding errors. */
  double outcomeSquares() {
    int entry = rows.root() * (rows.root() + 1) / 2 - 1;
    return Arrays.stream(total).mapToDouble(triangle -> triangle[entry]).sum();
  }

  /** The most groups that the units can fill. */
  int capacity() {
    return Math.max(1, rows.size() / smallest);
  }

  /** An empty clustering with this search's dates. */
  Clustering clustering(int groups, Run run) {
    Run sized = rows.size() > SCREENED_UNITS ? run : run.serial();
    Clustering clustering = new Clustering(rows, total, groups, groups == 1 ? 0 : smallest, sized);
    if (breaks) {
      clustering.setDates(Collections.nCopies(groups, Partition.every(rows.periods(), 1)));
    }
    return clustering;
  }

  /** Counts one step of the run for each start. */
  Found find(int groups, int starts, Run run) {
    if (groups == 1) {
      return new Found(new int[rows.size()], Double.NaN, starts);
    }
    boolean large = rows.size() > SCREENED_UNITS && 10L * groups * smallest <= SCREENED_UNITS;
    return large ? screened(groups, starts, run) : direct(groups, starts, run);
  }

  private Found direct(int groups, int starts, Run run) {
    List<Found> all = descents(groups, starts, run);
    int leaders = Math.min(LEADERS, all.size());
    List<Found> results = new ArrayList<>(all);
    run.forEach(
        leaders, start -> results.set(start, improve(all.get(start), groups, start, 0, run)));
    Found best = best(results);
    if (best.reached() >= Math.max(2, AGREEING_SHARE * starts)) {
      return best;
    }
    // Single moves decide in short panels with few coefficients, where they are also cheap.
    double cost = (double) rows.count() * groups * (breaks ? 1 + rows.equations().breaking() : 1);
    double effort = Math.min(1, FULL_EFFORT_COST / cost);
    int disturbed = (int) (starts / 2 * effort * effort);
    run.forEach(
        disturbed,
        start -> results.set(start, improve(all.get(start), groups, start, DISTURBANCES, run)));
    return best(results);
  }

  /** The results of all starts, best first. */
  private List<Found> descents(int groups, int starts, Run run) {
    List<Found> all = new ArrayList<>(Collections.nCopies(starts, null));
    run.forEach(
        (starts - 1) / STARTS_PER_TASK + 1,
        task -> {
          Clustering clustering = clustering(groups, run.serial());
          Seeds seeds = new Seeds(rows, total, groups, smallest, breaks, run.serial());
          int first = task * STARTS_PER_TASK;
          for (int start = first; start < Math.min(starts, first + STARTS_PER_TASK); start++) {
            Rng rng = Rng.of(seed, groups, start);
            clustering.reset(start % 2 == 0 ? seeds.farApart(rng) : seeds.random(rng));
            clustering.descend(ROUGH);
            all.set(start, new Found(clustering.members(), clustering.sumOfSquares(), 1));
            run.step();
          }
        });
    List<Found> sorted = new ArrayList<>(all);
    // Rounded, so that the order of equal optima does not hang on the data's units.
    double unit = all.stream().mapToDouble(Found::ssr).min().orElseThrow() * 1e-9;
    sorted.sort(Comparator.comparingDouble(found -> Math.rint(found.ssr() / unit)));
    return sorted;
  }

  /** Polishes a grouping, then disturbs it this many times. */
  private Found improve(Found start, int groups, int leader, int rounds, Run run) {
    Clustering clustering = clustering(groups, run.serial());
    Seeds seeds = new Seeds(rows, total, groups, smallest, breaks, run.serial());
    Rng rng = Rng.of(seed, groups, -1L - leader);
    clustering.reset(start.members());
    Found best = null;
    double[][] prices = new double[groups][];
    for (int round = 0; round <= rounds; round++) {
      if (round > 0) {
        clustering.assign(round % 2 == 1 ? seeds.reseeded(prices, rng) : seeds.shaken(prices, rng));
      }
      clustering.polish(FINE);
      if (best == null || clustering.sumOfSquares() < (1 - FINE) * best.ssr()) {
        best = new Found(clustering.members(), clustering.sumOfSquares(), 1);
        Arrays.setAll(prices, g -> clustering.costs()[g].clone());
      }
    }
    return best;
  }

  private Found best(List<Found> results) {
    Found best = results.get(0);
    for (Found found : results) {
      best = found.ssr() < (1 - FINE) * best.ssr() ? found : best;
    }
    double close = best.ssr() * (1 + Math.max(SAME_OPTIMUM / rows.size(), ROUGH));
    long reached = results.stream().filter(found -> found.ssr() <= close).count();
    return new Found(best.members(), best.ssr(), (int) reached);
  }

  /** Searches a random subsample, and descends on all units from its coefficients. */
  private Found screened(int groups, int starts, Run run) {
    if (screen == null) {
      screen = new GroupSearch(rows.subset(subsample(), run), smallest, breaks, seed, run);
    }
    Found found = screen.direct(groups, starts, run);
    Clustering small = screen.clustering(groups, run);
    small.reset(found.members());
    small.fit();
    Clustering whole = clustering(groups, run);
    whole.price(small.slopes());
    whole.reset(whole.cheapest());
    whole.descend(FINE);
    return new Found(whole.members(), whole.sumOfSquares(), found.reached());
  }

  private int[] subsample() {
    Rng rng = Rng.of(seed, 0);
    IntStream.Builder chosen = IntStream.builder();
    int wanted = SCREENED_UNITS;
    for (int unit = 0; wanted > 0; unit++) {
      if (rng.below(rows.size() - unit) < wanted) {
        chosen.add(unit);
        wanted--;
      }
    }
    return chosen.build().toArray();
  }
}
