package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import scala.Tuple2;

/**
 * Numbers the pieces' labels in one order over all of them, as the core would in memory. Labels
 * travel to ranges and their numbers travel back, while the rows stay put.
 */
final class Numbering {
  /** With so many labels from each piece, ranges come out about even. */
  static final int SAMPLED = 32;

  /** As many as the core's check for swapped columns reads. */
  private static final int HELD = Limits.PERIODS + 1;

  private final Jobs jobs;
  private final JavaRDD<List<Slice>> ranges;
  private final int pieces;
  private final Tally tally;

  /** One piece's labels within one range. */
  private record Slice(int piece, Names labels) implements Serializable {}

  /**
   * Of some ranges.
   *
   * @param shared a label that two pieces have, or null
   */
  private record Tally(int[] sizes, Names first, String shared) implements Serializable {
    static Tally of(List<Slice> range) {
      Names all = joined(range);
      Names distinct = all.distinct();
      String shared = null;
      boolean[] seen = new boolean[distinct.size()];
      for (int code : distinct.size() < all.size() ? distinct.codes(all) : new int[0]) {
        shared = seen[code] && shared == null ? distinct.text(code) : shared;
        seen[code] = true;
      }
      return new Tally(new int[] {distinct.size()}, distinct.between(0, HELD), shared);
    }

    Tally plus(Tally later) {
      return new Tally(
          IntStream.concat(IntStream.of(sizes), IntStream.of(later.sizes)).toArray(),
          Names.joined(List.of(first, later.first)).between(0, HELD),
          shared == null ? later.shared : shared);
    }
  }

  /** Takes each piece's distinct labels, and the labels with which ranges after the first begin. */
  Numbering(Jobs jobs, JavaRDD<Names> labels, Names starts, Run run) {
    this.jobs = jobs;
    pieces = labels.getNumPartitions();
    ranges = Jobs.sent(labels.flatMapToPair(own -> slices(own, starts)), starts.size() + 1);
    tally = jobs.reduce(ranges, Tally::of, Tally::plus, run);
  }

  private static Iterator<Tuple2<Integer, byte[]>> slices(Names labels, Names starts) {
    List<Tuple2<Integer, byte[]>> slices = new ArrayList<>();
    for (int range = 0, from = 0; range <= starts.size(); range++) {
      int found = range < starts.size() ? labels.find(starts, range) : labels.size();
      int to = found < 0 ? -found - 1 : found;
      Slice slice = new Slice(TaskContext.getPartitionId(), labels.between(from, to));
      slices.add(new Tuple2<>(range, Wire.pack(slice)));
      from = to;
    }
    return slices.iterator();
  }

  private static Names joined(List<Slice> range) {
    return Names.joined(range.stream().map(Slice::labels).toList());
  }

  /** A label that two pieces have, or null. */
  String shared() {
    return tally.shared;
  }

  Names first() {
    return tally.first;
  }

  /** For each piece, its labels' numbers, which ascend. */
  JavaRDD<int[]> numbers() {
    int[] sizes = tally.sizes;
    JavaPairRDD<Integer, byte[]> back =
        ranges.flatMapToPair(
            range -> {
              int before = Arrays.stream(sizes, 0, TaskContext.getPartitionId()).sum();
              Names distinct = joined(range).distinct();
              return range.stream()
                  .map(
                      slice ->
                          new Tuple2<>(
                              slice.piece,
                              Wire.pack(
                                  Indices.map(distinct.codes(slice.labels), k -> before + k))))
                  .iterator();
            });
    return Jobs.<int[]>sent(back, pieces)
        .map(parts -> parts.stream().flatMapToInt(IntStream::of).sorted().toArray());
  }

  String text(int number, Run run) {
    if (number < tally.first.size()) {
      return tally.first.text(number);
    }
    int[] sizes = tally.sizes;
    return jobs.reduce(
        ranges,
        range -> {
          int own = TaskContext.getPartitionId();
          int place = number - Arrays.stream(sizes, 0, own).sum();
          return place >= 0 && place < sizes[own] ? joined(range).distinct().text(place) : null;
        },
        (found, other) -> found,
        run);
  }
}
