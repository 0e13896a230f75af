package org.panelbreaks.spark;

import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaRDD;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Pass;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * The source whose blocks are in Spark's cache, a piece in each partition. Each kept value is a
 * cached RDD beside them, so Spark spills it or computes it again as it does the blocks.
 */
final class SparkSource implements UnitSource {
  /** A search keeps values at each step and reads the last few. No pass reads nearly this many. */
  private static final int MOST_CACHED = 32;

  /**
   * A pass costs Spark some hundredths of a second however few the rows, and the methods for small
   * panels make thousands. No method for large ones makes this many, but for the search for groups.
   */
  private static final int MOST_PASSES_IF_SMALL = 200;

  private final Jobs jobs;
  private final JavaRDD<Sealed<List<UnitBlock>>> blocks;
  private final Schema schema;
  private final IntFunction<String> labels;
  private final AtomicInteger kept = new AtomicInteger();

  /** From the least lately used to the most. */
  private final Set<JavaRDD<?>> cached = new LinkedHashSet<>();

  private int passes;
  private volatile UnitSource copy;

  SparkSource(
      Jobs jobs,
      JavaRDD<Sealed<List<UnitBlock>>> blocks,
      Schema schema,
      IntFunction<String> labels) {
    this.jobs = jobs;
    this.blocks = blocks;
    this.schema = schema;
    this.labels = labels;
  }

  @Override
  public Schema schema() {
    return schema;
  }

  @Override
  public String unitLabel(int unit) {
    return labels.apply(unit);
  }

  @Override
  public boolean isInMemory() {
    return false;
  }

  @Override
  public <S> S reduce(Pass<S> pass, Run run) {
    if (isCopied(run)) {
      return copy.reduce(pass, run);
    }
    Parcel<Pass<S>> parcel = new Parcel<>(pass);
    return jobs.reduce(
        sitesOfPass(parcel), site -> site.reduce(parcel.open(site::kept)), pass::merge, run);
  }

  /** A panel that is no larger than a usual piece moves to the driver once its passes mount up. */
  private synchronized boolean isCopied(Run run) {
    long values = schema.keys().rows() * (schema.modelFields().size() + 2);
    if (++passes == MOST_PASSES_IF_SMALL && values <= Gathering.PIECE_VALUES) {
      copy = sample(Indices.where(schema.unitCount(), any -> true), run);
    }
    return copy != null;
  }

  @Override
  public <T> Kept<T> keep(OfTile<T> value, Run run) {
    return new KeptOnSpark<>(kept.getAndIncrement(), value, this);
  }

  <T> Kept<T> keepInCopy(OfTile<T> value) {
    if (copy == null) {
      throw new IllegalStateException("A kept value was read outside a pass of its source.");
    }
    return copy.keep(value, Run.onThreads(1));
  }

  private synchronized JavaRDD<Site> sitesOfPass(Parcel<?> parcel) {
    JavaRDD<Site> sites = sites(parcel);
    for (Iterator<JavaRDD<?>> oldest = cached.iterator(); cached.size() > MOST_CACHED; ) {
      jobs.release(oldest.next());
      oldest.remove();
    }
    return sites;
  }

  /** Each piece, with the kept values that a function reads. */
  JavaRDD<Site> sites(Parcel<?> parcel) {
    JavaRDD<Site> sites = blocks.map(Site::new);
    for (KeptOnSpark<?> need : parcel.needs()) {
      int id = need.id();
      JavaRDD<Sealed<Kept<?>>> values = need.values();
      if (!cached.remove(values)) {
        jobs.cache(values);
      }
      cached.add(values);
      sites = Jobs.paired(sites, values, (site, own) -> site.with(id, own));
    }
    return sites;
  }
}
