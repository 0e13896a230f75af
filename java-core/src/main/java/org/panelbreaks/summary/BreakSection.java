package org.panelbreaks.summary;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Tables.Break;
import org.panelbreaks.inference.Tables.Change;

/** The breaks, each with its date's set, its test, and the coefficients that moved at it. */
final class BreakSection {

  /** Half a screen. */
  private static final int MOST_ROWS = 24;

  /** As many as fit beside a row's other cells. */
  private static final int NAMED_CHANGES = 3;

  /** As many labels as fit in a sentence. */
  private static final int NAMED_GROUPS = 10;

  private BreakSection() {}

  static void write(Fit fit, Page page) {
    List<Break> breaks = fit.breaks();
    if (breaks.isEmpty() && fit.signature().tables().contains(Tables.DateTest.class)) {
      // Unit effects may break with no common date, and the verdict speaks of that.
      return;
    }
    page.heading("Breaks");
    if (breaks.isEmpty()) {
      page.text("The fit has no break. That does not rule out a small or a gradual change.");
      return;
    }
    page.text(
        "The fit has "
            + Words.count(breaks.size(), "break")
            + unbroken(fit, page)
            + ". A break's date is the first period of the new regime.");
    if (fit.settings().get("keep_dates") instanceof List<?> kept) {
      page.text(
          "Given in advance, and so tested with no allowance for a search: "
              + Words.list(kept.stream().map(String::valueOf).toList(), MOST_ROWS)
              + ".");
    }
    List<Change> changes = fit.table(Change.class);
    page.table(
        new Grid<>(breaks, MOST_ROWS)
            .key("Group", row -> row.group() == Tables.NONE ? "" : page.group(row.group()))
            .text("Date", row -> page.date(row.date()))
            .text(page.confidence() + " set", row -> page.span(row.dateLow(), row.dateHigh()))
            .number("Statistic", row -> Words.statistic(row.statistic()))
            .number("p-value", row -> Words.pValue(row.pValue()))
            .text("What moved", row -> moved(row, changes, page)),
        "breaks");
    if (!changes.isEmpty()) {
      page.text(
          "\"What moved\" lists the jumps that are significant at "
              + Words.percent(page.significance())
              + " with the date taken as known. The table `changes` has them all.");
    }
  }

  private static String unbroken(Fit fit, Page page) {
    Set<Integer> broken = fit.breaks().stream().map(Break::group).collect(Collectors.toSet());
    if (broken.contains(Tables.NONE) || fit.signature().tables().contains(Tables.Move.class)) {
      return "";
    }
    List<String> groups =
        fit.estimates().stream()
            .map(Tables.Estimate::group)
            .filter(group -> group != Tables.NONE && !broken.contains(group))
            .distinct()
            .map(page::group)
            .toList();
    return groups.isEmpty()
        ? ""
        : ", and none in group"
            + (groups.size() > 1 ? "s " : " ")
            + Words.list(groups, NAMED_GROUPS);
  }

  private static String moved(Break at, List<Change> changes, Page page) {
    List<Change> here =
        changes.stream()
            .filter(change -> change.date() == at.date())
            .filter(change -> change.group() == at.group() || at.group() == Tables.NONE)
            .filter(change -> !Double.isNaN(change.value().pValue()))
            .toList();
    List<String> moved =
        here.stream()
            .filter(change -> change.value().pValue() < page.significance())
            .sorted(Comparator.comparingDouble(change -> -Math.abs(change.value().statistic())))
            .map(change -> jump(change, change.group() != at.group() && page.isGrouped(), page))
            .toList();
    if (moved.isEmpty()) {
      return here.isEmpty() ? "" : "no one coefficient stands out";
    }
    return Words.list(moved, NAMED_CHANGES);
  }

  private static String jump(Change change, boolean withGroup, Page page) {
    double size = change.value().estimate();
    return change.variable()
        + (size > 0 ? " +" : " ")
        + Words.brief(size)
        + (withGroup ? " (group " + page.group(change.group()) + ")" : "");
  }
}
