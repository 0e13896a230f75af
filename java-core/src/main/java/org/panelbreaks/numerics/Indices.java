package org.panelbreaks.numerics;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** Lists of units' indices. They can be millions long, where a stream takes ten times as long. */
public final class Indices {
  private Indices() {}

  /** The indices from 0 to count - 1 that pass the test. */
  public static int[] where(int count, IntPredicate test) {
    int[] chosen = new int[count];
    int size = 0;
    for (int index = 0; index < count; index++) {
      chosen[size] = index;
      size += test.test(index) ? 1 : 0;
    }
    return size == count ? chosen : Arrays.copyOf(chosen, size);
  }

  /** How many of the indices from 0 to count - 1 pass the test. */
  public static int count(int count, IntPredicate test) {
    int passed = 0;
    for (int index = 0; index < count; index++) {
      passed += test.test(index) ? 1 : 0;
    }
    return passed;
  }

  /** The entries of a list whose places pass the test. */
  public static int[] select(int[] indices, IntPredicate testOfPlace) {
    return map(where(indices.length, testOfPlace), place -> indices[place]);
  }

  /** A function of each index, in a new array. */
  public static int[] map(int[] indices, IntUnaryOperator function) {
    int[] mapped = new int[indices.length];
    for (int k = 0; k < mapped.length; k++) {
      mapped[k] = function.applyAsInt(indices[k]);
    }
    return mapped;
  }
}
