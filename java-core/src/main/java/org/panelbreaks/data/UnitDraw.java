package org.panelbreaks.data;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/** A random sample of some units: those with the least random keys, however they lie in tiles. */
public final class UnitDraw {
  private UnitDraw() {}

  /** Up to {@code size} of the units in these lanes, in ascending order. */
  public static int[] of(UnitSource source, Kept<int[]> lanes, int size, long seed, Run run) {
    long[] keys =
        source.reduce(
            (block, inner) ->
                least(
                    block.tiles().stream()
                        .flatMapToLong(
                            tile ->
                                Arrays.stream(lanes.of(tile))
                                    .mapToLong(lane -> key(tile.unit(lane), seed))),
                    size),
            (left, right) ->
                least(LongStream.concat(Arrays.stream(left), Arrays.stream(right)), size),
            run);
    return Arrays.stream(keys).mapToInt(key -> (int) key).sorted().toArray();
  }

  private static long key(int unit, long seed) {
    return Rng.of(seed, unit).nextLong() << Integer.SIZE | unit;
  }

  private static long[] least(LongStream keys, int size) {
    return keys.sorted().limit(size).toArray();
  }
}
