package org.panelbreaks.data;

import java.io.Serializable;

/**
 * A value for each tile of one source, which stays with the tile between passes. A pass may hold
 * this handle and read the value, but not change it.
 *
 * @param <T> the value, which is serialisable
 */
public interface Kept<T> extends Serializable {
  T of(Tile tile);
}
