package org.panelbreaks.data;

import java.io.Serializable;
import java.util.List;

/** The whole clusters that a pass sees at one time. Blocks depend on the data alone. */
public record UnitBlock(List<ClusterSet> clusterSets) implements Serializable {
  public List<Tile> tiles() {
    return clusterSets.stream().flatMap(set -> set.tiles().stream()).toList();
  }
}
