package org.panelbreaks.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The one way to the data. An estimator never reads a cell: it asks for a pass, and the source runs
 * that wherever the blocks are. Results merge in the blocks' order, whatever order they ran in.
 */
public interface UnitSource {
  Schema schema();

  /** A unit as the user wrote it, for a message. */
  String unitLabel(int unit);

  /** Whether the data are in this JVM, so that a step may copy them all. */
  default boolean isInMemory() {
    return true;
  }

  <S> S reduce(Pass<S> pass, Run run);

  /** Computes a value for each tile, for later passes to read. */
  <T> Kept<T> keep(OfTile<T> value, Run run);

  /**
   * A pure function of one tile.
   *
   * @param <T> its value
   */
  interface OfTile<T> extends Serializable {
    T of(Tile tile, Run run);
  }

  /**
   * A pure function of one block.
   *
   * @param <T> its value
   */
  interface OfBlock<T> extends Serializable {
    T of(UnitBlock block, Run run);
  }

  /**
   * Joins two results, and may change and return the left one.
   *
   * @param <S> the results
   */
  interface Merge<S> extends Serializable {
    S of(S left, S right);
  }

  /** Adds one tile's terms to some sums. */
  interface Terms extends Serializable {
    void add(Tile tile, double[] sums, Run run);
  }

  /** A pass given as its two halves. */
  default <S> S reduce(OfBlock<S> over, Merge<S> merge, Run run) {
    return reduce(new PassOfHalves<>(over, merge), run);
  }

  /** Adds up a vector from each block. */
  default double[] sumBlocks(OfBlock<double[]> sums, Run run) {
    return reduce(
        sums,
        (left, right) -> {
          Lanes.add(left, 1, right, left.length);
          return left;
        },
        run);
  }

  /** Sums a vector of this size over all tiles. */
  default double[] sum(int size, Terms terms, Run run) {
    return sumBlocks(
        (block, inner) -> {
          double[] sums = new double[size];
          for (Tile tile : block.tiles()) {
            inner.checkCancelled();
            terms.add(tile, sums, inner);
          }
          return sums;
        },
        run);
  }

  /** Brings back each tile's value, in the tiles' order. For final results and small samples. */
  default <T> List<T> collect(OfTile<T> value, Run run) {
    return reduce(
        (block, inner) -> {
          List<T> values = new ArrayList<>();
          block.tiles().forEach(tile -> values.add(value.of(tile, inner)));
          return values;
        },
        (left, right) -> {
          left.addAll(right);
          return left;
        },
        run);
  }

  /** The units in each tile's chosen lanes, which ascend, as a source. There must be some. */
  default UnitSource subset(Kept<int[]> lanes, Run run) {
    return Subset.of(this, lanes, run);
  }

  /**
   * A few units, in ascending order, as a source in memory with the same schema. They keep their
   * numbers. What this source has kept does not come along.
   */
  default UnitSource sample(int[] units, Run run) {
    return MemorySource.sampleOf(this, units, run);
  }
}
