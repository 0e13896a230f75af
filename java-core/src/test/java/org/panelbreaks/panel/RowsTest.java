package org.panelbreaks.panel;

import static java.lang.Double.NaN;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.panelbreaks.numerics.Run;

class RowsTest {
  private static final String[] COUNTRIES = {"Peru", "Chile", "Chile", "Peru", "Chile"};
  private static final double[] YEARS = {1999, 1999, 1998, 1998, 2000};
  private static final double[] GROWTH = {1, 2, 3, 4, 5};

  private static Rows.Builder table(String[] countries, double[] years) {
    return Rows.of(Key.of("country", countries), "year", years).outcome("growth", GROWTH);
  }

  private static Rows.Builder table() {
    return table(COUNTRIES, YEARS);
  }

  @Test
  void ordersUnitsAndPeriodsAndLeavesGapsMissing() {
    Rows rows = table().layOut();
    Variable growth = rows.panel().outcome();
    assertEquals("Chile", rows.panel().units().text(0));
    assertArrayEquals(new double[] {3, 4}, growth.at(0));
    assertArrayEquals(new double[] {2, 1}, growth.at(1));
    assertArrayEquals(new double[] {5, NaN}, growth.at(2));
    assertEquals(5, rows.panel().rows());
    assertEquals(List.of(), rows.notes());
  }

  @Test
  void aDuplicateIsFoundAcrossBlocksAndThreads() {
    int size = 3 * Column.BLOCK;
    double[] units = IntStream.range(0, size).mapToDouble(row -> row / 4).toArray();
    double[] times = IntStream.range(0, size).mapToDouble(row -> row % 4).toArray();
    units[size - 1] = 1;
    Rows.Builder table = Rows.of(Key.of("unit", units), "time", times).outcome("y", times);
    assertRefused(
        () -> table.layOut(Run.onThreads(3)), "two rows for period 3", "rows 8 and " + size);
  }

  @Property(tries = 12, seed = "3")
  void everyRowReachesItsCellAndComesBack(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int threads) {
    Random random = new Random(seed);
    int periods = 1 + random.nextInt(60);
    int size = 1 + random.nextInt(3 * Column.BLOCK);
    List<Integer> cells = IntStream.range(0, size + size / 9).boxed().collect(Collectors.toList());
    Collections.shuffle(cells, random);
    double[] y = cells.stream().limit(size).mapToDouble(cell -> cell).toArray();
    double[] units = Arrays.stream(y).map(cell -> Math.floor(cell / periods)).toArray();
    double[] times = Arrays.stream(y).map(cell -> cell % periods).toArray();
    Run run = Run.onThreads(threads);

    Rows rows = Rows.of(Key.of("unit", units), "time", times).outcome("y", y).layOut(run);

    Panel panel = rows.panel();
    int filled = 0;
    for (int i = 0; i < panel.unitCount(); i++) {
      int unit = Integer.parseInt(panel.units().text(i));
      for (int t = 0; t < panel.periodCount(); t++) {
        double value = panel.outcome().get(t, i);
        if (!Double.isNaN(value)) {
          assertEquals(unit * periods + Integer.parseInt(panel.periods().label(t)), value);
          filled++;
        }
      }
    }
    assertEquals(size, filled);
    assertArrayEquals(y, rows.column(panel.outcome()::get).toArray(run));
  }

  @Test
  void columnsOfOneArrayShareStorage() {
    double[] fdi = {5, 4, 3, 2, 1};
    Panel panel = table().regressor("fdi", fdi).instrument("l(fdi, 0)", fdi).layOut().panel();
    assertTrue(panel.regressors().get(0).sharesValues(panel.instruments().get(0)));
    assertEquals("l(fdi, 0)", panel.instruments().get(0).name());
  }

  @Test
  void rowsWithoutAUnitOrTimeAreNoted() {
    String[] countries = {"Peru", null, "Chile", "Peru", "Chile"};
    Rows rows = table(countries, new double[] {1999, 1999, 1998, NaN, 2000}).layOut();
    assertMentions(rows.notes().get(0).text(), "2 rows", "`country` or `year`", "row 2");
    double[] back = rows.column(rows.panel().outcome()::get).toArray(Run.onThreads(1));
    assertArrayEquals(new double[] {1, NaN, 3, NaN, 5}, back);
    assertEquals(5, rows.panel().rows());
  }

  @Test
  void aRowWithoutItsWeightClusterOrGroupIsAMissingRow() {
    Rows rows =
        table()
            .regressor("same", GROWTH)
            .weights("size", Column.of(new double[] {NaN, 1, 1, 0, 1}))
            .cluster(Key.of("region", new String[] {"b", null, "a", "b", "a"}))
            .knownGroups(Key.of("club", new double[] {7, 9, 9, 7, NaN}))
            .layOut();
    Panel panel = rows.panel();
    Run run = Run.onThreads(1);
    assertArrayEquals(
        new double[] {NaN, NaN, 3, 4, NaN}, rows.column(panel.outcome()::get).toArray(run));
    assertArrayEquals(GROWTH, rows.column(panel.regressors().get(0)::get).toArray(run));
    assertArrayEquals(new int[] {0, 1}, panel.clusters().ofUnit());
    assertArrayEquals(new int[] {1, 0}, panel.knownGroups().ofUnit());
    assertMentions(rows.notes().toString(), "`size` (row 1)", "`region` (row 2)", "`club` (row 5)");
  }

  @Test
  void refusesTwoRowsForOneCell() {
    assertRefused(
        () -> table(COUNTRIES, new double[] {1999, 1998, 2000, 1998, 1998}).layOut(),
        "country \"Chile\" has two rows for period 1998 (rows 2 and 5).",
        "Keep one");
  }

  @Test
  void refusesBadValues() {
    double[] logs = {1, 1, Double.NEGATIVE_INFINITY, 1, 1};
    assertRefused(
        () -> table().regressor("log(fdi)", logs).layOut(),
        "`log(fdi)` is infinite in row 3 (country \"Chile\", year 1998)");
    assertRefused(
        () -> table().weights("size", Column.of(new double[] {1, 1, 1, -2, 1})).layOut(),
        "`size` is negative in row 4");
    assertRefused(
        () -> table().cluster(Key.of("region", new String[] {"b", "a", "a", "b", "c"})).layOut(),
        "`region` varies within country \"Chile\"",
        "\"a\" in row 2 and \"c\" in row 5");
    assertRefused(
        () -> table().cluster(Key.of("region", new String[5])).layOut(), "missing in every row");
    assertRefused(() -> table().regressor("fdi", new double[4]), "`fdi` has 4 values");
    assertRefused(() -> table(new String[5], YEARS).layOut(), "no rows");
  }

  @Test
  void aHugeGridWithFewRowsTakesLittleRoom() {
    Column codes = Column.of(new int[] {0, 1});
    Rows.Builder huge =
        Rows.of(
                new Key(Labels.counting("firm", 2_000_000), codes),
                Periods.counting("second", Limits.PERIODS),
                codes)
            .outcome("y", new double[2]);
    assertTrue(huge.layOut().panel().outcome().layout().cells() <= 6);
  }

  @Test
  void refusesRowNumbersAsTime() {
    double[] rowNumbers = IntStream.range(0, 200).asDoubleStream().toArray();
    Key units = Key.of("firm", Arrays.stream(rowNumbers).map(row -> row % 20).toArray());
    assertRefused(
        () -> Rows.of(units, "row", rowNumbers).outcome("y", rowNumbers).layOut(),
        "`row` has 200 periods in 200 rows",
        "row numbers");
  }

  @Test
  void refusesTooManyRegressors() {
    Rows.Builder wide = table();
    IntStream.rangeClosed(0, Limits.REGRESSORS).forEach(j -> wide.regressor("x" + j, GROWTH));
    assertRefused(wide::layOut, "201 regressors", "the limit is 200");
  }
}
