package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.data.Tile;

/**
 * Arrays of lanes for the work on one tile, which the thread's next tile takes over once this is
 * closed. New arrays would come from memory that no cache holds, at twice the cost of the work.
 */
final class Scratch implements AutoCloseable {
  /** About 16 MB, which is what a shared cache might hold for a thread. */
  private static final int MOST_ROWS = 8192;

  /** A thread's closed ones: that of full tiles, and that of the latest other width. */
  private static final ThreadLocal<Scratch[]> SPARE = ThreadLocal.withInitial(() -> new Scratch[2]);

  private final int lanes;
  private final int most;
  private final List<double[]> rows = new ArrayList<>();
  private int used;

  private Scratch(int lanes, int most) {
    this.lanes = lanes;
    this.most = most;
  }

  /** One that is never closed, and whose arrays may be kept. */
  static Scratch lasting(Tile tile) {
    return new Scratch(tile.lanes(), 0);
  }

  static Scratch open(Tile tile) {
    Scratch[] spare = SPARE.get();
    Scratch own = spare[place(tile.lanes())];
    spare[place(tile.lanes())] = null;
    return own != null && own.lanes == tile.lanes() ? own : new Scratch(tile.lanes(), MOST_ROWS);
  }

  private static int place(int lanes) {
    return lanes == Tile.WIDTH ? 0 : 1;
  }

  /** An array that holds anything. */
  double[] row() {
    if (used == most) {
      return new double[lanes];
    }
    if (used == rows.size()) {
      rows.add(new double[lanes]);
    }
    return rows.get(used++);
  }

  /** How many arrays have been handed out. */
  int taken() {
    return used;
  }

  /** Takes back all but so many of them. */
  void releaseFrom(int count) {
    used = count;
  }

  @Override
  public void close() {
    used = 0;
    SPARE.get()[place(lanes)] = this;
  }
}
