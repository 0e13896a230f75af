package org.panelbreaks.panel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;
import static org.panelbreaks.panel.Refusals.assertRefused;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalendarTest {
  static long[] positionsByCode(Calendar calendar) {
    Periods periods = calendar.periods();
    return IntStream.range(0, periods.codeCount())
        .mapToLong(code -> periods.position(periods.period(code)))
        .toArray();
  }

  private static Calendar text(String values, Object step) {
    return Calendar.ofText("when", List.of(values.split(";")), null, step);
  }

  private static Calendar numbers(Object step, double... values) {
    return Calendar.ofNumbers("when", values, null, step);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          10;9;11;8                                          | 2 1 3 0 | 1.0
          1978;1973;1988;1993                                | 1 0 3 4 | 5.0
          -1;0;1.0;3                                         | 0 1 2 4 | 1.0
          2020;2020.083;2020.167;2030.25                     | 0 1 2 123 | 0.08333333333333333
          2020.04;2020.13;2020.21;2020.38                    | 0 1 2 4 | 0.08333333333333333
          2019.75;2020;2020.25;2020.75                       | 0 1 2 4 | 0.25
          2020-10;2020-9;2020-11;2021-01                     | 1 0 2 4 | 1 month
          2020m10;2020m9;2020M11;2021m1                      | 1 0 2 4 | 1 month
          Oct 2020;Sept. 2020;November 2020;Jan-2021         | 1 0 2 4 | 1 month
          2020 Oct;2020-Sep;11/2020;2021/01                  | 1 0 2 4 | 1 month
          202011;202012;202101;202103                        | 0 1 2 4 | 1 month
          2020Q4;2021q1;2020-Q3;Q3 2021                      | 1 2 0 4 | 3 months
          20203;20204;20211;20212                            | 0 1 2 3 | 3 months
          2020.3;2020.4;2021.1;2021.2                        | 0 1 2 3 | 3 months
          2020.1;2020.11;2020.12;2021.01                     | 0 1 2 3 | 1 month
          2020.8;2020.9;2021;2021.1                          | 0 1 2 3 | 0.1
          2020H2;2021h1;2021S2;2022H2                        | 0 1 2 4 | 6 months
          2020-W52;2020-W53;2021-W01;2021W3                  | 0 1 2 4 | 1 week
          2020w50;2020w51;2020w52;2021w1;2021w3              | 0 1 2 3 5 | 1 week
          2020-01-20/2020-01-26;2020-01-27/2020-02-02        | 0 1     | 1 week
          2020-02-28;2020-02-29;2020/03/01;2020.3.3          | 0 1 2 4 | 1 day
          28feb2020;29 Feb 2020;March 1, 2020;03-Mar-2020    | 0 1 2 4 | 1 day
          20200228;20200229;20200301;20200303                | 0 1 2 4 | 1 day
          2020-01-01;2020-02-01;2020-03-01;2020-05-01        | 0 1 2 4 | 1 month
          2020-01-31;2020-02-29;2020-03-31;2020-05-31        | 0 1 2 4 | 1 month
          2021-01-29;2021-02-26;2021-03-31;2021-05-28        | 0 1 2 4 | 1 month
          2020-01-31;2020-03-02;2020-04-01;2020-06-01        | 0 1 2 4 | 1 month
          2018-12-31;2019-12-31;2020-12-31;2022-12-31        | 0 1 2 4 | 1 year
          1998-99;1999-00;2000-01;2002-03                    | 0 1 2 4 | 1.0
          1973-1977;1978-1982;1983-1987                      | 0 1 2   | 5.0
          wave 10;wave 9;wave 11                             | 1 0 2   | 1.0
          31/12/2019;31/01/2020;29/02/2020;30/04/2020        | 0 1 2 4 | 1 month
          12/31/2019;1/31/2020;2/29/2020;4/30/2020           | 0 1 2 4 | 1 month
          31.12.99;31.01.00;29.02.00;30.04.00                | 0 1 2 4 | 1 month
          31/01/20;29/02/20;31/03/20;31/05/20                | 0 1 2 4 | 1 month
          20/01/31;20/02/29;20/03/31;20/05/31                | 0 1 2 4 | 1 month
          01/07/2001;01/07/2002;01/07/2003;01/07/2005        | 0 1 2 4 | 1 year
          31-Dec-99;31-Jan-00;29-Feb-00;30-Apr-00            | 0 1 2 4 | 1 month
          1/31/2020 11:00 AM;1/31/2020 12:00 PM;1/31/2020 1:00 PM | 0 1 2 | 1 hour
          31JAN2020:23:00:00;01FEB2020:00:00:00              | 0 1     | 1 hour
          Nov-19;Dec-19;Jan-20;Mar-20                        | 0 1 2 4 | 1 month
          Nov-99;Dec-99;Jan-00;Mar-00                        | 0 1 2 4 | 1 month
          Jan-01;Jan-02;Jan-03;Jan-05                        | 0 1 2 4 | 1 year
          11/19;12/19;01/20;03/20                            | 0 1 2 4 | 1 month
          3Q99;4Q99;1Q00;3Q00                                | 0 1 2 4 | 3 months
          Q3 '99;Q4 '99;Q1 '00;Q3 '00                        | 0 1 2 4 | 3 months
          98;99;0;2                                          | 0 1 2 4 | 1.0
          FY98;FY99;FY00;FY02                                | 0 1 2 4 | 1.0
          98/99;99/00;00/01;02/03                            | 0 1 2 4 | 1.0
          0;1;2;50;99                                        | 0 1 2 50 99 | 1.0
          2002 [YR2002];2001 [YR2001];2004 [YR2004]          | 1 0 3   | 1.0
          2001Q4 [YR2001Q4];2002Q1 [YR2002Q1]                | 0 1     | 3 months
          X2002..YR2002.;X2001..YR2001.;X2004..YR2004.       | 1 0 3   | 1.0
          2014-W52;2014-W53;2015-W01;2015-W03                | 0 1 2 4 | 1 week
          2020w52;2020w53;2021w1;2021w3                      | 0 1 2 4 | 1 week
          2021-W52;2022-W00;2022-W01;2022-W03                | 0 1 2 4 | 1 week
          202052;202053;202101;202103                        | 0 1 2 4 | 1 week
          2019-51;2019-52;2020-01;2020-03                    | 0 1 2 4 | 1 week
          11.2019;12.2019;1.202;3.202                        | 0 1 2 4 | 1 month
          5.202;6.202;7.2019;8.2019                          | 10 11 0 1 | 1 month
          112019;122019;12020;32020                          | 0 1 2 4 | 1 month
          3.2019;4.2019;1.202;2.202                          | 0 1 2 3 | 3 months
          10.19;11.19;12.19;1.2;2.2                          | 0 1 2 3 4 | 1 month
          30122019;31122019;1012020;3012020                  | 0 1 2 4 | 1 day
          12302019;12312019;1012020;1032020                  | 0 1 2 4 | 1 day
          311019;301119;311219;310120;290220                 | 0 1 2 3 4 | 1 month
          2019.1099853515625;2019.1199951171875;2020.010009765625;2020.030029296875 | 0 1 2 4 | 1 month
          20191232;20200132;20200228;20200430                | 0 1 2 4 | 1 month
          1.18;1.19;1.2;1.22                                 | 0 1 2 4 | 0.01
          2020-03-01;2020-03-01T06:00;2020-03-01 12:00:00    | 0 1 2   | 6 hours
          2020-03-01T00:00:00.25Z;2020-03-01T00:00:00.5Z     | 0 1     | 0.25 seconds
          """)
  void ordersAndSpacesEachForm(String values, String positions, String step) {
    Calendar calendar = text(values, null);
    long[] expected = Arrays.stream(positions.split(" ")).mapToLong(Long::parseLong).toArray();
    assertArrayEquals(expected, positionsByCode(calendar));
    if (calendar.step() instanceof Double number) {
      assertEquals(Double.parseDouble(step), number, 1e-9);
    } else {
      assertEquals(step, calendar.step());
    }
    assertArrayEquals(expected, positionsByCode(text(values, calendar.step())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2021-03-27T00:00+01:00;2021-03-28T00:00+01:00;2021-03-29T00:00+02:00 | 1 day
          2021-03-28T00:00+01:00;2021-03-29T00:00+02:00                        | 1 day
          2021-03-28T00:00+01:00;2021-03-28T01:00+01:00;2021-03-28T03:00+02:00 | 1 hour
          2021-10-31T02:00+02:00;2021-10-31T02:00+01:00;2021-10-31T03:00+0100  | 1 hour
          2021-03-27T01:00+01:00;2021-03-28T01:00+01:00;2021-03-29T02:00+02:00 | 1 day
          """)
  void aChangeOfClocksLeavesTheSpacingEven(String values, String step) {
    Calendar calendar = text(values, null);
    assertEquals(step, calendar.step());
    assertEquals(List.of(), calendar.periods().notes());
    assertTrue(IntStream.range(1, calendar.periods().size()).allMatch(calendar.periods()::follows));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          03/04/2020;04/04/2020                     | ambiguous       | 03/04/2020
          spring;summer                             | cannot be read  | spring
          2021-02-28;2021-02-30                     | cannot be read  | 2021-02-30
          2020-01;2020-12;2020-13                   | cannot be read  | 2020-13
          2020Q4;2020Q5                             | cannot be read  | 2020Q5
          2021-W52;2021-W54                         | cannot be read  | 2021-W54
          01/01/2020;01/02/2020;01/03/2020          | day, month and  | month, day and year
          1012020;1022020;1032020;1012021           | day, month and  | month, day and year
          31/01/2020;02/28/2020                     | mixes two kinds | 02/28/2020
          31/01/2020;2020-02-29                     | mixes two kinds | 31/01/2020
          Jan-29;Jan-30;Jan-31;Feb-01;Feb-02        | with no year    | Jan-29
          29.01;30.01;31.01;1.02;2.02               | with no year    | 29.01
          1d;2d                                     | cannot be read  | 1d
          2020;2020-03                              | mixes two kinds | 2020-03
          2020Q1;2020-04                            | mixes two kinds | 2020Q1
          2020-03-01T10:00;2020-03-01T11:00Z        | mixes two kinds | 11:00Z
          2020Q1;2020q1;2020Q2                      | in two ways     | 2020q1
          2020-03;2020m3                            | in two ways     | 2020m3
          1998;1998.0;1999                          | in two ways     | 1998.0
          2020;2020.083;2020.0833                   | in two ways     | 2020.0833
          0.3;0.30000000000000004;0.4               | in two ways     | 0.30000000000000004
          2020-03-01T10:00Z;2020-03-01T11:00+01:00  | in two ways     | 11:00+01:00
          """)
  void refusesWhatItCannotReadInOneWay(String values, String cause, String datum) {
    assertRefused(() -> text(values, null), "`when`", cause, datum);
  }

  @Test
  void aGapIsASpacingAboveOneAndAHalfPeriods() {
    Periods periods = numbers(null, 0, 10, 20, 30, 45, 61, 71).periods();
    assertTrue(periods.follows(4));
    assertFalse(periods.follows(5));
    assertMentions(periods.notes().get(0).text(), "1 gap that all units share", "from 45 to 61");
    assertMentions(periods.notes().get(1).text(), "uneven spacing", "from 30 to 45 is 15");
    assertTrue(periods.notes().stream().noneMatch(Note::warning));
  }

  @Test
  void countsOfDaysAreNotTakenForQuarters() {
    assertArrayEquals(new long[] {0, 1, 2}, positionsByCode(numbers(null, 20201, 20211, 20221)));
    assertEquals(10.0, numbers(null, 20201, 20211, 20221).step());
  }

  @Test
  void weekendsAreGapsUnlessTheStepIsAWeekday() {
    String days = "2021-03-04;2021-03-05;2021-03-08;2021-03-09;2021-03-11";
    assertArrayEquals(new long[] {0, 1, 4, 5, 7}, positionsByCode(text(days, null)));
    assertMentions(text(days, null).periods().notes().get(0).text(), "\"1 weekday\"");
    assertArrayEquals(new long[] {0, 1, 2, 3, 5}, positionsByCode(text(days, "1 weekday")));
    assertRefused(() -> text(days + ";2021-03-13", "1 weekday"), "Saturday");
  }

  @Test
  void theStepMayBeGivenInTheColumnsUnitOrAsText() {
    long[] apart = {0, 2, 4};
    assertArrayEquals(apart, positionsByCode(numbers(1, 2000, 2002, 2004)));
    assertArrayEquals(apart, positionsByCode(numbers("1 year", 2000, 2002, 2004)));
    assertArrayEquals(apart, positionsByCode(numbers(0.083, 2000, 2000.167, 2000.333)));
    assertArrayEquals(apart, positionsByCode(text("2020Q1;2020Q3;2021Q1", 1)));
    assertArrayEquals(apart, positionsByCode(text("2020-01;2020-07;2021-01", "3 Months")));
    assertArrayEquals(apart, positionsByCode(text("2020-01-01;2020-01-15;2020-01-29", 7)));
    assertArrayEquals(apart, positionsByCode(text("2020-01-01;2020-01-15;2020-01-29", "week")));
    assertArrayEquals(apart, positionsByCode(text("2020-01-05;2020-03-15;2020-05-25", "1 month")));
    assertRefused(() -> numbers(0, 1, 2), "`time_step` must be a positive number");
    assertRefused(() -> numbers("fortnight", 1, 2), "\"fortnight\"", "\"3 months\"");
    assertRefused(() -> numbers("1 week", 1, 2), "plain numbers");
  }

  @Test
  void aStepThatDoesNotSuitTheDataIsAWarning() {
    assertTrue(numbers(5, 2000, 2001, 2002).periods().notes().get(0).warning());
    assertTrue(numbers(1, 2000, 2005, 2010).periods().notes().get(0).warning());
  }

  @Test
  void findsTheUsersDates() {
    assertEquals(1, text("1999;1998;1997", null).period(1998));
    assertEquals(2, numbers(null, 1999, 1998, 1997).period("1999"));
    assertEquals(1, numbers(null, 2020, 2020 + 1 / 12.0, 2020 + 2 / 12.0).period(2020.083));
    assertEquals(1, text("2020q1;2020q2", null).period("2020Q2"));
    assertEquals(1, text("2020Q1;2020Q2", null).period("2020-04-01"));
    assertEquals(1, text("2019-12-31;2020-12-31", null).period(2020));
    assertEquals(
        1, text("2020-03-01T16:00+01:00;2020-03-02T16:00+01:00", null).period("2020-03-02"));
    assertEquals(
        1, text("2020-03-01T16:00+01:00;2020-03-01T17:00+01:00", null).period("2020-03-01T16:00Z"));
    assertEquals(
        1, text("2020-03-01T23:00;2020-03-02T00:00;2020-03-02T01:00", null).period("2020-03-02"));
    Calendar labelled =
        Calendar.ofNumbers("when", new double[] {2, 1}, List.of("after", "before"), null);
    assertEquals(1, labelled.period("after"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2020;2020.25;2020.5              | 2020Q2;2020-04;Apr 2020;2020-04-01;2020-05-15
          2020;2020.08;2020.17             | 2020-02;2020m2;2020-02-01;2020-02-29
          2019;2020;2021                   | 2020-01-01;2020-12-31;2020-01-01/2020-12-31
          2019 [YR2019];2020 [YR2020]      | 2020;2020 [YR2020]
          98;99;0;1                        | 99;1999
          201912;202001;202002             | 202001;2020-01;Jan 2020;2020-01-31
          12.2019;1.202;2.202              | 1.202;01.2020;2020-01
          31/01/2020;29/02/2020;31/03/2020 | 29/2/2020;2020-02;2020-02-29;20200229
          2020-03-31;2020-06-30;2020-09-30 | 2020Q2;2020-06;2020-04-01/2020-06-30
          2014-W52;2014-W53;2015-W01       | 2014-W53;2014w53
          """)
  void findsAPeriodByAnyOfItsNames(String values, String names) {
    for (String name : names.split(";")) {
      assertEquals(1, text(values, null).period(name), name);
    }
  }

  @Test
  void findsAPeriodByTheNameThatItsHostShows() {
    List<String> shown = List.of("2020 Q1", "2020 Q2");
    assertEquals(
        1, Calendar.ofNumbers("when", new double[] {18262, 18353}, shown, null).period("2020Q2"));
    assertEquals(1, numbers(null, 0.1f, 0.2f, 0.3f).period(0.2));
  }

  @Test
  void anOrderedFactorGivesTheOrderThatItsValuesLack() {
    assertArrayEquals(new long[] {2, 0, 1, 4}, ordered("Jan;Nov;Dec;Mar", "Nov;Dec;Jan;Feb;Mar"));
    assertArrayEquals(new long[] {1, 0}, ordered("Apr 2020;Mar 2020", "Apr 2020;Mar 2020"));
    assertArrayEquals(new long[] {1, 0, 2}, ordered("10;9;11", "10;11;9"));
    assertRefused(() -> ordered("11;12;1;2", "11;12;1;2"), "ambiguous", "\"12\" before \"1\"");
    assertRefused(() -> ordered("pre;later", "pre;post"), "\"later\"", "levels");
  }

  private static long[] ordered(String values, String levels) {
    List<String> texts = List.of(values.split(";"));
    return positionsByCode(
        TimeColumn.ofText("when", texts, null, List.of(levels.split(";")), null).calendar());
  }

  @Test
  void aLone99MayBeACodeAndGetsAWarning() {
    assertTrue(numbers(null, 0, 1, 2, 99).periods().notes().get(0).warning());
    assertFalse(numbers(null, 0, 1, 98, 99).periods().notes().get(0).warning());
  }

  @Test
  void refusesADateThatIsNotOnePeriod() {
    assertRefused(() -> numbers(null, 1993, 1998).period(1997), "has 1997", "1993, 1998");
    assertRefused(() -> text("2020-03;2020-04", null).period(2020), "covers 2 periods");
    assertRefused(() -> text("2020-03;2020-04", null).period("April"), "not a period of `when`");
    assertRefused(() -> numbers(null, 1, 2).period(true), "`dates` must be values of `when`");
  }

  @Test
  void refusesNoValuesInfiniteOnesAndTooMany() {
    assertRefused(() -> numbers(null), "no rows");
    assertRefused(() -> numbers(null, 1, Double.POSITIVE_INFINITY), "infinite");
    double[] seconds = IntStream.rangeClosed(0, Limits.PERIODS).asDoubleStream().toArray();
    assertRefused(() -> numbers(null, seconds), "50001 periods", "row numbers or of seconds");
  }
}
