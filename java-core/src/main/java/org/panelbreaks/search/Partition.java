package org.panelbreaks.search;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Periods 0 to T - 1 cut into regimes. A date is the first period of a new regime. */
public final class Partition implements Serializable {
  private static final long serialVersionUID = 1;

  private final int periods;
  private final int[] dates;

  private Partition(int periods, int[] dates) {
    this.periods = periods;
    this.dates = dates;
  }

  /** The partition at these dates, each from 1 to T - 1, given in any order. */
  public static Partition of(int periods, int... dates) {
    int[] sorted = dates.clone();
    Arrays.sort(sorted);
    return new Partition(periods, sorted);
  }

  /** A break at every multiple of the length. */
  public static Partition every(int periods, int length) {
    return new Partition(
        periods, IntStream.range(1, periods).filter(t -> t % length == 0).toArray());
  }

  /** This many breaks, spread as evenly as they can be. */
  public static Partition evenly(int periods, int breaks) {
    return new Partition(
        periods,
        IntStream.rangeClosed(1, breaks)
            .map(b -> (int) (b * (long) periods / (breaks + 1)))
            .toArray());
  }

  /** The most breaks that leave every regime this long. */
  public static int mostBreaks(int periods, int minLength) {
    return Math.max(0, periods / minLength - 1);
  }

  public int periods() {
    return periods;
  }

  public int breaks() {
    return dates.length;
  }

  public int regimes() {
    return dates.length + 1;
  }

  public int[] dates() {
    return dates.clone();
  }

  public int date(int index) {
    return dates[index];
  }

  public int start(int regime) {
    return regime == 0 ? 0 : dates[regime - 1];
  }

  /** One past the regime's last period. */
  public int end(int regime) {
    return regime == dates.length ? periods : dates[regime];
  }

  public int length(int regime) {
    return end(regime) - start(regime);
  }

  public int shortest() {
    int least = periods;
    for (int regime = 0; regime < regimes(); regime++) {
      least = Math.min(least, length(regime));
    }
    return least;
  }

  public int regimeOf(int period) {
    int place = Arrays.binarySearch(dates, period);
    return place >= 0 ? place + 1 : -place - 1;
  }

  /** Whether a further break here would leave this many periods on both sides. */
  public boolean hasRoomFor(int date, int minLength) {
    int regime = regimeOf(date);
    return date - start(regime) >= minLength && end(regime) - date >= minLength;
  }

  public Partition with(int date) {
    int[] more = Arrays.copyOf(dates, dates.length + 1);
    more[dates.length] = date;
    return of(periods, more);
  }

  /** The breaks of both. */
  public Partition with(Partition other) {
    return of(
        periods,
        IntStream.concat(IntStream.of(dates), IntStream.of(other.dates)).distinct().toArray());
  }

  public boolean breaksAt(int period) {
    return Arrays.binarySearch(dates, period) >= 0;
  }

  public Partition without(int index) {
    int[] fewer = Arrays.copyOf(dates, dates.length - 1);
    System.arraycopy(dates, index + 1, fewer, index, fewer.length - index);
    return new Partition(periods, fewer);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Partition that
        && periods == that.periods
        && Arrays.equals(dates, that.dates);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(dates);
  }

  @Override
  public String toString() {
    return Arrays.toString(dates);
  }
}
