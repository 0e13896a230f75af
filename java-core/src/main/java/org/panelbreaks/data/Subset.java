package org.panelbreaks.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.panelbreaks.numerics.Run;

/**
 * Some units of a source, left where they are. Each tile keeps its index and loses lanes.
 *
 * @param narrowed null for a tile that has none of the units
 */
record Subset(UnitSource whole, Kept<Tile> narrowed) implements UnitSource {
  static Subset of(UnitSource whole, Kept<int[]> lanes, Run run) {
    return new Subset(whole, whole.keep((tile, inner) -> tile.narrowed(lanes.of(tile)), run));
  }

  @Override
  public Schema schema() {
    return whole.schema();
  }

  @Override
  public String unitLabel(int unit) {
    return whole.unitLabel(unit);
  }

  @Override
  public boolean isInMemory() {
    return whole.isInMemory();
  }

  @Override
  public <S> S reduce(Pass<S> pass, Run run) {
    Kept<Tile> tiles = narrowed;
    boolean clustered = schema().hasClusters();
    return whole.reduce(
        (block, inner) -> {
          UnitBlock own = narrowed(block, tiles, clustered);
          return own.clusterSets().isEmpty() ? null : pass.over(own, inner);
        },
        (left, right) -> left == null ? right : right == null ? left : pass.merge(left, right),
        run);
  }

  @Override
  public <T> Kept<T> keep(OfTile<T> value, Run run) {
    Kept<Tile> tiles = narrowed;
    return whole.keep(
        (tile, inner) -> tiles.of(tile) == null ? null : value.of(tiles.of(tile), inner), run);
  }

  private static UnitBlock narrowed(UnitBlock block, Kept<Tile> tiles, boolean clustered) {
    List<ClusterSet> sets = new ArrayList<>();
    for (ClusterSet set : block.clusterSets()) {
      List<Tile> own = set.tiles().stream().map(tiles::of).filter(Objects::nonNull).toList();
      if (!own.isEmpty()) {
        sets.add(new ClusterSet(clustered ? set.lanes() : own.get(0).lanes(), own));
      }
    }
    return new UnitBlock(sets);
  }
}
