package org.panelbreaks.spark;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Pass;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/** One piece's blocks within one task, and the kept values that the task has so far. */
final class Site {
  private final Sealed<List<UnitBlock>> blocks;
  private final Map<Integer, Sealed<Kept<?>>> known = new HashMap<>();
  private final Run run = Run.onThreads(1);

  /**
   * A kept value, by the index of its tile.
   *
   * @param <T> the value
   */
  private record Values<T>(List<T> byTile) implements Kept<T> {
    @Override
    public T of(Tile tile) {
      return byTile.get(tile.index());
    }
  }

  Site(Sealed<List<UnitBlock>> blocks) {
    this.blocks = blocks;
  }

  Site with(int id, Sealed<Kept<?>> values) {
    known.put(id, values);
    return this;
  }

  void forget(int id) {
    known.remove(id);
  }

  Kept<?> kept(int id) {
    return known.get(id).get();
  }

  Kept<?> compute(Parcel<? extends UnitSource.OfTile<?>> parcel) {
    UnitSource.OfTile<?> recipe = parcel.open(this::kept);
    List<Object> values = new ArrayList<>();
    for (UnitBlock block : blocks.get()) {
      stopIfKilled();
      block.tiles().forEach(tile -> values.add(recipe.of(tile, run)));
    }
    return new Values<>(values);
  }

  /** The pass over all the blocks; null if there are none. */
  <S> S reduce(Pass<S> pass) {
    S total = null;
    for (UnitBlock block : blocks.get()) {
      stopIfKilled();
      S own = pass.over(block, run);
      total = total == null ? own : pass.merge(total, own);
    }
    return total;
  }

  private static void stopIfKilled() {
    TaskContext.get().killTaskIfInterrupted();
  }
}
