package org.panelbreaks.data;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.numerics.Run;

/**
 * The exact median of a source's positive numbers, in a few passes whose results stay small. Such
 * numbers are in the order of their bits. Each pass counts them by their leading bits, and the next
 * looks only where the middle lies.
 */
public final class Median {
  /** A round figure: one pass settles this many numbers, and two settle millions. */
  private static final int MOST_BINS = 4096;

  private Median() {}

  /** How many numbers have each of some ascending keys, which are their bits less the last ones. */
  private record Bins(int dropped, long[] keys, long[] counts) implements Serializable {
    /** Takes keys that ascend and may repeat. Both arrays are changed. */
    static Bins of(int dropped, long[] keys, long[] counts) {
      int size = keys.length;
      for (int shift = 0; ; shift = 1, dropped++) {
        int joined = 0;
        for (int k = 0; k < size; k++) {
          if (joined > 0 && keys[joined - 1] == keys[k] >> shift) {
            counts[joined - 1] += counts[k];
          } else {
            keys[joined] = keys[k] >> shift;
            counts[joined++] = counts[k];
          }
        }
        size = joined;
        if (size <= MOST_BINS) {
          return new Bins(dropped, Arrays.copyOf(keys, size), Arrays.copyOf(counts, size));
        }
      }
    }

    Bins plus(Bins other) {
      int most = Math.max(dropped, other.dropped);
      long[] all = new long[keys.length + other.keys.length];
      long[] sums = new long[all.length];
      for (int own = 0, theirs = 0, k = 0; k < all.length; k++) {
        boolean first = key(own, most) <= other.key(theirs, most) && own < keys.length;
        all[k] = first ? key(own, most) : other.key(theirs, most);
        sums[k] = first ? counts[own++] : other.counts[theirs++];
      }
      return of(most, all, sums);
    }

    private long key(int bin, int drop) {
      return bin < keys.length ? keys[bin] >> drop - dropped : Long.MAX_VALUE;
    }

    long before(int bin) {
      return Arrays.stream(counts, 0, bin).sum();
    }

    int holding(long rank) {
      int bin = 0;
      for (long left = rank; left >= counts[bin]; bin++) {
        left -= counts[bin];
      }
      return bin;
    }
  }

  /** Of each tile's numbers that are above zero; NaN if there are none. */
  public static double of(UnitSource source, Kept<double[]> numbers, Run run) {
    Bins bins = count(source, numbers, 1, Long.MAX_VALUE, run);
    long total = bins.before(bins.keys.length);
    if (total == 0) {
      return Double.NaN;
    }
    for (long below = 0; ; ) {
      int low = bins.holding((total - 1) / 2 - below);
      int high = bins.holding(total / 2 - below);
      if (bins.dropped == 0) {
        return (Double.longBitsToDouble(bins.keys[low]) + Double.longBitsToDouble(bins.keys[high]))
            / 2;
      }
      below += bins.before(low);
      long from = Math.max(1, bins.keys[low] << bins.dropped);
      bins = count(source, numbers, from, (bins.keys[high] + 1 << bins.dropped) - 1, run);
    }
  }

  private static Bins count(
      UnitSource source, Kept<double[]> numbers, long from, long to, Run run) {
    return source.reduce(
        (block, inner) -> {
          long[] keys =
              block.tiles().stream()
                  .flatMapToDouble(tile -> Arrays.stream(numbers.of(tile)))
                  .filter(number -> number > 0)
                  .mapToLong(Double::doubleToLongBits)
                  .filter(key -> key >= from && key <= to)
                  .sorted()
                  .toArray();
          long[] counts = new long[keys.length];
          Arrays.fill(counts, 1);
          return Bins.of(0, keys, counts);
        },
        Bins::plus,
        run);
  }
}
