package org.panelbreaks.effects;

import java.util.IdentityHashMap;
import java.util.Map;
import org.panelbreaks.numerics.Lanes;

/** A run of units in one thread's pass, with the columns that have been worked out for it. */
final class Chunk {
  /** The most units in a chunk: their columns stay in the cache. */
  static final int WIDTH = 256;

  private final Map<ByUnit, Slot> slots = new IdentityHashMap<>();
  private final double[] spare = new double[WIDTH];
  private int from;
  private int length;

  private static final class Slot {
    private final double[] values = new double[WIDTH];
    private int from = -1;
  }

  Chunk select(int firstUnit, int units) {
    from = firstUnit;
    length = units;
    return this;
  }

  int from() {
    return from;
  }

  int length() {
    return length;
  }

  /** Scratch space, which any call of {@link #of} may overwrite. */
  double[] spare() {
    return spare;
  }

  /** A column's values for these units, from index 0. The array must not be changed. */
  double[] of(ByUnit column) {
    Slot slot = slots.get(column);
    if (slot == null) {
      slot = new Slot();
      slots.put(column, slot);
    }
    if (slot.from != from) {
      column.write(this, slot.values);
      slot.from = from;
    }
    return slot.values;
  }

  /** The sum of two columns' products over these units. */
  double dot(ByUnit column, double[] values) {
    return Lanes.dot(of(column), values, length);
  }
}
