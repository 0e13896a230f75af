package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.numerics.Run;

/**
 * How units move through the values of a time column.
 *
 * @param rows by code, how many rows hold the value
 */
public record CalendarVisits(long[] rows, List<Stride> strides) implements Serializable {
  /** What a stride takes while it is counted: a boxed key, a counter and the map's entry. */
  private static final int STRIDE_BYTES = 120;

  /** Two codes, and the number of units that go from one straight to the other. */
  public record Stride(int from, int to, int units) implements Serializable {}

  /** Receives a row that has both a unit and a time, as codes. */
  interface Visit {
    void accept(int row, int unit, int code);
  }

  /** One unit that has every value. */
  static CalendarVisits ofOneUnit(int[] order) {
    long[] rows = new long[order.length];
    Arrays.fill(rows, 1);
    return new CalendarVisits(
        rows,
        IntStream.range(1, order.length)
            .mapToObj(k -> new Stride(order[k - 1], order[k], 1))
            .toList());
  }

  /** Takes the codes in order of time. */
  static CalendarVisits of(int[] order, Key unit, Column timeCodes, Run run) {
    int[] ends = new int[unit.labels().size() + 1];
    requireMemory(Integer.BYTES * ((double) timeCodes.length() + ends.length));
    long[] rows = new long[order.length];
    forEachRow(
        unit,
        timeCodes,
        run,
        (row, owner, code) -> {
          ends[owner + 1]++;
          rows[code]++;
        });
    Arrays.parallelPrefix(ends, Integer::sum);
    int[] rankOfCode = Periods.inverse(order);
    int[] ranks = new int[ends[ends.length - 1]];
    forEachRow(unit, timeCodes, run, (row, owner, code) -> ranks[ends[owner]++] = rankOfCode[code]);
    return new CalendarVisits(rows, strides(order, ranks, ends));
  }

  private static List<Stride> strides(int[] order, int[] ranks, int[] ends) {
    int[] toNext = new int[order.length];
    Map<Long, int[]> longer = new HashMap<>();
    for (int owner = 0, start = 0; owner < ends.length - 1; start = ends[owner++]) {
      Arrays.sort(ranks, start, ends[owner]);
      for (int k = start + 1; k < ends[owner]; k++) {
        if (ranks[k] == ranks[k - 1] + 1) {
          toNext[ranks[k - 1]]++;
        } else if (ranks[k] > ranks[k - 1]) {
          long pair = (long) ranks[k - 1] * order.length + ranks[k];
          if (longer.computeIfAbsent(pair, key -> new int[1])[0]++ == 0) {
            requireMemory(
                (double) Integer.BYTES * ranks.length + STRIDE_BYTES * (double) longer.size());
          }
        }
      }
    }
    List<Stride> strides = new ArrayList<>();
    for (int rank = 0; rank < order.length; rank++) {
      if (toNext[rank] > 0) {
        strides.add(new Stride(order[rank], order[rank + 1], toNext[rank]));
      }
    }
    longer.forEach(
        (pair, units) ->
            strides.add(
                new Stride(
                    order[(int) (pair / order.length)],
                    order[(int) (pair % order.length)],
                    units[0])));
    return strides;
  }

  private static void requireMemory(double bytes) {
    Limits.requireMemory(
        bytes, "Finding the period of these rows", "Round the time column to its period.");
  }

  /** Visits the rows in order, on this thread. */
  static void forEachRow(Key unit, Column timeCodes, Run run, Visit visit) {
    double[] owners = new double[Math.min(Column.BLOCK, timeCodes.length())];
    timeCodes.forEachBlock(
        run.serial(),
        (from, count, codes) -> {
          unit.codes().read(from, count, owners);
          for (int k = 0; k < count; k++) {
            if (owners[k] >= 0 && codes[k] >= 0) {
              visit.accept(from + k, (int) owners[k], (int) codes[k]);
            }
          }
        });
  }

  /** The visits of these units and of others. */
  public CalendarVisits plus(CalendarVisits other) {
    long[] both = new long[rows.length];
    Arrays.setAll(both, code -> rows[code] + other.rows[code]);
    Map<Stride, Integer> units =
        new TreeMap<>(Comparator.comparingInt(Stride::from).thenComparingInt(Stride::to));
    Stream.concat(strides.stream(), other.strides.stream())
        .forEach(stride -> units.merge(stride, stride.units, Integer::sum));
    return new CalendarVisits(
        both, units.keySet().stream().map(s -> new Stride(s.from, s.to, units.get(s))).toList());
  }

  long strideCount() {
    return strides.stream().mapToLong(Stride::units).sum();
  }

  /** The lower median of the distances that units go; NaN if none has two values. */
  double medianStride(double[] places) {
    List<Stride> sorted = new ArrayList<>(strides);
    sorted.sort(Comparator.comparingDouble(stride -> places[stride.to] - places[stride.from]));
    long left = strideCount();
    for (Stride stride : sorted) {
      left -= 2L * stride.units;
      if (left <= 0) {
        return places[stride.to] - places[stride.from];
      }
    }
    return Double.NaN;
  }
}
