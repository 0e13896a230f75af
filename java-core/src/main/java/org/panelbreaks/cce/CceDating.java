package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.search.BestDates;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/**
 * The best dates for each number of breaks. One date and two are exact. The loss is not a sum over
 * regimes, so each further date is added where it gains most, and then all are moved in turn.
 */
final class CceDating {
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
      path.add(count <= 2 ? BestDates.tryAll(search, count) : extend(path.get(count - 1)));
    }
    return path.get(breaks);
  }

  /** Where the dates held leave no room for another, it starts from even regimes. */
  private Scored extend(Scored held) {
    Scored more = search.bestAddition(held.partition());
    Partition even = Partition.evenly(loss.periods(), held.partition().breaks() + 1);
    return search.relocate(more == null ? search.score(even) : more);
  }
}
