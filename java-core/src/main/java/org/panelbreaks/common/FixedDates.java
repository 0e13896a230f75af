package org.panelbreaks.common;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.panelbreaks.fused.BestDates;
import org.panelbreaks.fused.DateSearch;
import org.panelbreaks.inference.Refit;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.Coverage;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;

/** The dates where the user gave them, or gave their number. */
public final class FixedDates {
  private FixedDates() {}

  /** The user's dates as a partition of the model's periods. */
  public static Partition given(BreakSettings settings, Equations equations) {
    Coverage coverage = equations.coverage();
    int[] dates = Arrays.stream(settings.dates()).map(coverage::modelPeriod).toArray();
    for (int d = 0; d < dates.length; d++) {
      int period = settings.dates()[d];
      boolean known = period >= 0 && period < equations.panel().periodCount();
      String label = known ? equations.panel().periods().label(period) : "period " + period;
      if (dates[d] < 1) {
        throw new PanelException(
            "`dates` has "
                + label
                + ", where no regime can start. A date is the first period of"
                + " the new regime: choose periods with data, from "
                + coverage.label(1)
                + " to "
                + coverage.label(coverage.periods() - 1)
                + ".");
      }
      if (Arrays.stream(settings.dates()).filter(other -> other == period).count() > 1) {
        throw new PanelException("`dates` has " + label + " twice. Give each date once.");
      }
    }
    Partition partition = Partition.of(coverage.periods(), dates);
    if (dates.length > 0 && partition.shortest() < settings.minLength()) {
      throw new PanelException(
          "`dates` leaves a regime of "
              + Note.count(partition.shortest(), "period")
              + ", under `min_length` = "
              + settings.minLength()
              + ". Change one of them.");
    }
    return partition;
  }

  /** The user's dates, which must identify every regime. */
  static Partition identified(BreakSettings settings, CrossProducts sums, DateSearch search) {
    Partition dates = given(settings, sums.equations());
    if (!search.allows(dates)) {
      throw new PanelException(
          "With breaks at "
              + labels(sums.equations(), dates)
              + ", some regime has too little data"
              + " or variation to estimate "
              + ModelChecks.undetermined(Refit.byPeriod(sums, dates, Weighting.TWO_STAGE))
              + ". Choose other `dates`, or leave it out of `breaking`.");
    }
    return dates;
  }

  /** The best dates for the user's number of breaks. */
  static Partition counted(
      int breaks, DateSearch search, List<Partition> starts, List<Note> notes, Run run) {
    int periods = search.loss().periods();
    boolean fits = breaks == 0 || (breaks + 1L) * search.minLength() <= periods;
    Partition dates = fits ? BestDates.of(search, breaks, starts, run) : null;
    if (dates == null) {
      throw new PanelException(
          "Too few periods for `n_breaks` = "
              + breaks
              + ": found no way to cut "
              + periods
              + " periods into "
              + (breaks + 1L)
              + " regimes that are at least `min_length` = "
              + search.minLength()
              + " long and identify every coefficient. Ask for fewer breaks or"
              + " shorter regimes, or let fewer regressors break.");
    }
    if (!BestDates.isExact(search.loss(), breaks)) {
      notes.add(
          Note.info(
              "There are too many sets of "
                  + breaks
                  + " dates to try them all. These are the best"
                  + " that moving and exchanging single breaks could reach."));
    }
    return dates;
  }

  /** The dates as the user wrote them. */
  public static String labels(Equations equations, Partition dates) {
    return Arrays.stream(dates.dates())
        .mapToObj(equations.coverage()::label)
        .collect(Collectors.joining(", "));
  }
}
