package org.panelbreaks.bai;

import java.util.List;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;
import org.panelbreaks.views.ViewFit;

/** The dates of the data themselves, which can afford more care than those of a draw. */
record StatedDates(TestedModel model, LeastSquaresDates quick) implements DateFinder {
  /**
   * How far a date is tried from its place, where each trial takes a pass: one flat step is
   * crossed.
   */
  private static final int REACH = 2;

  /** The usual range. Beyond it a short panel has few sets of dates, but each is dear to solve. */
  private static final int MOST_TRIED_IN_FULL = 5;

  @Override
  public List<Scored> best(int mostBreaks) {
    return quick.best(mostBreaks).stream().map(this::improved).toList();
  }

  private Scored improved(Scored found) {
    int breaks = found.partition().breaks();
    SquaresLoss loss = quick.loss();
    boolean few =
        breaks > 1
            && breaks <= MOST_TRIED_IN_FULL
            && loss.byRegime() == null
            && BestDates.isExact(loss, breaks);
    Partition dates =
        (few ? quick.better(found, BestDates.tryAll(quick.search(), breaks)) : found).partition();
    // The sums let a trend's loadings shift too, and take uneven period effects as means.
    boolean approximate = model.shifts() && (model.isUneven() || !model.data().steady().isEmpty());
    for (Partition before = null; approximate && !dates.equals(before); ) {
      before = dates;
      for (int b = 0; b < breaks; b++) {
        dates = nudged(dates, b);
      }
    }
    return new Scored(dates, model.fit(dates).loss());
  }

  private Partition nudged(Partition dates, int index) {
    Trimming trimming = quick.loss().space().trimming();
    Partition held = dates.without(index);
    Partition best = dates;
    int end = Math.min(held.end(index), dates.date(index) + REACH + 1);
    for (int date = Math.max(held.start(index) + 1, dates.date(index) - REACH);
        date < end;
        date++) {
      ViewFit fit =
          trimming.allows(date) && held.hasRoomFor(date, trimming.shortest())
              ? model.fit(held.with(date))
              : null;
      if (fit != null
          && fit.isIdentified()
          && fit.loss() < model.fit(best).loss() - quick.loss().resolution()) {
        best = fit.dates();
      }
    }
    return best;
  }

  @Override
  public int within(Partition held, int regime) {
    return quick.within(held, regime);
  }
}
