package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.List;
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
    this.loss = loss;
    search = new DateSearch(loss, minLength);
  }

  /** The most breaks that leave every regime its least length. */
  int mostBreaks() {
    return Partition.mostBreaks(loss.periods(), search.minLength());
  }

  /** Earlier answers are kept. */
  Scored best(int breaks) {
    BreakRequest.requireRoom(breaks, loss.periods(), search.minLength());
    while (path.size() <= breaks) {
      int count = path.size();
      path.add(
          count < 2
              ? BestDates.tryAll(search, count)
              : count == 2 ? bestPair() : extend(path.get(count - 1)));
    }
    return path.get(breaks);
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
    Partition even = Partition.evenly(loss.periods(), held.partition().breaks() + 1);
    return search.relocate(more == null ? search.score(even) : more);
  }
}
