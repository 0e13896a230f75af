package org.panelbreaks.gateway;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.panelbreaks.panel.Column;

/**
 * The flat API that R and Python call: arrays and one JSON request in, JSON and arrays out. Every
 * call is safe to repeat. The caller names each job. docs/gateway.md has the protocol.
 */
public final class Gateway {
  private static final Map<String, Job> JOBS = new ConcurrentHashMap<>();

  private Gateway() {}

  /** Answers a small request with no arrays, on the caller's thread, with a final state. */
  public static String call(String request) {
    Job job = new Job();
    job.execute(request);
    return job.poll(0);
  }

  /** Hands over an input array, which the caller must not change afterwards. */
  public static void putDoubles(String job, String name, double[] values) {
    named(job).put(name, Column.of(values));
  }

  /** Hands over an array of codes. */
  public static void putInts(String job, String name, int[] values) {
    named(job).put(name, Column.of(values));
  }

  /** Hands over the table that the job is about, in place of arrays. */
  public static void putTable(String job, RemoteTable table) {
    named(job).put(table);
  }

  /** Starts the job on its own thread, unless it has been started. */
  public static void start(String job, String request) {
    named(job).start(request);
  }

  /** Waits up to this long for the job to end, then gives its state. */
  public static String poll(String job, int waitMillis) {
    Job known = JOBS.get(job);
    return known == null ? Job.CANCELLED : known.poll(waitMillis);
  }

  /** An output array of a job that is done. */
  public static double[] doubles(String job, String name) {
    Job known = JOBS.get(job);
    if (known == null) {
      throw new IllegalStateException("There is no job named " + job);
    }
    return known.output(name);
  }

  /** Asks the job to stop. */
  public static void cancel(String job) {
    Job known = JOBS.get(job);
    if (known != null) {
      known.cancel();
    }
  }

  /** Cancels the job and forgets it. */
  public static void release(String job) {
    cancel(job);
    if (forget(job)) {
      // Left to itself, a roomy heap would put the next panel beside this one and double its peak.
      // The caller need not wait for the collection.
      Thread collector = new Thread(System::gc, "panelbreaks-collector");
      collector.setDaemon(true);
      collector.start();
    }
  }

  /** Deletes a job's file if it exists, without waiting for the system to free its space. */
  public static void delete(String path) {
    ArrayFile.delete(Path.of(path));
  }

  /** Drops the job, and says whether it was a large one. */
  private static boolean forget(String job) {
    Job known = JOBS.remove(job);
    return known != null && known.isLarge();
  }

  private static Job named(String job) {
    JOBS.putIfAbsent(job, new Job());
    return JOBS.get(job);
  }
}
