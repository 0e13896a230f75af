package org.panelbreaks.spark;

import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.panelbreaks.gateway.Gateway;
import org.panelbreaks.panel.Limits;

/**
 * What R and Python call in Spark's driver, for one fit of one frame: the {@link Gateway}'s
 * requests, one at a time, and then the frames of results. docs/gateway.md has the protocol.
 */
public final class SparkDoor {
  /** A job that was submitted just as the fit was cancelled is stopped this much later. */
  private static final int RETRY_MILLIS = 50;

  private Jobs jobs;
  private SparkTable table;
  private String job;

  static {
    Limits.raiseHeapBy("set `spark.driver.memory` and `spark.executor.memory`, say to %dg");
  }

  /** The core's jar and this module's, as {@code spark.jars} lists them. */
  static String jars() {
    return Stream.of(Gateway.class, SparkDoor.class)
        .map(type -> type.getProtectionDomain().getCodeSource().getLocation().toString())
        .collect(Collectors.joining(","));
  }

  /** Takes the frame. It comes first. */
  public void open(Dataset<Row> frame) {
    jobs = new Jobs(frame.sparkSession().sparkContext());
    table = new SparkTable(frame, jobs);
  }

  /** Starts a request on the frame, once the one before has ended. */
  public void start(String request) {
    end();
    job = UUID.randomUUID().toString();
    Gateway.putTable(job, table);
    Gateway.start(job, request);
  }

  /** See {@link Gateway#poll}. */
  public String poll(int waitMillis) {
    return Gateway.poll(job, waitMillis);
  }

  /** An output array of the request that is done, as big-endian doubles. */
  public byte[] bytes(String name) {
    double[] values = Gateway.doubles(job, name);
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
    bytes.asDoubleBuffer().put(values);
    return bytes.array();
  }

  /** Stops whatever still runs, and empties the cache. The frames of results stay usable. */
  public void close() {
    end();
    jobs.releaseAll();
  }

  private void end() {
    if (job != null) {
      Gateway.cancel(job);
      for (int wait = 0; Gateway.poll(job, wait).startsWith("{\"state\":\"running\""); ) {
        jobs.cancel();
        wait = RETRY_MILLIS;
      }
      Gateway.release(job);
      job = null;
    }
  }

  /** The finished fit's {@code rows}, {@code groups} or {@code units}. */
  public Dataset<Row> frame(String name) {
    return switch (name) {
      case "rows" -> table.results().byRow();
      case "groups" -> table.results().groups();
      case "units" -> table.results().units();
      default -> throw new IllegalArgumentException("There is no frame named " + name);
    };
  }
}
