package org.panelbreaks.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.panelbreaks.panel.CalendarStep.Unit;
import org.panelbreaks.panel.CalendarVisits.Stride;

/**
 * Decides where periods of a given length start. They start where the calendar's do, unless that
 * parts values which belong together, as 31 December and 2 January.
 */
final class CalendarCut {
  /**
   * Dates that stray over the turn of a period go no further: fiscal years of 52 weeks, holidays.
   */
  private static final double STRAY_DAYS = 15;

  /** In a short period, strays go no further than this share of it. */
  private static final double STRAY_SHARE = 1 / 3.0;

  /** Second rows in a period are faults of the data up to this share of the single steps. */
  private static final double RARE = 0.1;

  /** A crowd is this share of the rows, which chance hardly gathers even in a small panel. */
  private static final double CROWD = 0.2;

  private final CalendarStep length;
  private final double[] places;
  private final CalendarVisits visits;
  private final boolean years;
  private final double size;
  private final double[] phases;

  /**
   * A grid, and what it makes of the units' strides.
   *
   * @param repeats strides within one period
   * @param singles strides to the next period
   * @param skips longer strides
   * @param room the width of the empty stretch in which periods start
   * @param moved rows that are not in the calendar's own period
   */
  record Trial(
      CalendarGrid grid,
      long[] cells,
      long repeats,
      long singles,
      long skips,
      long periods,
      double room,
      long moved) {
    boolean repeatsAreRare() {
      return repeats <= RARE * singles;
    }
  }

  CalendarCut(CalendarReading column, CalendarStep length, CalendarVisits visits) {
    this.length = length;
    this.visits = visits;
    places = CalendarGrid.places(column, length);
    years = column.holdsYears();
    size = length.amount();
    phases = Arrays.stream(places).map(this::phase).sorted().distinct().toArray();
  }

  Trial best() {
    Comparator<Trial> byFit =
        Comparator.comparingLong(Trial::skips).thenComparingLong(Trial::periods);
    Trial calendar = trial(0);
    Trial free = trial(freeStart());
    if (!isOfTheCalendar()) {
      int order =
          Comparator.comparingLong(Trial::repeats).thenComparing(byFit).compare(free, calendar);
      return order < 0 || (order == 0 && free.room > calendar.room * (1 + 1e-6)) ? free : calendar;
    }
    double reach = Math.min(STRAY_SHARE * size, STRAY_DAYS * day());
    Trial near = calendar;
    if (calendar.room <= reach) {
      Comparator<Trial> byRoom = Comparator.comparing(trial -> trial.room < reach / 2);
      // Amid gaps a stray can hide a skip, so a crowd at the turn is better evidence than skips.
      Comparator<Trial> order =
          isCrowded(reach / 2)
              ? Comparator.comparingLong(Trial::periods).thenComparing(byRoom)
              : byFit.thenComparing(byRoom);
      near =
          Stream.of(calendar, trial(nearStart(0, reach)), trial(nearStart(size - reach, size)))
              .filter(trial -> trial.repeats <= calendar.repeats)
              .min(order.thenComparingLong(Trial::moved))
              .orElseThrow();
    }
    // A wave that runs over the turn of the year gives both repeats and skips. A firm that changes
    // its fiscal year gives a repeat alone, which no other start should hide.
    boolean mends = free.skips < near.skips || !near.repeatsAreRare();
    return free.repeats < near.repeats && mends ? free : near;
  }

  /** Whether far more rows lie this close to the calendar's turn than an even spread puts there. */
  private boolean isCrowded(double distance) {
    double close = 0;
    for (int code = 0; code < places.length; code++) {
      double phase = phase(places[code]);
      close += Math.min(phase, size - phase) <= distance ? visits.rows()[code] : 0;
    }
    return close / Arrays.stream(visits.rows()).sum() > 2 * distance / size + CROWD;
  }

  /** Whether most units of some well-filled period have a second row in it. */
  boolean partsSharedValues(Trial trial) {
    Map<Long, long[]> rowsAndRepeats = new HashMap<>();
    for (int code = 0; code < places.length; code++) {
      rowsAndRepeats.computeIfAbsent(trial.cells[code], c -> new long[2])[0] += visits.rows()[code];
    }
    for (Stride stride : visits.strides()) {
      if (trial.cells[stride.from()] == trial.cells[stride.to()]) {
        rowsAndRepeats.get(trial.cells[stride.to()])[1] += stride.units();
      }
    }
    double meanUnits =
        (Arrays.stream(visits.rows()).sum() - trial.repeats) / (double) trial.periods;
    return rowsAndRepeats.values().stream()
        .anyMatch(cell -> 2 * cell[1] > Math.max(cell[0] - cell[1], meanUnits / 2));
  }

  /** Whether the calendar has such periods, as it has years and quarters but no fortnights. */
  private boolean isOfTheCalendar() {
    return switch (length.unit()) {
      case MONTHS -> 12 % size == 0;
      case SECONDS -> size == 7 * CalendarStep.DAY || CalendarStep.DAY % size == 0;
      case WEEKDAYS -> size == 1;
      case OWN -> years && size <= 1;
    };
  }

  private double day() {
    return switch (length.unit()) {
      case MONTHS -> 1 / CalendarGrid.MONTH_DAYS;
      case SECONDS -> CalendarStep.DAY;
      case WEEKDAYS -> 1;
      case OWN -> 1 / 365.25;
    };
  }

  /** The place within its period of the calendar, rounded so that equal phases are equal. */
  private double phase(double place) {
    double share = place / size - Math.floor(place / size + CalendarGrid.EDGE);
    return Math.max(0, Math.rint(share * 1e8) / 1e8) * size;
  }

  /** The k-th phase, where those of the periods before and after go on from the ends. */
  private double phaseAt(int k) {
    return phases[Math.floorMod(k, phases.length)] + size * Math.floorDiv(k, phases.length);
  }

  /** A start in the widest empty stretch between two phases. */
  private double nearStart(double from, double to) {
    double low = from;
    double high = from;
    for (int k = 0; k <= phases.length; k++) {
      double left = Math.max(from, phaseAt(k - 1));
      double right = Math.min(to, phaseAt(k));
      if (right - left > high - low) {
        low = left;
        high = right;
      }
    }
    return roundStart(low, high);
  }

  /** A start that leaves the fewest units with two rows in a period, in the widest stretch. */
  private double freeStart() {
    // Stretch k ends at phase k. A short stride is parted by a start in the stretches it crosses.
    long[] changes = new long[2 * phases.length + 1];
    for (Stride stride : visits.strides()) {
      double distance = places[stride.to()] - places[stride.from()];
      if (distance > 0 && distance < size * (1 - 1e-7)) {
        int first = Arrays.binarySearch(phases, phase(places[stride.from()]));
        int last = Arrays.binarySearch(phases, phase(places[stride.to()]));
        changes[first + 1] += stride.units();
        changes[(last < first ? last + phases.length : last) + 1] -= stride.units();
      }
    }
    Arrays.parallelPrefix(changes, Long::sum);
    int best = 0;
    for (int k = 1; k < phases.length; k++) {
      long gain =
          changes[k] + changes[k + phases.length] - changes[best] - changes[best + phases.length];
      double wider = phaseAt(k) - phaseAt(k - 1) - phaseAt(best) + phaseAt(best - 1);
      best = gain > 0 || (gain == 0 && wider > 1e-6 * size) ? k : best;
    }
    return roundStart(phaseAt(best - 1), phaseAt(best));
  }

  /** The roundest place near the middle of a stretch, which holds its end but not its start. */
  private double roundStart(double low, double high) {
    List<Double> grains = new ArrayList<>();
    if (length.unit() == Unit.OWN) {
      for (int power = 0; power >= -9; power--) {
        grains.add(Math.pow(10, power));
      }
    } else {
      grains.add(length.unit() == Unit.MONTHS ? 1 : day());
      for (double parts : new double[] {1, 24, 24 * 60, CalendarStep.DAY}) {
        grains.add(day() / parts);
      }
    }
    double slack = 1e-7 * size;
    for (double grain : grains) {
      double start = grain * Math.round((low + high) / 2 / grain + 1e-4);
      if (start > low + slack && start <= high + slack) {
        return start;
      }
    }
    return (low + high) / 2;
  }

  private Trial trial(double origin) {
    CalendarGrid grid = new CalendarGrid(length, origin);
    long[] cells = grid.cells(places);
    long[] strides = new long[3];
    for (Stride stride : visits.strides()) {
      long periods = Math.abs(cells[stride.to()] - cells[stride.from()]);
      strides[(int) Math.min(periods, 2)] += stride.units();
    }
    double start = phase(origin);
    long before = 0;
    long after = 0;
    for (int code = 0; code < places.length; code++) {
      boolean early = phase(places[code]) < start;
      before += early ? visits.rows()[code] : 0;
      after += early ? 0 : visits.rows()[code];
    }
    int found = Arrays.binarySearch(phases, start);
    int next = found < 0 ? -found - 1 : found;
    return new Trial(
        grid,
        cells,
        strides[0],
        strides[1],
        strides[2],
        Arrays.stream(cells).distinct().count(),
        phaseAt(next) - phaseAt(next - 1),
        start < size / 2 ? before : after);
  }
}
