package org.panelbreaks.pooled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.moments.TileLanes;
import org.panelbreaks.moments.TilesByPeriod;
import org.panelbreaks.numerics.Indices;

/** Some whole clusters of a fit, one in each lane, with the units that each part has in them. */
final class ClusterBatch {
  /** A round figure: fewer lanes do not pay for a walk along the chain, so they share one. */
  private static final int FEWEST_ALONE = 32;

  private final Refit refit;
  private final TilesByPeriod[] parts;
  private int lanes;

  private ClusterBatch(Refit refit) {
    this.refit = refit;
    parts = new TilesByPeriod[refit.parts()];
    Arrays.setAll(parts, part -> new TilesByPeriod(refit.equations().rows()));
  }

  /** The fit's clusters in a block, in batches of at most this many. */
  static List<ClusterBatch> of(Refit refit, UnitBlock block, int width) {
    List<ClusterBatch> batches = new ArrayList<>();
    ClusterBatch last = null;
    for (ClusterSet set : block.clusterSets()) {
      int[] places = new int[set.lanes()];
      Arrays.fill(places, -1);
      int count = 0;
      for (Tile tile : set.tiles()) {
        for (int lane : refit.sample().lanes(tile)) {
          int cluster = tile.clusterLane(lane);
          places[cluster] = places[cluster] < 0 ? count++ : places[cluster];
        }
      }
      for (int from = 0; from < count; from += width) {
        int more = Math.min(width, count - from);
        if (last == null || more >= FEWEST_ALONE || last.lanes + more > width) {
          last = new ClusterBatch(refit);
          batches.add(last);
        }
        last.add(set, places, from, more);
      }
    }
    return batches;
  }

  /** Takes in so many of a set's clusters, starting at one place. */
  private void add(ClusterSet set, int[] places, int from, int count) {
    UsableRows rows = refit.equations().rows();
    for (int part = 0; part < parts.length; part++) {
      for (Tile tile : set.tiles()) {
        int[] all = refit.sums(part).sample().lanes(tile);
        int[] place = Indices.map(all, lane -> places[tile.clusterLane(lane)] - from);
        int[] taken = Indices.where(all.length, k -> place[k] >= 0 && place[k] < count);
        int[] targets = Indices.map(taken, k -> lanes + place[k]);
        boolean inPlace = Indices.count(targets.length, k -> targets[k] != k) == 0;
        parts[part].add(
            new TileLanes(
                tile, rows.of(tile), Indices.map(taken, k -> all[k]), inPlace ? null : targets));
      }
    }
    lanes += count;
  }

  int lanes() {
    return lanes;
  }

  TilesByPeriod tiles(int part) {
    return parts[part];
  }
}
