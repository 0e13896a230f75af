package org.panelbreaks.data;

import java.io.Serializable;
import java.util.List;

/**
 * Up to {@link Tile#WIDTH} whole clusters, one in each lane, with the tiles of their units. Where
 * units are the clusters, a set is one tile and has that tile's lanes.
 */
public record ClusterSet(int lanes, List<Tile> tiles) implements Serializable {}
