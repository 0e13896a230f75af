package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.CalendarStep.Unit;

/** The length of a period, and the gaps and unevenness that follow from it. */
final class CalendarSpacing {

  /** A spacing beyond this many steps is nearer to two periods than to one. */
  private static final double GAP = 1.5;

  /** A round figure: periods that differ from the step by more than this share get a note. */
  private static final double UNEVEN = 0.05;

  /** Keeps positions exact in a double, however far apart two values are. */
  private static final double LONGEST_GAP = 1e9;

  private final String name;
  private final List<String> labels;
  private final Unit unit;
  private final double[] spacings;
  private final double median;
  private final double step;

  /** Takes the periods' labels in order of time. */
  CalendarSpacing(String name, List<String> labels, CalendarAxis axis) {
    this.name = name;
    this.labels = labels;
    unit = axis.unit();
    spacings = axis.spacings();
    double[] points = axis.points();
    for (int k = 0; k < spacings.length; k++) {
      boolean whole = spacings[k] == Math.rint(spacings[k]);
      if (spacings[k] <= (whole ? 0 : 8 * Math.ulp(points[k]))) {
        throw new PanelException(
            "`"
                + name
                + "` writes one period in two ways: \""
                + labels.get(k)
                + "\" and \""
                + labels.get(k + 1)
                + "\". Use one spelling, or round the column.");
      }
    }
    double[] sorted = spacings.clone();
    Arrays.sort(sorted);
    // The lower median is a spacing that occurs, and errs towards seeing a gap.
    median = sorted.length == 0 ? 1 : sorted[(sorted.length - 1) / 2];
    step = Double.isNaN(axis.step()) ? median : axis.step();
  }

  CalendarStep step() {
    return new CalendarStep(step, unit);
  }

  /** Each period's distance from the first, in whole periods. */
  long[] positions() {
    long[] positions = new long[spacings.length + 1];
    for (int k = 0; k < spacings.length; k++) {
      long periods = Math.round(Math.min(spacings[k] / step, LONGEST_GAP));
      positions[k + 1] = positions[k] + (isGap(k) ? periods : 1);
    }
    return positions;
  }

  /** Remarks on the spacing. With {@code weekdays}, no date falls on a weekend. */
  List<Note> notes(boolean weekdays) {
    List<Note> notes = new ArrayList<>();
    int[] gaps = IntStream.range(0, spacings.length).filter(this::isGap).toArray();
    if (gaps.length > 0) {
      notes.add(gapNote(gaps, weekdays && unit == Unit.SECONDS && step == CalendarStep.DAY));
    }
    int[] uneven =
        IntStream.range(0, spacings.length)
            .filter(k -> !isGap(k) && Math.abs(spacings[k] / step - 1) > UNEVEN)
            .toArray();
    if (uneven.length > 0) {
      notes.add(unevenNote(uneven));
    }
    return notes;
  }

  private boolean isGap(int k) {
    return spacings[k] > GAP * step * (1 + 1e-9);
  }

  private Note gapNote(int[] gaps, boolean weekends) {
    String text =
        "`"
            + name
            + "` has "
            + Note.count(gaps.length, "gap")
            + " that all units share"
            + (gaps.length == 1 ? ", " : ", the first ")
            + stretch(gaps[0])
            + ", where a period is "
            + step()
            + ". Nothing is lagged or differenced across a gap. "
            + (weekends
                ? "To let Monday follow Friday, set `time_step` to \"1 weekday\"."
                : "`time_step` sets another length of period.");
    return new Note(text, 2 * gaps.length > spacings.length);
  }

  private Note unevenNote(int[] uneven) {
    String text =
        "`"
            + name
            + "` has uneven spacing: a period is "
            + step()
            + ", but the step "
            + stretch(uneven[0])
            + " is "
            + new CalendarStep(spacings[uneven[0]], unit)
            + (uneven.length == 1
                ? ". It counts"
                : ", one of " + uneven.length + " uneven steps. Each counts")
            + " as one period.";
    // A `time_step` longer than most steps does not thin the data, as its user may expect.
    return step > GAP * median
        ? Note.doubt(text + " `time_step` does not aggregate a unit's rows; do that first.")
        : Note.info(text);
  }

  private String stretch(int k) {
    return "from " + labels.get(k) + " to " + labels.get(k + 1);
  }
}
