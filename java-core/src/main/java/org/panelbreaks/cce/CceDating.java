package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/**
 * The best dates for each number of breaks. One date is exact, and so are two unless the panel is
 * very long. The loss is not a sum over regimes, so each further date is added where it gains most,
 * and then all are moved in turn.
 */
final class CceDating {
  /** A round figure: half a million pairs, or up to a tenth of a second for each unit. */
  private static final int MOST_PAIRED_DATES = 1000;

  private final CceLoss loss;
  private final DateSearch search;
  private final List<Scored> path = new ArrayList<>();

  CceDating(CceLoss loss, int minLength) {
    this(loss, minLength, Partition.of(loss.periods()));
  }

  /** Searches beside some breaks that are known. */
  CceDating(CceLoss loss, int minLength, Partition kept) {
    this.loss = loss;
    search = new DateSearch(loss, minLength, kept);
  }

  /** The most breaks that leave every regime its least length. */
  int mostBreaks() {
    Partition kept = search.kept();
    return kept.breaks()
        + IntStream.range(0, kept.regimes())
            .map(regime -> Partition.mostBreaks(kept.length(regime), search.minLength()))
            .sum();
  }

  /** Earlier answers are kept. */
  Scored best(int breaks) {
    int kept = search.kept().breaks();
    if (kept == 0) {
      BreakRequest.requireRoom(breaks, loss.periods(), search.minLength());
    } else if (breaks > mostBreaks()) {
      throw new PanelException(
          "Too few periods for `n_breaks` = %s: beside `keep_dates`, regimes of at least %s periods leave room for %s in all. Lower `n_breaks` or `min_length`."
              .formatted(breaks, search.minLength(), mostBreaks()));
    }
    while (path.size() <= breaks - kept) {
      int count = path.size();
      path.add(
          count < 2
              ? BestDates.tryAll(search, kept + count)
              : count == 2 && kept == 0 ? bestPair() : extend(path.get(count - 1)));
    }
    return path.get(breaks - kept);
  }

  /** A very long panel's pairs are tried on a grid, and the best is then moved off it. */
  private Scored bestPair() {
    int stride = (loss.periods() - 1) / MOST_PAIRED_DATES + 1;
    PairLoss pairs = new PairLoss(loss, stride);
    Scored onGrid =
        BestDates.tryAll(new DateSearch(pairs, (search.minLength() - 1) / stride + 1), 2);
    if (stride == 1) {
      return onGrid;
    }
    Scored extended = extend(path.get(1));
    Scored moved =
        onGrid == null
            ? extended
            : search.relocate(new Scored(pairs.inPeriods(onGrid.partition()), onGrid.loss()));
    return extended.loss() < moved.loss() - loss.resolution() ? extended : moved;
  }

  /** Where the dates held leave no room for another, it starts from even regimes. */
  private Scored extend(Scored held) {
    Scored more = search.bestAddition(held.partition());
    Partition even = evenly(held.partition().breaks() + 1);
    return search.relocate(more == null ? search.score(even) : more);
  }

  /** With kept breaks, the others are packed as closely as is allowed, which always finds room. */
  private Partition evenly(int breaks) {
    Partition dates = search.kept();
    if (dates.breaks() == 0) {
      return Partition.evenly(loss.periods(), breaks);
    }
    for (int date = 1; dates.breaks() < breaks; date++) {
      dates = dates.hasRoomFor(date, search.minLength()) ? dates.with(date) : dates;
    }
    return dates;
  }
}
