package org.panelbreaks.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Layout;
import org.panelbreaks.panel.TileShape;

/**
 * Up to {@link #WIDTH} units over the periods that they have: a unit in each lane, and a period in
 * each slot. A cell with no row and a cell with a missing value look the same: NaN.
 */
public final class Tile implements Serializable {
  /** The most lanes in a tile, and the most clusters in a {@link ClusterSet}. */
  public static final int WIDTH = Layout.WIDTH;

  private static final long serialVersionUID = 1;

  private final int index;
  private final TileShape shape;
  private final double[][][] columns;
  private final boolean[] whole;
  private final Owners owners;

  /** Values by column, slot and lane, and the columns that are known to have no gap. */
  record Columns(double[][][] values, boolean[] whole) {}

  /** By lane. A null array means that units are the clusters, or that no groups are known. */
  record Owners(int[] clusters, int[] clusterLanes, int[] knownGroups) implements Serializable {}

  Tile(int index, TileShape shape, Columns columns, Owners owners) {
    this.index = index;
    this.shape = shape;
    this.columns = columns.values();
    whole = columns.whole();
    this.owners = owners;
  }

  /** Its place among the tiles that lie in one memory, by which kept values are found. */
  public int index() {
    return index;
  }

  public TileShape shape() {
    return shape;
  }

  public int lanes() {
    return shape.units().length;
  }

  public int slots() {
    return shape.periods().length;
  }

  /** The schema's period in a slot. Periods rise with slots. */
  public int period(int slot) {
    return shape.periods()[slot];
  }

  /** The period's slot, or a negative number where no unit here has it. */
  public int slot(int period) {
    return shape.slot(period);
  }

  /** The unit's place among all the panel's units, in the order of their labels. */
  public int unit(int lane) {
    return shape.units()[lane];
  }

  /** The same for its cluster: the unit itself without clusters, and -1 where it has none. */
  public int cluster(int lane) {
    return owners.clusters() == null ? unit(lane) : owners.clusters()[lane];
  }

  /** If not, each unit is a cluster, and the tile is a {@link ClusterSet} by itself. */
  public boolean hasClusters() {
    return owners.clusters() != null;
  }

  /** The lane of the unit's cluster in its {@link ClusterSet}. */
  public int clusterLane(int lane) {
    return owners.clusterLanes() == null ? lane : owners.clusterLanes()[lane];
  }

  /** The unit's known group, or -1. */
  public int knownGroup(int lane) {
    return owners.knownGroups() == null ? -1 : owners.knownGroups()[lane];
  }

  /** One slot's values by lane. The array is usually the tile's own, and must not be changed. */
  public double[] at(Field field, int slot) {
    if (field.column() >= 0 && field.isAsStored()) {
      return columns[field.column()][slot];
    }
    double[] values = new double[lanes()];
    if (field.column() < 0) {
      Arrays.fill(values, 1);
    } else {
      System.arraycopy(columns[field.column()][slot], 0, values, 0, values.length);
    }
    if (!field.isAsStored()) {
      field.offset().takeOff(this, slot, values);
    }
    return values;
  }

  /** Copies one slot's values to the start of an array. */
  public void read(Field field, int slot, double[] into) {
    if (field.column() < 0 && field.isAsStored()) {
      Arrays.fill(into, 0, lanes(), 1);
    } else {
      System.arraycopy(at(field, slot), 0, into, 0, lanes());
    }
  }

  public double get(Field field, int slot, int lane) {
    double value = field.column() < 0 ? 1 : columns[field.column()][slot][lane];
    return field.isAsStored() ? value : value - field.offset().at(this, slot, lane);
  }

  /** Whether the field is known, without reading it, to have a value in every cell. */
  boolean isFilledBy(Field field) {
    return field.isAsStored() && (field.column() < 0 || whole[field.column()]);
  }

  /** The same tile with only these lanes, which ascend; null for none. */
  Tile narrowed(int[] lanes) {
    if (lanes.length == 0 || lanes.length == lanes()) {
      return lanes.length == 0 ? null : this;
    }
    double[][][] values = new double[columns.length][slots()][lanes.length];
    for (int c = 0; c < values.length; c++) {
      for (int slot = 0; slot < slots(); slot++) {
        for (int k = 0; k < lanes.length; k++) {
          values[c][slot][k] = columns[c][slot][lanes[k]];
        }
      }
    }
    UnaryOperator<int[]> pick = all -> all == null ? null : Indices.map(lanes, lane -> all[lane]);
    return new Tile(
        index,
        new TileShape(pick.apply(shape.units()), shape.periods()),
        new Columns(values, whole),
        new Owners(
            pick.apply(owners.clusters()),
            pick.apply(owners.clusterLanes()),
            pick.apply(owners.knownGroups())));
  }

  /** One unit's values, by column and slot. */
  double[][] ofLane(int lane) {
    double[][] values = new double[columns.length][slots()];
    for (int c = 0; c < values.length; c++) {
      double[][] column = columns[c];
      Arrays.setAll(values[c], slot -> column[slot][lane]);
    }
    return values;
  }
}
