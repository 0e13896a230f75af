package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.TileLanes;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/** Reads the equations of listed units from a source in memory, with a unit in each lane. */
final class ListedUnits {
  private final CrossProducts sums;
  private final EquationLanes row;
  private final double[][] columns;
  private final double[] roots;
  private final List<TileLanes> runs = new ArrayList<>();
  private int lanes;

  ListedUnits(CrossProducts sums, int width) {
    this.sums = sums;
    row = new EquationLanes(sums.equations(), width);
    columns = new double[sums.equations().columns()][width];
    roots = new double[width];
  }

  static UnitSet setOf(UnitSource source, int[] units, Run run) {
    boolean[] listed = new boolean[source.schema().unitCount()];
    Arrays.stream(units).forEach(unit -> listed[unit] = true);
    return UnitSet.of(
        source, (tile, inner) -> Indices.where(tile.lanes(), i -> listed[tile.unit(i)]), run);
  }

  static int[] unitsOf(UnitSet set) {
    return set
        .source()
        .collect((tile, run) -> Indices.map(set.lanes(tile), tile::unit), Run.onThreads(1))
        .stream()
        .flatMapToInt(Arrays::stream)
        .sorted()
        .toArray();
  }

  /** By unit, whether it has an equation in one of the model's periods. */
  static boolean[] taking(CrossProducts sums, int t) {
    boolean[] taking = new boolean[sums.equations().schema().unitCount()];
    for (var block : ((MemorySource) sums.sample().source()).blocks()) {
      for (Tile tile : block.tiles()) {
        int slot = tile.slot(sums.equations().rows().panelPeriod(t));
        for (int lane = 0; slot >= 0 && lane < tile.lanes(); lane++) {
          taking[tile.unit(lane)] = sums.equations().rows().of(tile).takes(slot, lane);
        }
      }
    }
    return taking;
  }

  void select(int[] list, int first, int count) {
    MemorySource source = (MemorySource) sums.sample().source();
    lanes = count;
    runs.clear();
    for (int from = first, to = from + 1; from < first + count; from = to++) {
      Tile tile = source.tileOf(list[from]);
      while (to < first + count
          && source.tileOf(list[to]) == tile
          && source.laneOf(list[to]) > source.laneOf(list[to - 1])) {
        to++;
      }
      int[] own = Indices.map(Arrays.copyOfRange(list, from, to), source::laneOf);
      runs.add(new TileLanes(tile, sums.equations().rows().of(tile), own, null));
    }
  }

  /** Loads a period's centred and weighted columns, and returns how many units take part. */
  int load(int t) {
    int taking = 0;
    int at = 0;
    Arrays.stream(columns).forEach(column -> Lanes.clear(column, lanes));
    Lanes.clear(roots, lanes);
    for (TileLanes some : runs) {
      int count = row.load(some, t);
      if (count > 0) {
        row.standardise(sums.means(t));
        for (int c = 0; c < columns.length; c++) {
          System.arraycopy(row.columns()[c], 0, columns[c], at, row.lanes());
        }
        System.arraycopy(row.roots(), 0, roots, at, row.lanes());
      }
      taking += count;
      at += some.lanes().length;
    }
    return taking;
  }

  double[][] columns() {
    return columns;
  }

  double[] roots() {
    return roots;
  }

  int lanes() {
    return lanes;
  }
}
