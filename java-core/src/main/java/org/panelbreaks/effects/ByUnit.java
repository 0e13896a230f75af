package org.panelbreaks.effects;

/**
 * A value for each unit. It is worked out a chunk at a time, so that no copy of the panel is held.
 */
interface ByUnit {
  /** Writes the values of the chunk's units. It may ask the chunk for others that it builds on. */
  void write(Chunk chunk, double[] into);
}
