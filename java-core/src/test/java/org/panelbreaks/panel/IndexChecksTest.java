package org.panelbreaks.panel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;

import java.util.List;
import org.junit.jupiter.api.Test;

class IndexChecksTest {
  private static final Periods IDS = Periods.counting("t", 3);
  private static final Periods YEARS =
      Calendar.ofNumbers("t", new double[] {2001, 2002}, null, null).periods();

  private static Labels text(String... names) {
    return Labels.ofText("u", names);
  }

  private static String warning(Labels units, Periods periods) {
    List<Note> notes = IndexChecks.notes(units, periods);
    assertEquals(1, notes.size());
    assertTrue(notes.get(0).warning());
    return notes.get(0).text();
  }

  @Test
  void unitsThatAreTimesLookSwappedUnlessTheTimesAreToo() {
    Labels years = Labels.ofNumbers("u", new double[] {1999, 2000});
    assertMentions(warning(years, IDS), "swapped", "`u`", "1999");
    assertMentions(warning(text("2020-01-31", "2020-02-29"), IDS), "swapped");
    assertMentions(warning(Labels.counting("Year", 9), IDS), "swapped");
    assertEquals(List.of(), IndexChecks.notes(years, YEARS));
    assertEquals(List.of(), IndexChecks.notes(years, Periods.counting("wave", 3)));
    assertEquals(List.of(), IndexChecks.notes(Labels.counting("u", 3000), IDS));
  }

  @Test
  void namesThatDifferByCaseOrSpaceAreCountedAndShown() {
    assertMentions(
        warning(text("Peru", "Chile ", "Chile", "PERÚ", "Perú", "Cuba"), YEARS),
        "2 names",
        "\"Chile\" and \"Chile \"");
    // These two have one hash code.
    assertEquals(List.of(), IndexChecks.notes(text("AO", "B0"), YEARS));
  }
}
