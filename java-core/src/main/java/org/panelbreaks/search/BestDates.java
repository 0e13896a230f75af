package org.panelbreaks.search;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Run;

/**
 * The dates with the least loss, for a given number of breaks.
 *
 * <p>Where the loss adds up over regimes, dynamic programming is exact. Otherwise all sets of dates
 * are tried while they are few, and beyond that a local search moves and exchanges breaks.
 */
public final class BestDates {
  /** A round figure: a quadratic loss in a few slopes tries so many in about a second or less. */
  private static final double MOST_SETS = 3e5;

  /** Losses asked for at once: half a megabyte, so that a pass's sums stay in the cache. */
  private static final int LOSSES_AT_ONCE = 1 << 16;

  /** A round figure, which keeps a long panel from needing a pass for every first date. */
  private static final int FEWEST_AT_ONCE = 16;

  private BestDates() {}

  /** Whether {@link #of} is sure to find the optimum. */
  public static boolean isExact(DateSearch search, int breaks) {
    int kept = search.kept().breaks();
    return kept == 0 ? isExact(search.loss(), breaks) : areFew(search.loss(), breaks - kept);
  }

  /** The same, where no break is kept. */
  public static boolean isExact(DateLoss loss, int breaks) {
    return areFew(loss, breaks) || loss.byRegime() != null;
  }

  private static boolean areFew(DateLoss loss, int breaks) {
    double sets = 1;
    for (int b = 0; b < breaks; b++) {
      sets *= (loss.periods() - 1.0 - b) / (b + 1);
      if (sets > MOST_SETS) {
        return false;
      }
    }
    return true;
  }

  /**
   * The best allowed dates of this number, or null if none are found.
   *
   * @param starts further places for the local search to start from, with any number of breaks
   */
  public static Scored of(DateSearch search, int breaks, List<Partition> starts, Run run) {
    int periods = search.loss().periods();
    if (breaks > Partition.mostBreaks(periods, search.minLength())) {
      return null;
    }
    RegimeCost cost = breaks > 1 && search.kept().breaks() == 0 ? search.loss().byRegime() : null;
    if (cost != null) {
      return Segmentation.of(cost, periods, breaks, search.minLength(), run).best(breaks);
    }
    if (isExact(search, breaks)) {
      return tryAll(search, breaks);
    }
    Scored best = exchange(search, search.none(), breaks);
    Partition even = Partition.every(periods, Math.max(1, periods / (breaks + 1)));
    best = better(search, best, exchange(search, even, breaks));
    for (Partition start : starts) {
      best = better(search, best, exchange(search, start, breaks));
    }
    return best;
  }

  /** Tries every set of this many dates. Null if none is allowed. */
  public static Scored tryAll(DateSearch search, int breaks) {
    if (search.kept().breaks() > 0) {
      return beside(search, search.kept(), 1, breaks - search.kept().breaks());
    }
    return breaks == 0
        ? search.score(search.none())
        : complete(search, List.of(search.none()), breaks);
  }

  /** Tries every way to add so many breaks, from this period on, among those that are held. */
  private static Scored beside(DateSearch search, Partition held, int from, int more) {
    if (more < 2) {
      return more == 0 ? search.score(held) : search.bestAddition(held);
    }
    Scored best = null;
    for (int date = from; date < held.periods(); date++) {
      if (held.hasRoomFor(date, search.minLength())) {
        best = better(search, best, beside(search, held.with(date), date + 1, more - 1));
      }
    }
    return best;
  }

  /** Tries every way to add so many breaks after the last one of each of these partitions. */
  private static Scored complete(DateSearch search, List<Partition> held, int more) {
    int periods = search.loss().periods();
    int length = search.minLength();
    Scored best = null;
    if (more > 1) {
      for (Partition dates : held) {
        List<Partition> longer =
            IntStream.rangeClosed(dates.start(dates.breaks()) + length, periods - more * length)
                .mapToObj(dates::with)
                .toList();
        best = better(search, best, complete(search, longer, more - 1));
      }
      return best;
    }
    int atOnce = Math.max(FEWEST_AT_ONCE, LOSSES_AT_ONCE / periods);
    for (int first = 0; first < held.size(); first += atOnce) {
      List<Partition> some = held.subList(first, Math.min(held.size(), first + atOnce));
      List<double[]> additions = search.loss().additionsToEach(some, length);
      for (int k = 0; k < some.size(); k++) {
        Partition dates = some.get(k);
        double[] losses = additions.get(k);
        int date = search.least(losses, dates.start(dates.breaks()) + 1, periods);
        best = date < 0 ? best : better(search, best, new Scored(dates.with(date), losses[date]));
      }
    }
    return best;
  }

  /**
   * Brings the start to this many breaks, then takes out and puts back one at a time. Null if it
   * finds no room for them.
   */
  public static Scored exchange(DateSearch search, Partition start, int breaks) {
    Partition dates = start.with(search.kept());
    while (dates.breaks() > breaks) {
      dates = search.dropCheapest(dates);
    }
    dates = search.repair(dates);
    while (dates.breaks() < breaks) {
      Scored more = search.bestAddition(dates);
      if (more == null) {
        return null;
      }
      dates = search.settle(more.partition());
    }
    Scored best = search.score(search.settle(dates));
    for (int b = 0; b < breaks; b++) {
      if (!search.isFree(best.partition(), b)) {
        continue;
      }
      Scored other = search.bestAddition(search.settle(best.partition().without(b)));
      if (better(search, best, other) != best) {
        best = search.score(search.settle(other.partition()));
        b = -1;
      }
    }
    return best;
  }

  private static Scored better(DateSearch search, Scored best, Scored other) {
    boolean wins =
        other != null && (best == null || other.loss() < best.loss() - search.loss().resolution());
    return wins ? other : best;
  }
}
