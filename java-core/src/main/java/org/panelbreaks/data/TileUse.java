package org.panelbreaks.data;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.TileShape;

/** The part that each cell of a tile takes in a fit. */
public final class TileUse implements Serializable {
  /** The cell takes no part. */
  public static final byte UNUSED = 0;

  /** The cell takes part, but is not the later half of a difference. */
  public static final byte LEVEL = 1;

  /** The cell's difference from the period before, which is the slot before, is an equation. */
  public static final byte DIFFERENCE = 2;

  private static final long serialVersionUID = 1;

  private static final int[] NO_LANES = {};

  private final TileShape shape;
  private final byte[][] marks;
  private final byte equation;
  private final int[] ofSlots;
  private final int[] ofLanes;
  private transient volatile int[][] unused;

  /**
   * Takes over marks by slot and lane, where one mark may stand for a whole slot if all slots have
   * just one. The equations are the differences, or else the levels.
   */
  public TileUse(TileShape shape, byte[][] marks, boolean differenced) {
    this.shape = shape;
    this.marks = marks;
    equation = differenced ? DIFFERENCE : LEVEL;
    ofSlots = new int[marks.length];
    ofLanes = new int[shape.units().length];
    if (marks.length > 0 && marks[0].length < ofLanes.length) {
      spread();
      return;
    }
    for (int slot = 0; slot < marks.length; slot++) {
      int count = 0;
      for (int lane = 0; lane < ofLanes.length; lane++) {
        int taking = marks[slot][lane] == equation ? 1 : 0;
        count += taking;
        ofLanes[lane] += taking;
      }
      ofSlots[slot] = count;
    }
  }

  /** Gives each slot's one mark to all its lanes. Slots with the same mark share an array. */
  private void spread() {
    byte[][] filled = new byte[DIFFERENCE + 1][ofLanes.length];
    Arrays.fill(filled[LEVEL], LEVEL);
    Arrays.fill(filled[DIFFERENCE], DIFFERENCE);
    for (int slot = 0; slot < marks.length; slot++) {
      ofSlots[slot] = marks[slot][0] == equation ? ofLanes.length : 0;
      marks[slot] = filled[marks[slot][0]];
    }
    Arrays.fill(ofLanes, Indices.count(marks.length, slot -> ofSlots[slot] > 0));
  }

  /** Marks by period and unit, as one tile of all the cells. */
  public static TileUse ofGrid(byte[][] marks) {
    TileShape all =
        new TileShape(
            Indices.where(marks[0].length, unit -> true), Indices.where(marks.length, t -> true));
    TileUse differences = new TileUse(all, marks, true);
    return Indices.count(marks.length, t -> differences.count(t) > 0) > 0
        ? differences
        : new TileUse(all, marks, false);
  }

  /** A tile's marks, where these are that tile's own or those of a whole grid. */
  public TileUse on(TileShape tile) {
    if (Arrays.equals(shape.units(), tile.units())
        && Arrays.equals(shape.periods(), tile.periods())) {
      return this;
    }
    byte[][] own = new byte[tile.periods().length][tile.units().length];
    for (int slot = 0; slot < own.length; slot++) {
      for (int lane = 0; lane < own[slot].length; lane++) {
        own[slot][lane] = marks[tile.periods()[slot]][tile.units()[lane]];
      }
    }
    return new TileUse(tile, own, isDifferenced());
  }

  public TileShape shape() {
    return shape;
  }

  public boolean isDifferenced() {
    return equation == DIFFERENCE;
  }

  /** One slot's marks by lane. The array is shared. */
  public byte[] marks(int slot) {
    return marks[slot];
  }

  /** Whether the unit has an equation in this slot. */
  public boolean takes(int slot, int lane) {
    return marks[slot][lane] == equation;
  }

  /** Whether some equation reads this cell. */
  public boolean uses(int slot, int lane) {
    return marks[slot][lane] != UNUSED;
  }

  /** The lanes whose cells no equation reads, ascending. The array is shared. */
  public int[] unused(int slot) {
    if (unused == null) {
      unused = Arrays.stream(marks).map(TileUse::findUnused).toArray(int[][]::new);
    }
    return unused[slot];
  }

  /** Gaps fall at random, where a branch would cost more than the arithmetic. */
  private static int[] findUnused(byte[] marks) {
    int[] found = new int[marks.length];
    int count = 0;
    for (int lane = 0; lane < marks.length; lane++) {
      found[count] = lane;
      count += (marks[lane] - LEVEL) >>> (Integer.SIZE - 1);
    }
    return count == 0 ? NO_LANES : Arrays.copyOf(found, count);
  }

  /** The number of units with an equation in this slot. */
  public int count(int slot) {
    return ofSlots[slot];
  }

  public boolean isWhole(int slot) {
    return ofSlots[slot] == ofLanes.length;
  }

  public int equationsOf(int lane) {
    return ofLanes[lane];
  }
}
