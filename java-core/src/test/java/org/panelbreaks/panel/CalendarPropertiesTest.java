package org.panelbreaks.panel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.LongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;

class CalendarPropertiesTest {
  private static final List<String> ZONES =
      List.of("Europe/London", "America/New_York", "Australia/Lord_Howe", "Asia/Kolkata");

  @Property(tries = 300, seed = "1")
  void recoversThePositionsOfAnySeriesInAnyOrder(
      @ForAll long seed, @ForAll @IntRange(max = 9) int form) {
    Random random = new Random(seed);
    LongFunction<String> writer = writer(form, random);
    List<Long> positions = new ArrayList<>(List.of(0L));
    for (int k = 1; k < 40; k++) {
      boolean gap = k % 3 == 0 && random.nextBoolean();
      positions.add(positions.get(k - 1) + (gap ? 2 + random.nextInt(30) : 1));
    }
    Collections.shuffle(positions, random);
    List<String> values = positions.stream().map(writer::apply).toList();
    long[] expected = positions.stream().mapToLong(Long::longValue).toArray();

    Calendar calendar = Calendar.ofText("when", values, null, null);
    assertArrayEquals(expected, CalendarTest.positionsByCode(calendar), values::toString);
    assertTrue(calendar.periods().notes().stream().noneMatch(n -> n.text().contains("uneven")));
    Calendar again = Calendar.ofText("when", values, null, calendar.step());
    assertArrayEquals(expected, CalendarTest.positionsByCode(again));
    assertEquals(calendar.periods().period(7), calendar.period(values.get(7)));
  }

  @Property(tries = 1000, seed = "2")
  void anyTextIsOrderedOrClearlyRefused(
      @ForAll @Size(min = 1, max = 3)
          List<
                  @NumericChars @Chars({'-', '/', 'Q', 'w', '.', 'e', ' '}) @StringLength(max = 7)
                  String>
              values) {
    try {
      Periods periods = Calendar.ofText("when", values, null, null).periods();
      for (int t = 1; t < periods.size(); t++) {
        assertTrue(periods.position(t) > periods.position(t - 1));
      }
    } catch (PanelException refusal) {
      Refusals.assertMentions(refusal.getMessage(), "`when`");
    }
  }

  private static LongFunction<String> writer(int form, Random random) {
    LocalDate day = LocalDate.of(1990, 1, 1).plusDays(random.nextInt(12_000));
    YearMonth month = YearMonth.from(day);
    ZonedDateTime start = day.atStartOfDay(ZoneId.of(ZONES.get(random.nextInt(ZONES.size()))));
    int months = List.of(1, 3, 12).get(random.nextInt(3));
    return switch (form) {
      case 0 -> k -> day.plusDays(k).toString();
      case 1 -> k -> day.plusWeeks(k).toString();
      case 2 -> k -> day.plusMonths(months * k).toString();
      case 3 -> k -> month.plusMonths(months * k).toString();
      case 4 -> k -> lastBusinessDay(month.plusMonths(months * k)).toString();
      case 5 -> k -> start.plusDays(k).toOffsetDateTime().toString();
      case 6 -> k -> start.plusHours(k).toOffsetDateTime().toString();
      case 7 -> k -> start.withDayOfMonth(1).plusMonths(k).toInstant().toString();
      case 8 -> k -> String.format(Locale.ROOT, "%.2f", 1990 + (day.getDayOfYear() + k) / 12.0);
      default -> k -> String.valueOf(0.1 * k - 3);
    };
  }

  private static LocalDate lastBusinessDay(YearMonth month) {
    LocalDate day = month.atEndOfMonth();
    while (day.getDayOfWeek().compareTo(DayOfWeek.FRIDAY) > 0) {
      day = day.minusDays(1);
    }
    return day;
  }
}
