package org.panelbreaks.numerics;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * One computation's threads, progress and cancellation.
 *
 * <p>Callers split work into tasks that depend on the problem alone and merge the results in task
 * order, so that no result depends on the number of threads.
 */
public final class Run {
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "panelbreaks-worker");
            thread.setDaemon(true);
            thread.setUncaughtExceptionHandler(Run::reportUnlessOutOfMemory);
            return thread;
          });

  /** However long the sums, a small machine keeps its cores busy. */
  private static final int FEWEST_PARTS = 4;

  /** A large machine's cores. The number of parts must not depend on the threads. */
  private static final int MOST_PARTS = 64;

  /** Keeps the parts' vectors to 8 MB together. */
  private static final int MOST_PARTIAL_SUMS = 1 << 20;

  private final int threads;
  private final AtomicBoolean cancelled;
  private final AtomicLong done = new AtomicLong();
  private volatile String stage = "";
  private volatile long total;
  private volatile String notice;

  /** How far the current stage has come. A total of 0 means that its length is unknown. */
  public record Progress(String stage, long done, long total) {}

  private Run(int threads, AtomicBoolean cancelled) {
    this.threads = threads;
    this.cancelled = cancelled;
  }

  /** A run on all cores. */
  public static Run onAllCores() {
    return onThreads(Runtime.getRuntime().availableProcessors());
  }

  /** A run on at most this many threads. */
  public static Run onThreads(int threads) {
    return new Run(Math.max(1, threads), new AtomicBoolean());
  }

  /** A run for use inside a task: one thread, no progress of its own, the same cancellation. */
  public Run serial() {
    return new Run(1, cancelled);
  }

  /** A run for an inner step: the same threads and cancellation, no progress of its own. */
  public Run quiet() {
    return new Run(threads, cancelled);
  }

  public int threads() {
    return threads;
  }

  /** Asks the computation to stop at its next check. Safe from any thread. */
  public void cancel() {
    cancelled.set(true);
  }

  /** Throws {@link CancellationException} if the run was cancelled. */
  public void checkCancelled() {
    if (cancelled.get()) {
      throw new CancellationException();
    }
  }

  /** Starts a stage of this many steps, or 0 where that is unknown. */
  public void begin(String name, long steps) {
    checkCancelled();
    done.set(0);
    total = steps;
    stage = name;
  }

  /** Tells the user something that should not wait for the result. */
  public void announce(String text) {
    notice = text;
  }

  /** What was last announced, or null. */
  public String notice() {
    return notice;
  }

  /** Counts one finished step of the current stage. */
  public void step() {
    done.incrementAndGet();
    checkCancelled();
  }

  public Progress progress() {
    return new Progress(stage, done.get(), total);
  }

  /** Runs tasks 0 to count - 1 and returns their results in that order. */
  public <T> List<T> map(int count, IntFunction<T> task) {
    List<T> results = new ArrayList<>(Collections.nCopies(count, null));
    forEach(count, index -> results.set(index, task.apply(index)));
    return results;
  }

  /** Runs tasks 0 to count - 1. If several fail, the failure of the lowest task is thrown. */
  public void forEach(int count, IntConsumer task) {
    int helpers = Math.min(threads, count) - 1;
    AtomicInteger next = new AtomicInteger();
    Failure failure = new Failure();
    Semaphore finished = new Semaphore(0);
    Runnable helper =
        () -> {
          drain(count, task, next, failure);
          finished.release();
        };
    int started = 0;
    try {
      for (; started < helpers; started++) {
        POOL.execute(helper);
      }
    } catch (OutOfMemoryError noThread) {
      failure.note(-1, noThread);
    }
    drain(count, task, next, failure);
    finished.acquireUninterruptibly(started);
    if (failure.cause instanceof Error error) {
      throw error;
    }
    if (failure.cause != null) {
      throw (RuntimeException) failure.cause;
    }
  }

  /** Takes one range at a time, and may keep scratch space between them. */
  public interface Range {
    void visit(int from, int count);
  }

  /** Covers 0 to length - 1 in ranges of this width. No visitor is used by two threads at once. */
  public void forRanges(int length, int width, Supplier<Range> visitors) {
    Queue<Range> idle = new ConcurrentLinkedQueue<>();
    forEach(
        (int) ((length + (long) width - 1) / width),
        task -> {
          Range visitor = Objects.requireNonNullElseGet(idle.poll(), visitors);
          visitor.visit(task * width, Math.min(width, length - task * width));
          idle.add(visitor);
        });
  }

  /** Adds one range's terms to some sums. */
  public interface Terms {
    void add(int from, int count, double[] sums);
  }

  /** Sums a vector of this size over 0 to length - 1, in fixed ranges that are merged in order. */
  public double[] sum(int length, int width, int size, Terms terms) {
    int ranges = (int) ((length + (long) width - 1) / width);
    int tasks =
        Math.max(
            1,
            Math.min(
                ranges, Math.min(MOST_PARTS, Math.max(FEWEST_PARTS, MOST_PARTIAL_SUMS / size))));
    List<double[]> parts =
        map(
            tasks,
            task -> {
              double[] sums = new double[size];
              long end = (task + 1L) * ranges / tasks;
              for (int range = (int) ((long) task * ranges / tasks); range < end; range++) {
                checkCancelled();
                terms.add(range * width, Math.min(width, length - range * width), sums);
              }
              return sums;
            });
    parts.subList(1, tasks).forEach(part -> Lanes.add(parts.get(0), 1, part, size));
    return parts.get(0);
  }

  /** The lowest task's failure. Noting one takes no memory, since that may be what ran out. */
  private static final class Failure {
    private int task = Integer.MAX_VALUE;
    private volatile Throwable cause;

    synchronized void note(int failed, Throwable thrown) {
      if (failed < task) {
        task = failed;
        cause = thrown;
      }
    }
  }

  /** Tasks report their own failures. An idle worker that finds the heap full just ends. */
  private static void reportUnlessOutOfMemory(Thread thread, Throwable failure) {
    if (!(failure instanceof OutOfMemoryError)) {
      thread.getThreadGroup().uncaughtException(thread, failure);
    }
  }

  private void drain(int count, IntConsumer task, AtomicInteger next, Failure failure) {
    while (failure.cause == null) {
      int index = next.getAndIncrement();
      if (index >= count) {
        return;
      }
      try {
        checkCancelled();
        task.accept(index);
      } catch (RuntimeException | Error cause) {
        failure.note(index, cause);
      }
    }
  }
}
