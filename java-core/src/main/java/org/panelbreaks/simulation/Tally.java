package org.panelbreaks.simulation;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One cell's values, kept by replication until all are in, so that no figure depends on the order
 * of their arrival. Safe to fill from several threads.
 */
final class Tally {

  /** Room for any real message, well within the 65,535 bytes that {@code writeUTF} takes. */
  private static final int LONGEST_MESSAGE = 2000;

  private final int reps;
  private final Map<Metric, Replicated> columns = new HashMap<>();
  private int failed;
  private int firstFailure = Integer.MAX_VALUE;
  private String firstMessage = "";

  /** A metric's values, and the earliest place at which it was scored, which orders the rows. */
  private static final class Replicated {
    private double[] values;
    private long place = Long.MAX_VALUE;
  }

  Tally(int reps) {
    this.reps = reps;
  }

  synchronized void add(int replication, Scores scores) {
    long place = (long) replication << Integer.SIZE;
    for (Map.Entry<Metric, Double> entry : scores.values().entrySet()) {
      column(entry.getKey(), place++).values[replication] = entry.getValue();
    }
  }

  /** Counts failures, of which this replication is the first. */
  synchronized void fail(int count, int replication, String message) {
    failed += count;
    if (replication < firstFailure) {
      firstFailure = replication;
      firstMessage = message.substring(0, Math.min(message.length(), LONGEST_MESSAGE));
    }
  }

  int failed() {
    return failed;
  }

  String firstMessage() {
    return firstMessage;
  }

  List<Metric> metrics() {
    return columns.keySet().stream()
        .sorted(Comparator.comparingLong(metric -> columns.get(metric).place))
        .toList();
  }

  /** The values of the replications that have one, in their order. */
  double[] values(Metric metric) {
    return Arrays.stream(columns.get(metric).values).filter(v -> !Double.isNaN(v)).toArray();
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(failed);
    out.writeInt(firstFailure);
    out.writeUTF(firstMessage);
    out.writeInt(columns.size());
    for (Metric metric : metrics()) {
      Replicated column = columns.get(metric);
      out.writeUTF(metric.name());
      out.writeInt(metric.group());
      out.writeUTF(metric.summary().name());
      out.writeLong(column.place);
      int[] present =
          IntStream.range(0, reps).filter(r -> !Double.isNaN(column.values[r])).toArray();
      out.writeInt(present.length);
      for (int replication : present) {
        out.writeInt(replication);
        out.writeDouble(column.values[replication]);
      }
    }
  }

  /** Adds what another tally wrote. */
  void read(DataInput in) throws IOException {
    fail(in.readInt(), in.readInt(), in.readUTF());
    for (int left = in.readInt(); left > 0; left--) {
      Metric metric = new Metric(in.readUTF(), in.readInt(), Summary.valueOf(in.readUTF()));
      Replicated column = column(metric, in.readLong());
      for (int present = in.readInt(); present > 0; present--) {
        column.values[in.readInt()] = in.readDouble();
      }
    }
  }

  private Replicated column(Metric metric, long place) {
    Replicated column = columns.computeIfAbsent(metric, key -> new Replicated());
    if (column.values == null) {
      column.values = new double[reps];
      Arrays.fill(column.values, Double.NaN);
    }
    column.place = Math.min(column.place, place);
    return column;
  }
}
