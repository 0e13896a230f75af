package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.RegimeCost;
import org.panelbreaks.search.Scored;
import org.panelbreaks.search.Segmentation;

/**
 * The dates with the least sum of squares. Where regimes share no coefficient, the dynamic
 * programme is exact. Otherwise it runs with the shared ones held, as in Bai and Perron (2003), and
 * alternates with exact moves of single dates until neither lowers the sum.
 */
record LeastSquaresDates(SquaresLoss loss, Run run) implements DateFinder {

  DateSearch search() {
    return new DateSearch(loss, loss.space().trimming().shortest());
  }

  @Override
  public List<Scored> best(int mostBreaks) {
    DateSearch search = search();
    List<Scored> best = new ArrayList<>(List.of(search.score(search.none())));
    boolean exact = loss.byRegime() != null;
    Segmentation first = mostBreaks > 1 ? cut(search.none(), mostBreaks) : null;
    for (int breaks = 1; breaks <= mostBreaks; breaks++) {
      Scored found =
          exact && breaks > 1
              ? first.best(breaks)
              : search.bestAddition(best.get(breaks - 1).partition());
      if (!exact && breaks > 1) {
        found = iterate(better(moved(found), moved(first.best(breaks))));
      }
      if (found == null) {
        break;
      }
      best.add(found);
    }
    return best;
  }

  private Segmentation cut(Partition held, int mostBreaks) {
    RegimeCost cost = loss.holding(loss.at(held), held);
    return Segmentation.of(cost, loss.periods(), mostBreaks, search().minLength(), run);
  }

  private Scored iterate(Scored start) {
    Scored best = start;
    for (Scored before = null; best != before; ) {
      before = best;
      int breaks = best.partition().breaks();
      best = better(best, moved(cut(best.partition(), breaks).best(breaks)));
    }
    return best;
  }

  private Scored moved(Scored start) {
    return start == null || Double.isNaN(loss.of(start.partition()))
        ? null
        : search().relocate(start);
  }

  /** The second only if it is truly better. Either may be null. */
  Scored better(Scored first, Scored second) {
    return first == null || (second != null && second.loss() < first.loss() - loss.resolution())
        ? second
        : first;
  }

  @Override
  public int within(Partition held, int regime) {
    return search()
        .least(
            loss.additions(held, search().minLength()), held.start(regime) + 1, held.end(regime));
  }
}
