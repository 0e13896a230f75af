package org.panelbreaks.search;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Periods;

/**
 * What the user asked of the dates, checked: {@code dates}, {@code keep_dates}, {@code n_breaks},
 * {@code min_length} and {@code max_breaks}.
 *
 * @param dates the panel's periods, or null to estimate them
 * @param keep the panel's periods that are known breaks, beside which others are sought
 * @param breaks their number, if {@code n_breaks} gave it; otherwise {@link #CHOSEN}
 * @param givenLength the shortest regime, or 0 where it is left to the estimator
 * @param maxBreaks {@link #NO_CAP} where there is none
 */
public record BreakRequest(int[] dates, int[] keep, int breaks, int givenLength, int maxBreaks) {
  /** The number of breaks is left to the estimator. */
  public static final int CHOSEN = -1;

  /** Stands for a `max_breaks` that was not given. */
  public static final int NO_CAP = Integer.MAX_VALUE;

  public static final List<String> ARGUMENTS =
      List.of("dates", "n_breaks", "min_length", "max_breaks");

  /** Reads the arguments, and refuses those that contradict each other. */
  public static BreakRequest read(Options options) {
    int[] dates = options.integers("dates");
    int given = options.integer("n_breaks", CHOSEN, 0);
    int breaks = given == CHOSEN && dates != null ? dates.length : given;
    int maxBreaks = options.integer("max_breaks", NO_CAP, 0);
    if (dates != null && breaks != dates.length) {
      throw new PanelException(
          "`n_breaks` is "
              + breaks
              + ", but `dates` has "
              + Note.count(dates.length, "date")
              + ". Give one of the two.");
    }
    if (breaks > maxBreaks) {
      throw new PanelException(
          "`max_breaks` is "
              + maxBreaks
              + ", but `"
              + (dates == null ? "n_breaks" : "dates")
              + "` asks for "
              + breaks
              + ". Give one of the two.");
    }
    int length = options.has("min_length") ? options.integer("min_length", 1, 1) : 0;
    return new BreakRequest(dates, keep(options, breaks, maxBreaks), given, length, maxBreaks);
  }

  private static int[] keep(Options options, int breaks, int maxBreaks) {
    int[] keep = options.has("keep_dates") ? options.integers("keep_dates") : new int[0];
    if (keep.length > 0 && options.has("dates")) {
      throw new PanelException(
          "`dates` fixes every break, and `keep_dates` only some. Give one of the two.");
    }
    int most = breaks == CHOSEN ? maxBreaks : breaks;
    if (most < keep.length) {
      throw new PanelException(
          "`%s` is %s, but it counts the %s of `keep_dates` too. Raise it."
              .formatted(
                  breaks == CHOSEN ? "max_breaks" : "n_breaks",
                  most,
                  Note.count(keep.length, "date")));
    }
    return keep;
  }

  /** Whether a break in this period of the panel was named by the user, and so not searched for. */
  public boolean isKnown(int period) {
    return dates != null || Arrays.stream(keep).anyMatch(date -> date == period);
  }

  /** The labels of {@code keep_dates}, in order. */
  public List<String> keptLabels(Periods calendar) {
    return Arrays.stream(keep).sorted().mapToObj(calendar::label).toList();
  }

  /** The number of breaks that the user fixed, by either argument; or {@link #CHOSEN}. */
  public int fixedBreaks() {
    return dates == null ? breaks : dates.length;
  }

  /** The shortest regime: the user's, or else this one. */
  public int minLength(int usual) {
    return givenLength > 0 ? givenLength : usual;
  }

  /**
   * The user's dates as a partition of the periods that the model uses.
   *
   * @param used those periods of the panel, in ascending order
   */
  public Partition given(Periods calendar, int[] used) {
    return placed("dates", dates, calendar, used);
  }

  /** The same for {@code keep_dates}. Without any, it has no break. */
  public Partition kept(Periods calendar, int[] used) {
    return placed("keep_dates", keep, calendar, used);
  }

  private Partition placed(String argument, int[] periods, Periods calendar, int[] used) {
    int[] places = Arrays.stream(periods).sorted().toArray();
    for (int d = 0; d < places.length; d++) {
      int period = places[d];
      boolean known = period >= 0 && period < calendar.size();
      String label = known ? calendar.label(period) : "period number " + period;
      places[d] = Arrays.binarySearch(used, period);
      if (places[d] < 1) {
        throw new PanelException(
            "`"
                + argument
                + "` has "
                + label
                + ", which cannot start a new regime. A date is the first period of the new regime:"
                + " give one with usable rows, after "
                + calendar.label(used[0])
                + " and up to "
                + calendar.label(used[used.length - 1])
                + ".");
      }
      if (d > 0 && places[d] == places[d - 1]) {
        throw new PanelException(
            "`" + argument + "` has " + label + " twice. Give each date once.");
      }
    }
    Partition partition = Partition.of(used.length, places);
    requireLength(partition, givenLength, "`min_length` is " + givenLength, calendar, used);
    return partition;
  }

  /**
   * Refuses given dates that leave a regime shorter than this.
   *
   * @param reason why it must be so long, as a clause
   */
  public static void requireLength(
      Partition dates, int length, String reason, Periods calendar, int[] used) {
    for (int r = 0; dates.breaks() > 0 && r < dates.regimes(); r++) {
      if (dates.length(r) < length) {
        throw new PanelException(
            "The dates given leave a regime of "
                + Note.count(dates.length(r), "usable period")
                + " from "
                + calendar.label(used[dates.start(r)])
                + ", but "
                + reason
                + ". Move or drop a date.");
      }
    }
  }

  /** Refuses more breaks than these periods have room for. */
  public static void requireRoom(int breaks, int periods, int minLength) {
    int most = Partition.mostBreaks(periods, minLength);
    if (breaks > most) {
      throw new PanelException(
          "Too few periods for `n_breaks` = "
              + breaks
              + ": with regimes of at least "
              + Note.count(minLength, "period")
              + ", the "
              + periods
              + " usable periods have room for "
              + Note.count(most, "break")
              + ", not "
              + breaks
              + ". Lower `n_breaks` or `min_length`.");
    }
  }
}
