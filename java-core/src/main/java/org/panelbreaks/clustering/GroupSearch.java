package org.panelbreaks.clustering;


import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/**
 * Searches for the grouping with the least loss. It descends from many starts, half random and half
 * seeded from far-apart units, and polishes the best. Unless many starts agree, it then disturbs
 * the leaders again and again, keeping what improves. Each start has its own random stream.
 */
public final class GroupSearch<F extends GroupFits<F>> {
  /** A larger panel's starts run on this many units, which give a group of 1% twenty of them. */
  public static final int SCREENED_UNITS = 2000;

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

  /** A final descent stops at a gain far below sampling error, and far above rounding. */
  public static final double FINE = 1e-7;

  /** Losses this close, as a share of one unit's, are the same optimum: a round figure. */
  private static final double SAME_OPTIMUM = 0.02;

  private final UnitLoss<F> loss;
  private final int smallest;
  private final long seed;
  private GroupSearch<F> screen;

  /**
   * A grouping.
   *
   * @param reached how many starts led to it, or to one as good
   */
  public record Found(int[] members, double loss, int reached) {}

  /** Prepares searches for any number of groups, each of at least {@code smallest} units. */
  public GroupSearch(UnitLoss<F> loss, int smallest, long seed) {
    this.loss = loss;
    this.smallest = smallest;
    this.seed = seed;
  }

  /** An empty clustering. */
  public Clustering<F> clustering(int groups, Run run) {
    Run sized = loss.size() > SCREENED_UNITS ? run : run.serial();
    return new Clustering<>(loss, groups, groups == 1 ? 0 : smallest, sized);
  }

  /** Counts one step of the run for each start. */
  public Found find(int groups, int starts, Run run) {
    if (groups == 1) {
      return new Found(new int[loss.size()], Double.NaN, starts);
    }
    boolean large = loss.size() > SCREENED_UNITS && 10L * groups * smallest <= SCREENED_UNITS;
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
    double cost = loss.work() * groups;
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
          Clustering<F> clustering = clustering(groups, run.serial());
          Seeds seeds = new Seeds(clustering.fits(), loss.size(), groups, smallest, run.serial());
          int first = task * STARTS_PER_TASK;
          for (int start = first; start < Math.min(starts, first + STARTS_PER_TASK); start++) {
            Rng rng = Rng.of(seed, groups, start);
            clustering.reset(start % 2 == 0 ? seeds.farApart(rng) : seeds.random(rng));
            clustering.descend(ROUGH);
            all.set(start, new Found(clustering.members(), clustering.loss(), 1));
            run.step();
          }
        });
    List<Found> sorted = new ArrayList<>(all);
    // Rounded, so that the order of equal optima does not hang on the data's units.
    double unit = all.stream().mapToDouble(Found::loss).min().orElseThrow() * 1e-9;
    sorted.sort(Comparator.comparingDouble(found -> Math.rint(found.loss() / unit)));
    return sorted;
  }

  /** Polishes a grouping, then disturbs it this many times. */
  private Found improve(Found start, int groups, int leader, int rounds, Run run) {
    Clustering<F> clustering = clustering(groups, run.serial());
    Seeds seeds = new Seeds(clustering.fits(), loss.size(), groups, smallest, run.serial());
    Rng rng = Rng.of(seed, groups, -1L - leader);
    clustering.reset(start.members());
    Found best = null;
    double[][] prices = new double[groups][];
    for (int round = 0; round <= rounds; round++) {
      if (round > 0) {
        clustering.assign(round % 2 == 1 ? seeds.reseeded(prices, rng) : seeds.shaken(prices, rng));
      }
      clustering.polish(FINE);
      if (best == null || clustering.loss() < (1 - FINE) * best.loss()) {
        best = new Found(clustering.members(), clustering.loss(), 1);
        Arrays.setAll(prices, g -> clustering.costs()[g].clone());
      }
    }
    return best;
  }

  private Found best(List<Found> results) {
    Found best = results.get(0);
    for (Found found : results) {
      best = found.loss() < (1 - FINE) * best.loss() ? found : best;
    }
    double close = best.loss() * (1 + Math.max(SAME_OPTIMUM / loss.size(), ROUGH));
    long reached = results.stream().filter(found -> found.loss() <= close).count();
    return new Found(best.members(), best.loss(), (int) reached);
  }

  /** Searches a random subsample, and descends on all units from its coefficients. */
  private Found screened(int groups, int starts, Run run) {
    if (screen == null) {
      screen = new GroupSearch<>(loss.subset(subsample(), run), smallest, seed);
    }
    Found found = screen.direct(groups, starts, run);
    Clustering<F> small = screen.clustering(groups, run);
    small.reset(found.members());
    small.fit();
    Clustering<F> whole = clustering(groups, run);
    whole.price(small.fits());
    whole.reset(whole.cheapest());
    whole.descend(FINE);
    return new Found(whole.members(), whole.loss(), found.reached());
  }

  private int[] subsample() {
    Rng rng = Rng.of(seed, 0);
    IntStream.Builder chosen = IntStream.builder();
    int wanted = SCREENED_UNITS;
    for (int unit = 0; wanted > 0; unit++) {
      if (rng.below(loss.size() - unit) < wanted) {
        chosen.add(unit);
        wanted--;
      }
    }
    return chosen.build().toArray();
  }
}
