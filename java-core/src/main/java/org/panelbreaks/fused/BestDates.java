package org.panelbreaks.fused;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.fused.DateSearch.Scored;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/**
 * The dates with the least loss, for a given number of breaks.
 *
 * <p>Where the loss adds up over regimes, dynamic programming is exact. Otherwise the equation at a
 * break ties two regimes together: all sets of dates are tried while they are few, and beyond that
 * a local search moves and exchanges breaks.
 */
public final class BestDates {
  private static final double MOST_SETS = 3e5;

  private BestDates() {}

  /** Whether {@link #of} is sure to find the optimum. */
  public static boolean isExact(PeriodLoss loss, int breaks) {
    double sets = 1;
    for (int b = 0; b < breaks; b++) {
      sets *= (loss.periods() - 1.0 - b) / (b + 1);
      if (sets > MOST_SETS) {
        return loss.isAdditive();
      }
    }
    return true;
  }

  /**
   * The best allowed partition with this many breaks, or null if none is found.
   *
   * @param starts further places for the local search to start from, with any number of breaks
   */
  public static Partition of(DateSearch search, int breaks, List<Partition> starts, Run run) {
    if (breaks == 0) {
      return search.none();
    }
    if (breaks > 1 && search.loss().isAdditive()) {
      return byRegimes(search.loss(), breaks, search.minLength(), run);
    }
    Scored best;
    if (isExact(search.loss(), breaks)) {
      best = tryAll(search, search.none(), breaks);
    } else {
      best = exchange(search, search.none(), breaks);
      int length = search.loss().periods() / (breaks + 1);
      Partition even = Partition.every(search.loss().periods(), Math.max(1, length));
      best = better(best, exchange(search, even, breaks));
      for (Partition start : starts) {
        best = better(best, exchange(search, start, breaks));
      }
    }
    return best == null ? null : best.partition();
  }

  private static Scored better(Scored best, Scored other) {
    return other != null && (best == null || other.loss() < best.loss()) ? other : best;
  }

  /** Tries every way to add breaks after the last of those held. */
  private static Scored tryAll(DateSearch search, Partition held, int breaks) {
    double[] losses = search.additions(held);
    int first = held.start(held.breaks()) + 1;
    if (held.breaks() == breaks - 1) {
      int date = search.least(losses, first, losses.length);
      return date < 0 ? null : new Scored(held.with(date), losses[date]);
    }
    Scored best = null;
    for (int date = first; date < losses.length; date++) {
      if (!Double.isNaN(losses[date])) {
        best = better(best, tryAll(search, held.with(date), breaks));
      }
    }
    return best;
  }

  /** Brings the start to the right count, then takes out and puts back one break at a time. */
  private static Scored exchange(DateSearch search, Partition start, int breaks) {
    Partition partition = start;
    while (partition.breaks() > breaks) {
      partition = dropCheapest(search, partition);
    }
    partition = search.repair(partition);
    while (partition.breaks() < breaks) {
      Scored more = search.bestAddition(partition);
      if (more == null) {
        return null;
      }
      partition = search.settle(more.partition());
    }
    Scored best = search.score(search.settle(partition));
    for (int b = 0; b < breaks; b++) {
      Scored other = search.bestAddition(search.settle(best.partition().without(b)));
      if (other != null && other.loss() < best.loss() - search.loss().resolution()) {
        best = search.score(search.settle(other.partition()));
        b = -1;
      }
    }
    return best;
  }

  private static Partition dropCheapest(DateSearch search, Partition partition) {
    return partition.without(search.least(search.removals(partition), 0, partition.breaks()));
  }

  private static Partition byRegimes(PeriodLoss loss, int breaks, int minLength, Run run) {
    int periods = loss.periods();
    // least[end][b] is the least loss of the periods before `end`, with b breaks.
    double[][] least = new double[periods + 1][breaks + 1];
    int[][] lastDate = new int[periods + 1][breaks + 1];
    Message regime = new Message(loss.shape());
    Stage stage = new Stage(loss.shape(), loss.shape().size());
    for (int end = 1; end <= periods; end++) {
      run.checkCancelled();
      double[] best = least[end];
      Arrays.fill(best, Double.POSITIVE_INFINITY);
      regime.clear();
      for (int start = end - 1; start >= 0; start--) {
        regime.add(loss.blocks()[start]);
        if (end - start < minLength || stage.finish(regime) > 0) {
          continue;
        }
        if (start == 0) {
          best[0] = stage.loss();
        }
        for (int b = 1; b <= breaks && start > 0; b++) {
          double total = least[start][b - 1] + stage.loss();
          if (total <= best[b]) {
            best[b] = total;
            lastDate[end][b] = start;
          }
        }
      }
    }
    if (Double.isInfinite(least[periods][breaks])) {
      return null;
    }
    int[] dates = new int[breaks];
    for (int b = breaks; b > 0; b--) {
      dates[b - 1] = lastDate[b == breaks ? periods : dates[b]][b];
    }
    return Partition.of(periods, dates);
  }
}
