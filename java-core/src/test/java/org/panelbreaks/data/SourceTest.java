package org.panelbreaks.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;
import org.panelbreaks.panel.Rows;

class SourceTest {
  private static final Run RUN = Run.onThreads(2);

  /** Each unit's k-th row is in the period given, and has y = 10,000 unit + period. */
  private static Rows.Builder table(int units, int each, IntBinaryOperator period, int clusters) {
    List<int[]> cells = new ArrayList<>();
    for (int row = 0; row < units * each; row++) {
      cells.add(new int[] {row / each, period.applyAsInt(row / each, row % each)});
    }
    Collections.shuffle(cells, new Random(1));
    double[] unit = cells.stream().mapToDouble(cell -> cell[0]).toArray();
    double[] time = cells.stream().mapToDouble(cell -> cell[1]).toArray();
    int last = cells.stream().mapToInt(cell -> cell[1]).max().orElseThrow();
    Rows.Builder table =
        Rows.of(Key.of("unit", unit), Periods.counting("time", last + 1), Column.of(time))
            .outcome("y", cells.stream().mapToDouble(c -> 1e4 * c[0] + c[1]).toArray());
    return clusters == 0
        ? table
        : table.cluster(Key.of("g", cells.stream().mapToDouble(c -> c[0] % clusters).toArray()));
  }

  @ParameterizedTest
  @CsvSource({"5,1,0", "5,1,700", "5,1,3", "400,1,0", "400,1,7", "400,37,0", "400,37,900"})
  void everyRowLiesOnceInItsCellAndClustersAreWhole(int starts, int stride, int clusters) {
    Panel panel = table(6000, 5, (i, k) -> i * 7 % starts + k * stride, clusters).layOut().panel();
    MemorySource source = MemorySource.of(panel);
    long cells = 0;
    long rows = 0;
    Map<Integer, List<Object>> homes = new HashMap<>();
    for (UnitBlock block : source.blocks()) {
      for (ClusterSet set : block.clusterSets()) {
        assertTrue(set.lanes() <= Tile.WIDTH);
        for (Tile tile : set.tiles()) {
          cells += (long) tile.lanes() * tile.slots();
          for (int lane = 0; lane < tile.lanes(); lane++) {
            List<Object> home = List.of(set, tile.clusterLane(lane));
            assertEquals(home, homes.computeIfAbsent(tile.cluster(lane), c -> home));
            for (int slot = 0; slot < tile.slots(); slot++) {
              double y = tile.get(source.schema().outcome(), slot, lane);
              rows += y == 1e4 * tile.unit(lane) + tile.period(slot) ? 1 : 0;
            }
          }
        }
      }
    }
    assertEquals(30_000, rows);
    assertTrue(cells <= 3 * rows, "memory follows the rows, but there are " + cells + " cells");
    assertEquals(homes.size(), homes.values().stream().distinct().count());
    UsableRows usable = UsableRows.of(source, RowNeeds.of(source.schema(), false), RUN);
    assertEquals(clusters == 0 ? 6000 : clusters, usable.clusters());
  }

  @Test
  void passesAndSamplesAreTheSameWhereverTheyRun() {
    Panel panel = table(9000, 5, (i, k) -> i % 300 + k, 40).layOut().panel();
    Field y = MemorySource.of(panel).schema().outcome();
    TileValues roots =
        tile -> {
          double[][] values = new double[tile.slots()][tile.lanes()];
          for (int slot = 0; slot < values.length; slot++) {
            for (int lane = 0; lane < tile.lanes(); lane++) {
              values[slot][lane] = Math.cbrt(tile.get(y, slot, lane));
            }
          }
          return values;
        };
    try (TravellingSource far = new TravellingSource(panel)) {
      assertTrue(far.blocks() > 1);
      assertEquals(roots.sumOfSquares(MemorySource.of(panel), RUN), roots.sumOfSquares(far, RUN));
      int[] some = {3, 500, 8999};
      List<double[]> sampled = roots.series(far.sample(some, RUN), (unit, count) -> true, RUN);
      assertEquals(3, sampled.size());
      assertArrayEquals(
          roots.series(far, (unit, count) -> unit == 500, RUN).get(0), sampled.get(1));
      assertEquals(Math.cbrt(500e4 + 202), sampled.get(1)[202]);
    }
  }

  private static List<Note> notes(Rows.Builder table, long used) {
    UnitSource source = MemorySource.of(table.layOut().panel());
    UsableRows rows = UsableRows.of(source, RowNeeds.of(source.schema(), true), RUN);
    assertEquals(used, rows.usedRows());
    return rows.notes(source);
  }

  @Test
  void losingOverATenthOfTheRowsToGapsIsAWarning() {
    Note many = notes(table(10, 9, (i, k) -> k < 8 ? k : 9, 0), 80).get(0);
    assertTrue(many.warning());
    assertTrue(many.text().contains("10 of 90 complete rows"), many.text());
    assertFalse(notes(table(10, 10, (i, k) -> k < 9 ? k : 10, 0), 90).get(0).warning());
  }

  @Test
  void notesBlameTheColumnThatIsAtFault() {
    double[] unit = {1, 1, 2, 2, 3, 3, 4, 4, Double.NaN};
    double[] time = {1, 2, 1, 2, 1, 2, 1, 2, 1};
    Rows.Builder table =
        Rows.of(Key.of("unit", unit), "time", time)
            .outcome("y", time.clone())
            .weights("w", Column.of(new double[] {1, 1, 0, 0, 1, Double.NaN, 1, 1, 1}));
    String text = notes(table, 4).stream().map(Note::text).collect(Collectors.joining(" "));
    assertTrue(text.contains("Left out 2 of 9 rows for a missing value, lag or lead (`w` in 1)."));
    assertTrue(text.contains("1 equation of zero weight, and with them 2 rows"), text);
    assertTrue(text.contains("1 unit of zero weight: 2."), text);
  }
}
