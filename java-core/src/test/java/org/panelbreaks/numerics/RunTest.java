package org.panelbreaks.numerics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.IntConsumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class RunTest {
  @Test
  void theLowestTasksFailureIsThrownWhateverItsKind() {
    Error lowest = new OutOfMemoryError();
    IntConsumer task =
        index -> {
          if (index == 40) {
            throw lowest;
          }
          if (index > 40) {
            throw new IllegalStateException();
          }
        };
    assertSame(lowest, assertThrows(Throwable.class, () -> failureOf(task)).getCause());
  }

  /** JUnit lets an OutOfMemoryError end the whole run, so it goes inside another. */
  private static void failureOf(IntConsumer task) {
    try {
      Run.onThreads(4).forEach(100, task);
    } catch (OutOfMemoryError error) {
      throw new IllegalArgumentException(error);
    }
  }

  @Property(tries = 50, seed = "1")
  void rangesCoverEachIndexOnce(
      @ForAll @IntRange(max = 5000) int length, @ForAll @IntRange(min = 1, max = 300) int width) {
    AtomicIntegerArray visits = new AtomicIntegerArray(length);
    Run.onThreads(3)
        .forRanges(
            length,
            width,
            () ->
                (from, count) -> {
                  for (int k = from; k < from + count; k++) {
                    visits.incrementAndGet(k);
                  }
                });
    for (int k = 0; k < length; k++) {
      assertEquals(1, visits.get(k));
    }
  }

  @Property(tries = 50, seed = "2")
  void aSumIsRightAndTheSameToTheBitOnAnyThreads(
      @ForAll @IntRange(max = 5000) int length, @ForAll @IntRange(min = 1, max = 300) int width) {
    double[] values = new Random(length).doubles(length).toArray();
    Run.Terms terms =
        (from, count, sums) -> {
          sums[0] += Arrays.stream(values, from, from + count).sum();
          sums[1] += count;
        };
    double[] alone = Run.onThreads(1).sum(length, width, 2, terms);
    assertArrayEquals(new double[] {Arrays.stream(values).sum(), length}, alone, 1e-9);
    assertArrayEquals(alone, Run.onThreads(3).sum(length, width, 2, terms));
  }
}
