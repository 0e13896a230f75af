package org.panelbreaks.common;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/** The dates where the user gave them, or gave their number. */
public final class FixedDates {
  private FixedDates() {}

  /** The user's dates as a partition of the model's periods. */
  public static Partition given(BreakSettings settings, Equations equations) {
    return settings.request().given(equations.schema().periods(), used(equations));
  }

  /** Those of {@code keep_dates}, likewise. */
  public static Partition kept(BreakSettings settings, Equations equations) {
    return settings.request().kept(equations.schema().periods(), used(equations));
  }

  private static int[] used(Equations equations) {
    return IntStream.range(0, equations.periods()).map(equations.rows()::panelPeriod).toArray();
  }

  /** The user's {@code dates}, or else the kept ones, which must identify every regime. */
  static Attempt<Partition> identified(
      BreakSettings settings, CrossProducts sums, DateSearch search) {
    Partition dates = settings.dates() == null ? search.kept() : given(settings, sums.equations());
    if (!search.allows(dates)) {
      return Attempt.refused(
          "With breaks at "
              + labels(sums.equations(), dates)
              + ", some regime has too little data"
              + " or variation to estimate "
              + ModelChecks.undetermined(Refit.byPeriod(sums, dates, Weighting.TWO_STAGE))
              + ". Choose other `"
              + (settings.dates() == null ? "keep_dates" : "dates")
              + "`, or leave it out of `breaking`.");
    }
    return Attempt.of(dates);
  }

  /** The best dates for the user's number of breaks. */
  static Attempt<Partition> counted(
      int breaks, DateSearch search, List<Partition> starts, List<Note> notes, Run run) {
    int periods = search.loss().periods();
    BreakRequest.requireRoom(breaks, periods, search.minLength());
    Scored best = BestDates.of(search, breaks, starts, run);
    if (best == null) {
      return Attempt.refused(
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
    if (!BestDates.isExact(search, breaks)) {
      notes.add(
          Note.info(
              "There are too many sets of "
                  + breaks
                  + " dates to try them all. These are the best"
                  + " that moving and exchanging single breaks could reach."));
    }
    return Attempt.of(best.partition());
  }

  /** The dates as the user wrote them. */
  public static String labels(Equations equations, Partition dates) {
    return Arrays.stream(dates.dates())
        .mapToObj(equations.rows()::label)
        .collect(Collectors.joining(", "));
  }
}
