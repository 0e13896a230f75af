package org.panelbreaks.panel;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The units and periods that one tile has room for. A unit's place in the tile is its lane, and a
 * period's is its slot.
 *
 * @param periods ascending
 */
public record TileShape(int[] units, int[] periods) implements Serializable {
  /** The period's slot, or a negative number where the tile has none for it. */
  public int slot(int period) {
    int guess = periods.length == 0 ? -1 : period - periods[0];
    return guess >= 0 && guess < periods.length && periods[guess] == period
        ? guess
        : Arrays.binarySearch(periods, period);
  }
}
