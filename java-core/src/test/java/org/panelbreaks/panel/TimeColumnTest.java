package org.panelbreaks.panel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.panelbreaks.numerics.Run;

class TimeColumnTest {
  private record Row(int unit, int period, String time) {}

  /** A panel's rows, from a function that gives each one's time, or null for no row. */
  private static List<Row> panel(int units, int periods, BiFunction<Integer, Integer, ?> time) {
    List<Row> rows = new ArrayList<>();
    for (int unit = 0; unit < units; unit++) {
      for (int period = 0; period < periods; period++) {
        Object value = time.apply(unit, period);
        if (value != null) {
          rows.add(new Row(unit, period, value.toString()));
        }
      }
    }
    return rows;
  }

  private static List<String> values(List<Row> rows) {
    return rows.stream().map(Row::time).distinct().toList();
  }

  private static Calendar calendar(List<Row> rows, Object step) {
    List<String> distinct = new ArrayList<>();
    Column codes = Key.encode(rows.stream().map(Row::time).toList(), distinct);
    Key unit = Key.of("firm", rows.stream().mapToDouble(Row::unit).toArray());
    return TimeColumn.ofText("when", distinct, null, null, step)
        .calendar(unit, codes, Run.onThreads(1));
  }

  /** Checks each row's period, also when the calendar is made again from its step alone. */
  private static Calendar assertRecovered(List<Row> rows, Object step) {
    Calendar calendar = calendar(rows, step);
    List<String> values = values(rows);
    long[] expected = new long[values.size()];
    rows.forEach(row -> expected[values.indexOf(row.time)] = row.period);
    assertArrayEquals(
        expected, CalendarTest.positionsByCode(calendar), () -> calendar.step() + " " + values);
    Calendar again = Calendar.ofText("when", values, null, calendar.step());
    assertArrayEquals(expected, CalendarTest.positionsByCode(again), "" + calendar.step());
    return calendar;
  }

  private static LocalDate yearEnd(int period, int month) {
    return YearMonth.of(2001 + period, month).atEndOfMonth();
  }

  @Property(tries = 400, seed = "3")
  void movedRowsStayInTheirPeriods(@ForAll long seed, @ForAll @IntRange(max = 13) int form) {
    Random random = new Random(seed);
    double odd = List.of(0.01, 0.1, 0.5).get(random.nextInt(3));
    double absent = random.nextBoolean() ? 0 : 0.3;
    int[] months = random.ints(30, 1, 13).map(m -> random.nextBoolean() ? 12 : m).toArray();
    LocalDate day = LocalDate.of(1990, 1, 1).plusDays(random.nextInt(9000));
    YearMonth month = YearMonth.from(day);
    List<Row> rows =
        panel(
            months.length,
            4 + random.nextInt(12),
            (unit, t) -> {
              int off = unit > 0 && random.nextDouble() < odd ? random.nextInt(7) - 3 : 0;
              if (unit > 0 && random.nextDouble() < absent) {
                return null;
              }
              return switch (form) {
                case 0 -> yearEnd(t, 12).plusDays(off);
                case 1 -> yearEnd(t, months[unit]);
                case 2 -> yearEnd(t, months[unit]).plusDays(off);
                case 3 -> month.plusMonths(t).atEndOfMonth().plusDays(off);
                case 4 -> month.plusMonths(3L * t).atDay(1).plusDays(off);
                case 5 -> day.plusWeeks(t).plusDays(off / 2);
                case 6 -> LocalDate.of(2001 + t, 1, 1).plusDays(random.nextInt(365));
                case 7 -> LocalDate.of(2001 + t, 9, 1).plusDays(random.nextInt(240));
                case 8 -> LocalDate.of(2001 + 2 * t, 3, 1).plusDays(random.nextInt(200));
                case 9 -> day.plusDays(t).atTime(16, 0).plusMinutes(20L * off);
                case 10 -> yearEnd(t, months[unit]).toEpochDay() + 40_000;
                case 11 -> 100 * (2001 + t) + (unit < 4 ? 3 * unit + 3 : months[unit]);
                case 12 -> 1960 + 5 * t + (unit < 3 ? off / 3 : 0);
                default -> day.plusWeeks(4L * t).plusDays(off);
              };
            });
    Collections.shuffle(rows, random);
    if (form == 10) {
      // Counts of days do not say where a year starts, so only each unit's own steps are known.
      assertEquals(
          365.25, Double.parseDouble(calendar(rows, null).step().toString().split(" ")[0]), 0.5);
    } else {
      assertRecovered(rows, null);
    }
  }

  /** A spreadsheet's 41274 is 31 December 2012, and could be read as 12 April 1974. */
  @Test
  void aSpreadsheetsCountsOfDaysAreNotPackedDates() {
    for (int first = 0; first < 16; first++) {
      int start = first;
      List<Row> rows =
          panel(12, 4, (unit, t) -> yearEnd(start + t, unit + 1).toEpochDay() + 25_569);
      assertEquals(365.25, Double.parseDouble(("" + calendar(rows, null).step()).split(" ")[0]), 1);
    }
  }

  @Test
  void aPeriodIsLabelledByItsMostCommonValue() {
    List<Row> rows = panel(10, 5, (unit, t) -> yearEnd(t, unit < 7 ? 6 : 12));
    for (Object step : Arrays.asList(null, "1 year")) {
      Calendar calendar = assertRecovered(rows, step);
      assertEquals("1 year from 2001-01-01", calendar.step());
      assertEquals("2003-06-30", calendar.periods().label(2));
      assertMentions(
          calendar.periods().notes().get(0).text(),
          "10 values",
          "5 periods of 1 year",
          "2001-12-31 counts as 2001-06-30");
      for (Object name : List.of(2003, "2003-12-31", "2003-02-14", "2003Q1")) {
        assertEquals(2, calendar.period(name));
      }
    }
  }

  @Test
  void theStepMaySayWherePeriodsStart() {
    List<Row> rows = panel(6, 5, (unit, t) -> unit < 4 ? yearEnd(t, 12) : yearEnd(t + 1, 3));
    assertEquals("1 year from 2001-06-01", assertRecovered(rows, "1 year from 1950-06-01").step());
    assertRecovered(panel(6, 5, (unit, t) -> 1978 + 5 * t + unit % 5), "5 from 1978");
    assertRefused(() -> calendar(rows, "1 year from June"), "\"June\"", "2000-07-01");
  }

  @Test
  void aUnitWhoseYearsEndJustAfterTheOthersStaysWithThem() {
    assertRecovered(panel(9, 6, (unit, t) -> yearEnd(t, 12).plusDays(unit == 0 ? 2 : 0)), null);
    assertRecovered(panel(9, 6, (unit, t) -> yearEnd(t, 12).minusDays(unit < 4 ? 364 : 0)), null);
  }

  @Test
  void closingTimesShareAWeekday() {
    LocalDate thursday = LocalDate.of(2021, 3, 4);
    List<Row> rows =
        panel(4, 6, (unit, t) -> thursday.plusDays(t < 2 ? t : t + 2).atTime(13 + unit, 0));
    assertEquals("1 weekday from 2021-03-04", assertRecovered(rows, "1 weekday").step());
  }

  @Test
  void twoRowsOfOneUnitInOnePeriodAreAnError() {
    List<Row> rows = panel(20, 6, (unit, t) -> yearEnd(t, unit == 7 && t < 3 ? 6 : 12));
    rows.add(new Row(7, 2, "2003-12-31"));
    for (Object step : Arrays.asList(null, "1 year")) {
      assertRefused(
          () -> calendar(rows, step),
          "firm \"7\" has two rows",
          "2003-06-30 and 2003-12-31 (rows 45 and 121)",
          "`time_step`");
    }
  }

  @Test
  void valuesThatUnitsShareStayPeriodsHoweverClose() {
    List<Row> meetings =
        panel(8, 40, (unit, t) -> unit == t ? null : t == 39 ? "2010-06-30" : yearEnd(t, 12));
    assertEquals(40, calendar(meetings, null).periods().size());
    Random random = new Random(1);
    LocalDate day = LocalDate.of(2020, 1, 1);
    List<Row> trades = panel(60, 200, (unit, t) -> random.nextInt(8) == 0 ? day.plusDays(t) : null);
    assertEquals("1 day", calendar(trades, null).step());
    List<Row> rotating = panel(8, 10, (unit, t) -> (unit + t) % 2 == 0 ? 2001 + t : null);
    assertEquals(1.0, calendar(rotating, null).step());
    assertEquals(5, calendar(rotating, "2 from 2001").periods().size());
  }

  @Test
  void aSplitPeriodThatNoGridMendsIsAWarning() {
    int[] uneven = {0, 100, 107, 114, 300, 400, 500, 600};
    List<Row> rows = panel(9, 8, (unit, t) -> uneven[t] + (unit == 0 && t == 5 ? 2 : 0));
    assertMentions(calendar(rows, null).doubts().get(0).text(), "400 and 402", "no unit has both");
  }

  @Test
  void aFullOrYearlyTableNeedsNoPassOverItsRows() {
    TimeColumn months =
        TimeColumn.ofText("when", List.of("2020-01", "2020-02", "2020-03"), null, null, null);
    assertFalse(months.needsRows(290, 100));
    assertTrue(months.needsRows(150, 100));
    assertFalse(
        TimeColumn.ofNumbers("when", new double[] {2001, 2002}, null, null).needsRows(101, 100));
  }

  @Test
  void aNewDateFallsInThePeriodThatHoldsIt() {
    List<String> values =
        List.of("2001-12-31", "2002-12-31", "2003-12-31", "2002-03-31", "2000-06-30", "2005-01-31");
    for (String step : List.of("1 year", "1 year from 2001-01-01")) {
      assertArrayEquals(
          new long[] {1, 2, 3, 2, 0, 5},
          TimeColumn.ofText("when", values, null, null, step).positions(3));
    }
  }
}
