package org.panelbreaks.clustering;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitDraw;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/**
 * A grouping of a source's units, kept with their tiles. Groups count from 0, and a unit that takes
 * no part has -1.
 */
public final class UnitGroups implements Kept<int[]> {
  private static final long serialVersionUID = 1;

  /** A list of this many units takes 4 MB, which any driver has room for. */
  private static final int MOST_LISTED = 1 << 20;

  private final Kept<PackedGroups> kept;
  private final Census census;

  /** By group: its size, its first unit, and the sum of its units' hashes. */
  private record Census(int[] sizes, int[] firsts, long[] hashes) implements Serializable {
    Census(int groups) {
      this(new int[groups], new int[groups], new long[groups]);
      Arrays.fill(firsts, Integer.MAX_VALUE);
    }

    void add(int[] groups, int[] units) {
      for (int lane = 0; lane < groups.length; lane++) {
        if (groups[lane] >= 0) {
          add(groups[lane], 1, units[lane], Rng.of(units[lane]).nextLong());
        }
      }
    }

    void add(int group, int size, int first, long hash) {
      sizes[group] += size;
      firsts[group] = Math.min(firsts[group], first);
      hashes[group] += hash;
    }

    Census plus(Census other) {
      for (int g = 0; g < sizes.length; g++) {
        add(g, other.sizes[g], other.firsts[g], other.hashes[g]);
      }
      return this;
    }
  }

  private UnitGroups(Kept<PackedGroups> kept, Census census) {
    this.kept = kept;
    this.census = census;
  }

  /** Keeps each tile's groups by lane. */
  public static UnitGroups of(UnitSource source, int count, Kept<int[]> byLane, Run run) {
    Kept<PackedGroups> kept =
        source.keep((tile, inner) -> PackedGroups.of(byLane.of(tile), count), run);
    Census census =
        source.reduce(
            (block, inner) -> {
              Census own = new Census(count);
              block.tiles().forEach(tile -> own.add(kept.of(tile).byLane(), tile.shape().units()));
              return own;
            },
            Census::plus,
            run);
    return new UnitGroups(kept, census);
  }

  /** Each lane's group, in a new array. */
  @Override
  public int[] of(Tile tile) {
    return kept.of(tile).byLane();
  }

  /** The lanes of one group's units. */
  public int[] lanes(Tile tile, int group) {
    int[] groups = of(tile);
    return Indices.where(groups.length, lane -> groups[lane] == group);
  }

  /** The number of groups. */
  public int count() {
    return census.sizes.length;
  }

  public int size(int group) {
    return census.sizes[group];
  }

  /** The number of units that have a group. */
  public int units() {
    return IntStream.of(census.sizes).sum();
  }

  /** The size of the smallest group. */
  public int smallest() {
    return IntStream.of(census.sizes).min().orElseThrow();
  }

  /** Stands for a group's set of units: two sets share one about once in 2^64. */
  public long fingerprint(int group) {
    return census.hashes[group];
  }

  /** Whether every unit is in the same group in both, by their fingerprints. */
  public boolean isSameAs(UnitGroups other) {
    return Arrays.equals(census.hashes, other.census.hashes);
  }

  /** The groups from the largest down. A tie goes to the group with the first unit. */
  public int[] largestFirst() {
    return IntStream.range(0, count())
        .boxed()
        .sorted(
            Comparator.<Integer>comparingInt(g -> -size(g)).thenComparingInt(g -> census.firsts[g]))
        .mapToInt(g -> g)
        .toArray();
  }

  /** Each group's place in {@link #largestFirst}. */
  public int[] ranks() {
    int[] order = largestFirst();
    int[] ranks = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    return ranks;
  }

  /** Counts the units by their group here and in another grouping. Index 0 is for none. */
  public int[][] crossed(UnitGroups other, UnitSource source, Run run) {
    int width = other.count() + 1;
    double[] counts =
        source.sum(
            (count() + 1) * width,
            (tile, sums, inner) -> {
              int[] own = of(tile);
              int[] theirs = other.of(tile);
              for (int lane = 0; lane < own.length; lane++) {
                sums[(own[lane] + 1) * width + theirs[lane] + 1]++;
              }
            },
            run);
    int[][] table = new int[count() + 1][width];
    for (int cell = 0; cell < counts.length; cell++) {
      table[cell / width][cell % width] = (int) counts[cell];
    }
    return table;
  }

  /** The groups of a few units, which ascend. */
  public int[] of(int[] units, UnitSource source, Run run) {
    double[] found =
        source.sum(
            units.length,
            (tile, sums, inner) -> {
              int[] groups = of(tile);
              for (int lane = 0; lane < groups.length; lane++) {
                int place = Arrays.binarySearch(units, tile.unit(lane));
                if (place >= 0) {
                  sums[place] = groups[lane];
                }
              }
            },
            run);
    return Arrays.stream(found).mapToInt(group -> (int) group).toArray();
  }

  /** A random sample of the units that have a group, in ascending order. */
  public int[] draw(UnitSource source, int size, long seed, Run run) {
    int units = units();
    boolean all = units == source.schema().unitCount();
    Kept<int[]> lanes =
        tile -> {
          int[] groups = of(tile);
          return Indices.where(groups.length, lane -> groups[lane] >= 0);
        };
    if (!all && units > MOST_LISTED) {
      return UnitDraw.of(source, lanes, size, seed, run);
    }
    Rng rng = Rng.of(seed, 0);
    int[] places = new int[size];
    for (int place = 0, drawn = 0; drawn < size; place++) {
      if (rng.below(units - place) < size - drawn) {
        places[drawn++] = place;
      }
    }
    if (all) {
      return places;
    }
    int[] numbers =
        source.collect((tile, inner) -> Indices.map(lanes.of(tile), tile::unit), run).stream()
            .flatMapToInt(IntStream::of)
            .sorted()
            .toArray();
    return Indices.map(places, place -> numbers[place]);
  }

  /** The same units as one group. */
  public UnitGroups merged(UnitSource source, Run run) {
    return count() == 1
        ? this
        : of(source, 1, tile -> Indices.map(of(tile), group -> Math.min(group, 0)), run);
  }
}
