package org.panelbreaks.spark;

import java.lang.ref.SoftReference;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import scala.Tuple2;

/**
 * The driver's stand-in for a kept value, with all that it takes to compute the value again. It
 * never travels itself: a {@link Parcel} sends its number.
 *
 * @param <T> the value
 */
final class KeptOnSpark<T> implements Kept<T> {
  private static final long serialVersionUID = 1;

  /**
   * A search chains hundreds of kept values, and a task with all their RDDs would overflow the
   * stack. So after this many the values pass through a shuffle, where a task's lineage ends.
   */
  private static final int LONGEST_LINEAGE = 12;

  private final int id;
  private final transient Parcel<UnitSource.OfTile<T>> recipe;
  private final transient SparkSource source;
  private final int lineage;
  private transient JavaRDD<Sealed<Kept<?>>> values;
  private transient volatile SoftReference<Kept<T>> copy = new SoftReference<>(null);

  KeptOnSpark(int id, UnitSource.OfTile<T> value, SparkSource source) {
    this.id = id;
    this.source = source;
    recipe = new Parcel<>(value);
    int longest = recipe.needs().stream().mapToInt(need -> need.lineage).max().orElse(0);
    lineage = (longest + 1) % LONGEST_LINEAGE;
  }

  int id() {
    return id;
  }

  Parcel<UnitSource.OfTile<T>> recipe() {
    return recipe;
  }

  /** An RDD beside the blocks. */
  JavaRDD<Sealed<Kept<?>>> values() {
    if (values == null) {
      Parcel<UnitSource.OfTile<T>> own = recipe;
      values = source.sites(own).map(site -> Sealed.of(() -> site.compute(own)));
      if (lineage == 0) {
        JavaPairRDD<Integer, byte[]> packed =
            values.mapToPair(kept -> new Tuple2<>(TaskContext.getPartitionId(), Wire.pack(kept)));
        values = Jobs.<Sealed<Kept<?>>>sent(packed, values.getNumPartitions()).map(l -> l.get(0));
      }
    }
    return values;
  }

  /** For a tile of the source's copy on the driver. */
  @Override
  public T of(Tile tile) {
    Kept<T> known = copy.get();
    if (known == null) {
      known = source.keepInCopy(recipe.open(this::need));
      copy = new SoftReference<>(known);
    }
    return known.of(tile);
  }

  private Kept<?> need(int wanted) {
    return recipe.needs().stream().filter(need -> need.id == wanted).findAny().orElseThrow();
  }
}
