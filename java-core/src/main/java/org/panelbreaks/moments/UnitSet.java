package org.panelbreaks.moments;

import java.io.Serializable;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;

/**
 * Some units of a source, such as a group. Which they are is kept with the tiles, so a pass may
 * carry the set. Its source stays behind.
 */
public final class UnitSet implements Serializable {
  private static final long serialVersionUID = 1;

  private final transient UnitSource source;
  private final Kept<int[]> lanes;
  private final int size;
  private final int clusters;

  private UnitSet(UnitSource source, Kept<int[]> lanes, int size, int clusters) {
    this.source = source;
    this.lanes = lanes;
    this.size = size;
    this.clusters = clusters;
  }

  /** The units that take part in some equation. */
  public static UnitSet usable(UnitSource source, UsableRows rows) {
    Kept<int[]> lanes =
        tile -> {
          TileUse use = rows.of(tile);
          return Indices.where(tile.lanes(), lane -> use.equationsOf(lane) > 0);
        };
    return new UnitSet(source, lanes, rows.units(), rows.clusters());
  }

  /** The units in the lanes that the function lists for each tile, in ascending order. */
  public static UnitSet of(UnitSource source, UnitSource.OfTile<int[]> chosen, Run run) {
    Kept<int[]> lanes = source.keep(chosen, run);
    double[] counts = source.sumBlocks((block, inner) -> count(block, lanes), run);
    return new UnitSet(source, lanes, (int) counts[0], (int) counts[1]);
  }

  private static double[] count(UnitBlock block, Kept<int[]> lanes) {
    double[] counts = new double[2];
    for (ClusterSet set : block.clusterSets()) {
      boolean[] seen = new boolean[set.lanes()];
      for (Tile tile : set.tiles()) {
        int[] own = lanes.of(tile);
        counts[0] += own.length;
        for (int lane : own) {
          seen[tile.clusterLane(lane)] = true;
        }
      }
      counts[1] += Indices.count(seen.length, lane -> seen[lane]);
    }
    return counts;
  }

  /** For starting a pass. A set that was sent with one has none. */
  public UnitSource source() {
    return source;
  }

  /** The lanes of a tile that hold these units, in ascending order. The array may be shared. */
  public int[] lanes(Tile tile) {
    return lanes.of(tile);
  }

  public int size() {
    return size;
  }

  public int clusters() {
    return clusters;
  }
}
