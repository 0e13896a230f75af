package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Tables.DateTest;
import org.panelbreaks.inference.Tables.Test;

/** The tests, each with a reading in plain words. */
final class TestSection {
  /** So that no test fills the table. One with more rows is shown by its least favourable. */
  private static final int ROWS_PER_TEST = 8;

  /** Two years of months, or half a screen. */
  private static final int MOST_DATES = 24;

  /** Near where a reader who knows the two-sided test would expect a rejection. */
  private static final double LOW_CD = -1.5;

  private final Fit fit;
  private final Page page;

  private TestSection(Fit fit, Page page) {
    this.fit = fit;
    this.page = page;
  }

  static void write(Fit fit, Page page) {
    TestSection section = new TestSection(fit, page);
    section.writeTests();
    section.writeDateTests();
  }

  private void writeTests() {
    Map<String, List<Test>> byName = new LinkedHashMap<>();
    for (Test row : fit.tests()) {
      byName.computeIfAbsent(row.test(), name -> new ArrayList<>()).add(row);
    }
    if (byName.isEmpty()) {
      return;
    }
    List<Test> shown = new ArrayList<>();
    List<String> remarks = new ArrayList<>(List.of(levels(byName.containsKey("no_break"))));
    for (List<Test> rows : byName.values()) {
      if (rows.size() <= ROWS_PER_TEST) {
        shown.addAll(rows);
      } else {
        shown.add(Collections.min(rows, Comparator.comparingDouble(TestSection::evidence)));
        remarks.add(condensed(rows));
      }
    }
    if (shown.stream().anyMatch(TestSection::isLowCd)) {
      remarks.add("Removing common shocks pushes CD below zero, so only high values count here.");
    }
    page.heading("Tests");
    page.table(
        new Grid<>(shown, shown.size())
            .key("Test", row -> reading(row).label())
            .key("Group", row -> page.group(row.group()))
            .text("Regime", row -> row.regime() == Tables.NONE ? "" : String.valueOf(row.regime()))
            .number("Statistic", row -> Words.statistic(row.statistic()))
            .number("df", row -> Words.degrees(row.df()))
            .number("p-value", row -> Words.pValue(row.pValue()))
            .text("Reading", this::inWords),
        "tests");
    page.text(String.join(" ", remarks));
  }

  private void writeDateTests() {
    List<DateTest> rows = fit.table(DateTest.class);
    if (rows.isEmpty()) {
      return;
    }
    page.heading("Tests that no unit's effect breaks at a date");
    page.table(
        new Grid<>(rows, MOST_DATES)
            .text("Date", row -> page.date(row.date()))
            .number("Statistic", row -> Words.statistic(row.statistic()))
            .number("df", row -> Words.degrees(row.df()))
            .number("p-value", row -> Words.pValue(row.pValue())),
        "date_tests");
  }

  private String levels(boolean breakTest) {
    String usual = Words.percent(page.significance());
    String ofBreaks = Words.percent(alpha());
    return "Readings are at the "
        + usual
        + " level"
        + (breakTest && !usual.equals(ofBreaks)
            ? ", and that of no break at `alpha`, " + ofBreaks + "."
            : ".");
  }

  private String condensed(List<Test> rows) {
    Test first = rows.get(0);
    return String.format(
        "%s: the table `tests` has %s, of which %s %s; the most extreme is shown.",
        reading(first).label(),
        Words.count(rows.size(), "result"),
        Words.whole(rows.stream().filter(this::rejects).count()),
        isStrength(first) ? "fell below 10" : "rejected");
  }

  private String inWords(Test row) {
    if (Double.isNaN(evidence(row))) {
      return "cannot be tested";
    }
    return rejects(row) ? reading(row).rejected() : reading(row).kept();
  }

  private boolean rejects(Test row) {
    double level =
        List.of("no_break", "no_further_break").contains(row.test())
            ? alpha()
            : page.significance();
    return isStrength(row) ? evidence(row) < Tables.WEAK_F : evidence(row) <= level;
  }

  /** The level at which breaks were kept, so that the reading agrees with the breaks shown. */
  private double alpha() {
    return fit.settings().get("alpha") instanceof Number alpha
        ? alpha.doubleValue()
        : page.significance();
  }

  private Reading reading(Test row) {
    return Reading.of(row.test(), fit.signature().tables().contains(DateTest.class));
  }

  /** The figure that decides the reading: the smaller, the more against the model. */
  private static double evidence(Test row) {
    return isStrength(row) ? row.statistic() : row.pValue();
  }

  /** Whether a CD far below zero has a large p-value, which would puzzle a reader. */
  private static boolean isLowCd(Test row) {
    return "pesaran_cd".equals(row.test()) && row.statistic() < LOW_CD && row.pValue() > 0.5;
  }

  private static boolean isStrength(Test row) {
    return row.test().startsWith("first_stage_f");
  }
}
