package org.panelbreaks.search;

import java.util.stream.IntStream;
import org.panelbreaks.numerics.Indices;

/**
 * The steps of a search for dates under any loss: a break is added, moved or dropped. Dates are
 * allowed if they can be fitted and leave no regime too short. Ties go to the earliest date.
 *
 * @param kept breaks that are known, which no step moves or drops
 */
public record DateSearch(DateLoss loss, int minLength, Partition kept) {
  /** A guard only: each move lowers the loss, and a few sweeps are the rule. */
  private static final int MOST_SWEEPS = 100;

  public DateSearch(DateLoss loss, int minLength) {
    this(loss, minLength, Partition.of(loss.periods()));
  }

  /** The same search, beside these known breaks. */
  public DateSearch keeping(Partition known) {
    return new DateSearch(loss, minLength, known);
  }

  public Partition none() {
    return Partition.of(loss.periods());
  }

  /** Whether one of these breaks may be moved or dropped. */
  public boolean isFree(Partition dates, int index) {
    return !kept.breaksAt(dates.date(index));
  }

  public Scored score(Partition dates) {
    return new Scored(dates, loss.of(dates));
  }

  public boolean allows(Partition dates) {
    return dates.breaks() == 0 || (dates.shortest() >= minLength && !Double.isNaN(loss.of(dates)));
  }

  /** For each break, the loss at each date between its neighbours; NaN at every other period. */
  public double[][] profiles(Partition dates) {
    double[][] profiles = new double[dates.breaks()][];
    loss.sweep(
        dates,
        minLength,
        (b, from, to, losses) -> {
          profiles[b] = DateLoss.blank(loss.periods());
          System.arraycopy(losses, from + 1, profiles[b], from + 1, to - from - 1);
          return dates.date(b);
        });
    return profiles;
  }

  /** The dates with the best further one, or null if there is no room for one. */
  public Scored bestAddition(Partition held) {
    double[] losses = loss.additions(held, minLength);
    int date = least(losses, 1, losses.length);
    return date < 0 ? null : new Scored(held.with(date), losses[date]);
  }

  /** Moves each break to its best date between its neighbours, until none moves. */
  public Partition settle(Partition start) {
    Partition dates = start;
    for (int sweep = 0; sweep < MOST_SWEEPS && dates.breaks() > 0; sweep++) {
      Partition before = dates;
      dates =
          loss.sweep(
              before,
              minLength,
              (b, from, to, losses) ->
                  isFree(before, b) ? move(before.date(b), losses, from, to) : before.date(b));
      if (dates.equals(before)) {
        break;
      }
    }
    return dates;
  }

  /** Takes out each break in turn and puts it back at the best date of all, until none moves. */
  public Scored relocate(Scored start) {
    Scored current = start;
    int breaks = start.partition().breaks();
    int unmoved = 0;
    for (int turn = 0; unmoved < breaks && turn < MOST_SWEEPS * breaks; turn++) {
      int date = current.partition().date(turn % breaks);
      if (kept.breaksAt(date)) {
        unmoved++;
        continue;
      }
      Partition held = current.partition().without(turn % breaks);
      double[] losses = loss.additions(held, minLength);
      int best = move(date, losses, 0, losses.length);
      unmoved = best == date ? unmoved + 1 : 0;
      current = new Scored(held.with(best), losses[best]);
    }
    return current;
  }

  /** The best date strictly between two others; the present one unless that is truly better. */
  private int move(int date, double[] losses, int from, int to) {
    int best = least(losses, from + 1, to);
    return best < 0 || losses[date] <= losses[best] + loss.resolution() ? date : best;
  }

  /** Drops the break that is missed least. */
  public Partition dropCheapest(Partition dates) {
    return drop(dates, loss.removals(dates));
  }

  /**
   * Adds the kept breaks, and drops the cheapest offending one of the others until the dates are
   * allowed.
   */
  public Partition repair(Partition start) {
    Partition dates = start.with(kept);
    while (!allows(dates) && dates.breaks() > kept.breaks()) {
      double[] all = loss.removals(dates);
      boolean[] culprits = Double.isNaN(loss.of(dates)) ? loss.culprits(dates) : null;
      double[] offending = new double[all.length];
      for (int b = 0; b < all.length; b++) {
        boolean offends = shorterSide(dates, b) < minLength || (culprits != null && culprits[b]);
        offending[b] = offends && isFree(dates, b) ? all[b] : Double.NaN;
      }
      dates = drop(dates, least(offending, 0, all.length) >= 0 ? offending : all);
    }
    return dates;
  }

  /** Where no loss tells the breaks apart, the one beside the shortest regime goes. */
  private Partition drop(Partition dates, double[] losses) {
    int[] free = Indices.where(losses.length, b -> isFree(dates, b));
    int place = least(IntStream.of(free).mapToDouble(b -> losses[b]).toArray(), 0, free.length);
    if (place < 0) {
      double[] lengths = IntStream.of(free).mapToDouble(b -> shorterSide(dates, b)).toArray();
      place = least(lengths, 0, free.length, 0);
    }
    int cheapest = free[place];
    return dates.without(cheapest);
  }

  private static int shorterSide(Partition dates, int index) {
    return Math.min(dates.length(index), dates.length(index + 1));
  }

  /** The first place in the range with the least value, up to rounding; -1 if all are NaN. */
  public int least(double[] values, int from, int to) {
    return least(values, from, to, loss.resolution());
  }

  /** The same, where values within {@code resolution} of each other are tied. */
  public static int least(double[] values, int from, int to, double resolution) {
    int best = -1;
    for (int place = from; place < to; place++) {
      if (best < 0 ? !Double.isNaN(values[place]) : values[place] < values[best] - resolution) {
        best = place;
      }
    }
    return best;
  }
}
