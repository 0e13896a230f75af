package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Where each unit's values lie: in a lane of a tile. Runs of tiles form sets of whole clusters, and
 * runs of those form blocks. All of it depends on the data alone.
 *
 * <p>Where half of all cells have a row, units keep their order and each tile has every period.
 * Otherwise units of like span share a tile, which has only their periods.
 */
public final class Layout {
  /** Lanes in a tile: enough to pay for a vector loop, and few enough to stay in the cache. */
  public static final int WIDTH = 256;

  /** A tile of a sparse panel closes before it has more cells than this for each of its rows. */
  private static final int MOST_CELLS_PER_ROW = 3;

  /** Fewer rows than this take less time than handing them to a thread. */
  private static final int FEWEST_BLOCK_ROWS = 1 << 14;

  /** This many rows outweigh a block's own sums, and are still a small share of a large panel. */
  private static final int MOST_BLOCK_ROWS = 1 << 18;

  /** Between those sizes, enough blocks to keep a desktop's cores evenly busy. */
  private static final int WANTED_BLOCKS = 16;

  private final int[] clusterOf;
  private final int[] everyPeriod;
  private final int[] tileOf;
  private final byte[] laneOf;
  private final List<TileShape> tiles = new ArrayList<>();
  private final List<List<int[]>> blocks = new ArrayList<>();
  private final int[] firstSlots;
  private final boolean dense;
  private long cells;

  /**
   * Arranges a panel with so many rows, whose cells are visited only if it is sparse.
   *
   * @param clusterOf each unit's cluster, or null where units are the clusters
   */
  public Layout(int units, int periods, long rows, int[] clusterOf, Presence.Occupied occupied) {
    this.clusterOf = clusterOf;
    everyPeriod = IntStream.range(0, periods).toArray();
    tileOf = new int[units];
    laneOf = new byte[units];
    Presence sparse = 2 * rows < (long) units * periods ? new Presence(units, occupied) : null;
    long blockRows = Math.max(FEWEST_BLOCK_ROWS, Math.min(MOST_BLOCK_ROWS, rows / WANTED_BLOCKS));
    dense = sparse == null;
    arrange(order(sparse), sparse, blockRows);
    firstSlots = new int[tiles.size() + 1];
    for (int k = 0; k < tiles.size(); k++) {
      firstSlots[k + 1] = firstSlots[k] + tiles.get(k).periods().length;
    }
  }

  /** The units with each cluster's together and, in a sparse panel, like spans near each other. */
  private int[] order(Presence sparse) {
    int[] order = IntStream.range(0, tileOf.length).toArray();
    if (clusterOf == null) {
      return sparse == null ? order : sorted(order, sparse::likeness);
    }
    order = sorted(order, unit -> clusterOf[unit] + 1);
    if (sparse == null) {
      return order;
    }
    int[] ofCluster = new int[IntStream.of(clusterOf).max().orElse(0) + 2];
    for (int unit : order) {
      ofCluster[clusterOf[unit] + 1] = sparse.likeness(unit);
    }
    return sorted(order, unit -> ofCluster[clusterOf[unit] + 1]);
  }

  /** A stable sort by a key that is not negative. */
  private static int[] sorted(int[] units, IntUnaryOperator key) {
    long[] keyed = new long[units.length];
    Arrays.setAll(keyed, place -> (long) key.applyAsInt(units[place]) << Integer.SIZE | place);
    Arrays.sort(keyed);
    return Arrays.stream(keyed).mapToInt(entry -> units[(int) entry]).toArray();
  }

  private void arrange(int[] order, Presence sparse, long blockRows) {
    int[] lastTileWith = new int[everyPeriod.length];
    long inBlock = blockRows;
    for (int from = 0, to = 0; from < order.length; from = to) {
      long inSet = 0;
      for (int count = 0; to < order.length && count < WIDTH; count++) {
        if (clusterOf != null && inSet >= blockRows) {
          break;
        }
        do {
          inSet += sparse == null ? everyPeriod.length : sparse.rows(order[to]);
          to++;
        } while (clusterOf != null
            && to < order.length
            && clusterOf[order[to]] == clusterOf[order[to - 1]]);
      }
      if (inBlock >= blockRows) {
        blocks.add(new ArrayList<>());
        inBlock = 0;
      }
      inBlock += inSet;
      int firstTile = tiles.size();
      int[] set = Arrays.copyOfRange(order, from, to);
      cut(sparse == null ? set : sorted(set, sparse::likeness), sparse, lastTileWith);
      blocks.get(blocks.size() - 1).add(IntStream.range(firstTile, tiles.size()).toArray());
    }
  }

  private void cut(int[] units, Presence sparse, int[] lastTileWith) {
    for (int from = 0, to = 0; from < units.length; from = to) {
      int most = Math.min(units.length, from + WIDTH);
      if (sparse == null) {
        to = most;
        add(Arrays.copyOfRange(units, from, to), everyPeriod);
        continue;
      }
      int stamp = tiles.size() + 1;
      IntStream.Builder periods = IntStream.builder();
      for (long rows = 0, slots = 0; to < most; to++) {
        int own = sparse.rows(units[to]);
        int fresh = 0;
        for (int row = 0; row < own; row++) {
          fresh += lastTileWith[sparse.period(units[to], row)] == stamp ? 0 : 1;
        }
        rows += own;
        slots += fresh;
        if (slots * (to + 1 - from) > MOST_CELLS_PER_ROW * rows) {
          break;
        }
        for (int row = 0; fresh > 0 && row < own; row++) {
          int period = sparse.period(units[to], row);
          if (lastTileWith[period] != stamp) {
            lastTileWith[period] = stamp;
            periods.add(period);
          }
        }
      }
      add(Arrays.copyOfRange(units, from, to), periods.build().sorted().toArray());
    }
  }

  private void add(int[] units, int[] periods) {
    for (int lane = 0; lane < units.length; lane++) {
      tileOf[units[lane]] = tiles.size();
      laneOf[units[lane]] = (byte) lane;
    }
    tiles.add(new TileShape(units, periods));
    cells += (long) units.length * periods.length;
  }

  public List<TileShape> tiles() {
    return tiles;
  }

  /** By block and set of clusters, the tiles' places in {@link #tiles}. */
  public List<List<int[]>> blocks() {
    return blocks;
  }

  public int tile(int unit) {
    return tileOf[unit];
  }

  public int lane(int unit) {
    return Byte.toUnsignedInt(laneOf[unit]);
  }

  /** Where a tile's slots start, when those of all tiles are counted through. */
  int firstSlot(int tile) {
    return firstSlots[tile];
  }

  /** In that count, the slot of a cell that has a row. */
  int slot(int period, int unit) {
    int tile = tileOf[unit];
    return firstSlots[tile] + (dense ? period : tiles.get(tile).slot(period));
  }

  /** Splits a column's slots, in that count, by tile. */
  double[][][] byTile(double[][] slots) {
    double[][][] split = new double[tiles.size()][][];
    Arrays.setAll(split, k -> Arrays.copyOfRange(slots, firstSlots[k], firstSlots[k + 1]));
    return split;
  }

  /** Whether it was arranged for these very clusters, which may be null. */
  public boolean keepsWhole(int[] clusters) {
    return clusterOf == clusters;
  }

  int units() {
    return tileOf.length;
  }

  int periods() {
    return everyPeriod.length;
  }

  /** The room that all tiles have, with or without a row. */
  long cells() {
    return cells;
  }
}
