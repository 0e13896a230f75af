package org.panelbreaks.panel;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.panelbreaks.panel.CalendarCut.Trial;
import org.panelbreaks.panel.CalendarStep.Unit;
import org.panelbreaks.panel.CalendarVisits.Stride;

/** Finds, from the spacing within units, the periods that several values of a time column share. */
final class CalendarGrouping {
  /** A spacing below this share of a period is short. February is 0.92 of a month. */
  private static final double SHORT = 0.85;

  /** With no short spacing, one odd unit cannot leave a grid fuller than three quarters. */
  private static final double FULL = 0.8;

  /** More evenly spaced whole numbers than this may be days, and fewer are years or waves. */
  private static final int WAVES = 365;

  /** A length is the period only if this share of the units' strides are single periods. */
  private static final double SINGLES = 0.25;

  /** A length must win this share of the strides from an earlier, more usual one to replace it. */
  private static final double CLEARLY = 0.05;

  /** Periods are sought between these multiples of the median stride, which gaps lengthen. */
  private static final double SHORTEST = 0.2;

  private static final double LONGEST = 1.5;

  /** A length this close to one of the calendar's, as 52 weeks to a year, is no rival to it. */
  private static final double ALIKE = 0.05;

  /** The usual periods: years, half-years, quarters and months; then weeks down to seconds. */
  private static final double[] MONTHS = {12, 6, 3, 1};

  private static final double[] SECONDS = {7 * CalendarStep.DAY, CalendarStep.DAY, 3600, 60, 1};

  private final CalendarReading column;
  private final CalendarVisits visits;
  private final double[] points;
  private final double median;

  CalendarGrouping(CalendarReading column, CalendarVisits visits) {
    this.column = column;
    this.visits = visits;
    points = column.points();
    median = visits.medianStride(points);
  }

  /** False where the values and the size of the table show that each value is a period. */
  static boolean isPossible(CalendarReading column, CalendarStep given, double rows, double units) {
    double[] spacings = column.sortedSpacings();
    double filled = rows / (units * column.size());
    if (spacings.length == 0 || filled == 1) {
      return false;
    }
    if (given != null) {
      return spacings[0] < SHORT * given.onAverage();
    }
    boolean yearsOrWaves =
        column.isDated()
            ? column.isEven(1 / SHORT) && spacings[0] >= 365 * CalendarStep.DAY
            : column.isEven(1) && spacings[0] >= 1 && spacings.length < WAVES;
    return !yearsOrWaves
        && (filled <= FULL || spacings[0] < SHORT * spacings[(spacings.length - 1) / 2]);
  }

  /** The grid of this length, or of the one that suits; null where each value is a period. */
  CalendarGrid grid(CalendarStep given) {
    Trial best = null;
    long strides = visits.strideCount();
    for (CalendarStep length : given == null ? lengths() : List.of(given)) {
      CalendarCut cut = new CalendarCut(column, length, visits);
      Trial trial = cut.best();
      boolean suits =
          given == null
              ? trial.repeatsAreRare() && trial.singles() >= SINGLES * strides
              : !(LONGEST * median < given.onAverage());
      boolean better =
          best == null
              || trial.singles() > best.singles() + CLEARLY * strides
              || (trial.repeats() < best.repeats() && misfit(trial) < misfit(best));
      if (suits && better && !cut.partsSharedValues(trial)) {
        best = trial;
      }
    }
    return best != null && merges(best) ? best.grid() : null;
  }

  /**
   * The first of two neighbouring values that look like one period which no grid could hold: they
   * are close, and no unit has both. It is a place in {@code order}, or -1.
   */
  int splitPeriod(int[] order) {
    int[] next = new int[order.length];
    for (int rank = 1; rank < order.length; rank++) {
      next[order[rank - 1]] = order[rank];
    }
    boolean[] joined = new boolean[order.length];
    visits.strides().forEach(stride -> joined[stride.from()] |= next[stride.from()] == stride.to());
    double[] spacings = column.sortedSpacings();
    double usual = Math.min(median, spacings[(spacings.length - 1) / 2]);
    for (int rank = 0; rank < order.length - 1; rank++) {
      if (!joined[order[rank]] && points[order[rank + 1]] - points[order[rank]] < usual / 2) {
        return rank;
      }
    }
    return -1;
  }

  private double misfit(Trial trial) {
    return Math.abs(trial.grid().length().onAverage() - median);
  }

  /** Whether some period holds two values, other than two spellings of one. */
  private boolean merges(Trial trial) {
    int[] order = column.order();
    double apart = 1e-9 * trial.grid().length().onAverage();
    for (int k = 1; k < order.length; k++) {
      if (trial.cells()[order[k]] == trial.cells()[order[k - 1]]
          && points[order[k]] - points[order[k - 1]] > apart) {
        return true;
      }
    }
    return false;
  }

  /** The lengths that the period may have, with the more usual ones first. */
  private List<CalendarStep> lengths() {
    List<CalendarStep> usual = new ArrayList<>();
    List<CalendarStep> others = new ArrayList<>();
    if (column.isDated()) {
      DoubleStream.of(MONTHS).forEach(n -> usual.add(new CalendarStep(n, Unit.MONTHS)));
      DoubleStream.of(SECONDS).forEach(n -> usual.add(new CalendarStep(n, Unit.SECONDS)));
      for (CalendarStep step : usual) {
        double times = Math.rint(median / step.onAverage());
        // A hundred of a unit are better counted in the next.
        if (times < 100) {
          others.add(new CalendarStep(times * step.amount(), step.unit()));
        }
      }
    } else if (median > 0) {
      if (column.holdsYears()) {
        DoubleStream.of(MONTHS).forEach(months -> usual.add(CalendarStep.own(months / 12)));
      }
      others.add(CalendarStep.own(Math.rint(median)));
      others.add(CalendarStep.own(meanSingleStride()));
    }
    others.removeIf(
        other ->
            usual.stream()
                .anyMatch(step -> Math.abs(other.onAverage() / step.onAverage() - 1) < ALIKE));
    return Stream.concat(usual.stream(), others.stream())
        .filter(step -> step.onAverage() >= SHORTEST * median)
        .filter(step -> step.onAverage() <= LONGEST * median)
        .distinct()
        .toList();
  }

  /** Finds the 365.25 in counts of days, where a median would drift. */
  private double meanSingleStride() {
    // Whole units of the median keep the sum the same in any order.
    long sum = 0;
    long count = 0;
    for (Stride stride : visits.strides()) {
      double ratio = (points[stride.to()] - points[stride.from()]) / median;
      if (ratio > 1 / LONGEST && ratio < LONGEST) {
        sum += stride.units() * Math.round(1e8 * ratio);
        count += stride.units();
      }
    }
    return BigDecimal.valueOf(median * sum / count / 1e8).round(new MathContext(6)).doubleValue();
  }
}
