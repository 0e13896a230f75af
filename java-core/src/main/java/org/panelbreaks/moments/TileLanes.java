package org.panelbreaks.moments;

import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;

/**
 * Some of a tile's units, with the tile's marks.
 *
 * @param lanes where they are in the tile, in ascending order
 * @param targets the lane in which each one's terms are summed; null for its place in this list
 */
public record TileLanes(Tile tile, TileUse use, int[] lanes, int[] targets) {}
