package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.storage.StorageLevel;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;
import scala.Tuple2;

/** One fit's Spark jobs and cached RDDs. Every RDD here has one element in each partition. */
final class Jobs {
  /** The driver takes up to this many results. More are first merged in runs of this length. */
  private static final int MOST_RESULTS = 64;

  private final SparkContext context;
  private final String group = "panelbreaks-" + UUID.randomUUID();
  private final Set<JavaRDD<?>> cached = ConcurrentHashMap.newKeySet();

  /**
   * What a task makes of its element.
   *
   * @param <T> the element
   * @param <S> the result
   */
  interface Task<T, S> extends Function<T, S>, Serializable {}

  /**
   * What a task makes of two RDDs' elements.
   *
   * @param <A> the first
   * @param <B> the second
   * @param <S> the result
   */
  interface Pairing<A, B, S> extends BiFunction<A, B, S>, Serializable {}

  Jobs(SparkContext context) {
    this.context = context;
  }

  static <A, B, S> JavaRDD<S> paired(JavaRDD<A> one, JavaRDD<B> other, Pairing<A, B, S> pairing) {
    return one.zipPartitions(other, (a, b) -> List.of(pairing.apply(only(a), only(b))).iterator());
  }

  /** Spark keeps a cached partition locked until its iterator is seen to end. */
  private static <T> T only(Iterator<T> elements) {
    T element = elements.next();
    if (elements.hasNext()) {
      throw new IllegalStateException("A partition has several elements.");
    }
    return element;
  }

  /** Sends each packed value to the partition that is its key, and unpacks it there. */
  static <T> JavaRDD<List<T>> sent(JavaPairRDD<Integer, byte[]> values, int partitions) {
    return values
        .partitionBy(new HashPartitioner(partitions))
        .mapPartitions(
            arrived -> {
              List<T> all = new ArrayList<>();
              arrived.forEachRemaining(pair -> all.add(Wire.unpack(pair._2())));
              return List.of(all).iterator();
            });
  }

  <T> JavaRDD<T> cache(JavaRDD<T> rdd) {
    cached.add(rdd.setName("panelbreaks").persist(StorageLevel.MEMORY_AND_DISK()));
    return rdd;
  }

  /** Merges the tasks' results in the order of their partitions. It passes over any null. */
  <T, S> S reduce(JavaRDD<T> rdd, Task<T, S> task, UnitSource.Merge<S> merge, Run run) {
    JavaRDD<byte[]> results = rdd.map(element -> Wire.pack(Sealed.of(() -> task.apply(element))));
    while (results.getNumPartitions() > MOST_RESULTS) {
      results = inRuns(results, Wire.pack(merge));
    }
    // Plain `collect` parses two of Spark's largest classes anew each time, which doubles a pass.
    JavaRDD<byte[]> last = results;
    return merged(perform(() -> last.collectAsync().get(), run), merge);
  }

  private record Numbered(int partition, byte[] result) implements Serializable {}

  private static <S> JavaRDD<byte[]> inRuns(JavaRDD<byte[]> results, byte[] merge) {
    JavaPairRDD<Integer, byte[]> keyed =
        results.mapToPair(
            result -> {
              int partition = TaskContext.getPartitionId();
              return new Tuple2<>(
                  partition / MOST_RESULTS, Wire.pack(new Numbered(partition, result)));
            });
    return Jobs.<Numbered>sent(keyed, (results.getNumPartitions() - 1) / MOST_RESULTS + 1)
        .map(
            run -> {
              run.sort(Comparator.comparingInt(Numbered::partition));
              List<byte[]> own = run.stream().map(Numbered::result).toList();
              return Wire.pack(
                  Sealed.of(() -> merged(own, Wire.<UnitSource.Merge<S>>unpack(merge))));
            });
  }

  private static <S> S merged(List<byte[]> results, UnitSource.Merge<S> merge) {
    S total = null;
    for (byte[] result : results) {
      S own = Wire.<Sealed<S>>unpack(result).get();
      total = total == null ? own : own == null ? total : merge.of(total, own);
    }
    return total;
  }

  /** Runs an action as this fit's. What Spark itself reports becomes a plain message. */
  <T> T perform(Callable<T> action, Run run) {
    run.checkCancelled();
    context.setJobGroup(group, "panelbreaks: " + run.progress().stage(), false);
    try {
      return action.call();
    } catch (PanelException refusal) {
      throw refusal;
    } catch (SparkException | AnalysisException | ExecutionException failure) {
      run.checkCancelled();
      throw explained(failure);
    } catch (Exception failure) {
      throw context.isStopped()
          ? new PanelException("The Spark session has stopped. Start one, and read the data anew.")
          : new IllegalStateException(failure);
    }
  }

  private static RuntimeException explained(Exception failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String reason = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    if (cause instanceof OutOfMemoryError) {
      return new PanelException(
          "An executor ran out of memory. Raise `spark.executor.memory`, lower `"
              + Gathering.ROWS_PER_PIECE
              + "`, or use smaller clusters: each must fit in one task.");
    }
    if (cause instanceof ClassNotFoundException && reason.contains("panelbreaks")) {
      return new PanelException(
          "The executors cannot load panelbreaks. Start Spark with `spark.jars` set to "
              + SparkDoor.jars()
              + ".");
    }
    boolean own =
        Stream.of(cause.getStackTrace())
            .map(StackTraceElement::getClassName)
            .filter(name -> !name.startsWith("java."))
            .limit(1)
            .anyMatch(name -> name.startsWith("org.panelbreaks"));
    return own
        ? new IllegalStateException(failure)
        : new PanelException("Spark could not compute `data`: " + reason + " Its log has more.");
  }

  void cancel() {
    if (!context.isStopped()) {
      context.cancelJobGroup(group);
    }
  }

  void release(JavaRDD<?> rdd) {
    cached.remove(rdd);
    if (!context.isStopped()) {
      rdd.unpersist(false);
    }
  }

  void releaseAll() {
    cached.forEach(this::release);
  }
}
