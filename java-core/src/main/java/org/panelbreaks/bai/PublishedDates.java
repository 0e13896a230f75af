package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.RegimeCost;
import org.panelbreaks.search.Scored;
import org.panelbreaks.search.Segmentation;

/**
 * The dates as xtbreak finds them. A regime drops its dependent regressors. Slopes that do not
 * break are estimated once, at the dates where they break too, and the search is not repeated.
 */
final class PublishedDates implements DateFinder {
  /** A regime may be a single period, so a regressor is dropped only at the sums' own rounding. */
  private static final double OF_FLOORS = 1e-4;

  private final SquaresLoss loss;
  private final DateSpace space;
  private final Run run;
  private final int breaking;
  private final int regressors;
  private final double[] floors;

  PublishedDates(SquaresLoss loss, Run run) {
    this.loss = loss;
    this.run = run;
    space = loss.space();
    breaking = space.roles().breaking();
    regressors = space.roles().regressors();
    floors = Arrays.stream(space.floors()).map(floor -> OF_FLOORS * floor).toArray();
  }

  @Override
  public List<Scored> best(int mostBreaks) {
    int shortest = space.trimming().shortest();
    Segmentation free = cut(regressors, null, 0, space.periods(), mostBreaks, shortest);
    List<Scored> best = new ArrayList<>();
    for (int breaks = 0; breaks <= mostBreaks && free.best(breaks) != null; breaks++) {
      Partition dates = partial(free.best(breaks).partition(), 0, space.periods(), shortest);
      best.add(
          new Scored(
              dates, breaking == regressors ? free.best(breaks).loss() : loss.at(dates).ssr()));
    }
    return best;
  }

  /** The trimming applies to the regime's own length. */
  @Override
  public int within(Partition held, int regime) {
    int from = held.start(regime);
    int to = held.end(regime);
    int shortest = space.trimming().shortestIn(to - from);
    Scored free = shortest == 0 ? null : cut(regressors, null, from, to, 1, shortest).best(1);
    return free == null ? -1 : partial(free.partition(), from, to, shortest).date(0);
  }

  private Segmentation cut(
      int free, double[] slopes, int from, int to, int mostBreaks, int shortest) {
    RegimeCost cost = loss.cost(free, slopes, new double[space.periods() + 1][free], floors, true);
    return Segmentation.within(cost, space.periods(), from, to, mostBreaks, shortest, run);
  }

  /** From the dates at which everything breaks, to those of the model. */
  private Partition partial(Partition free, int from, int to, int shortest) {
    if (breaking == regressors || free.breaks() == 0) {
      return free;
    }
    int steady = regressors - breaking;
    double[] curvature = new double[steady * steady];
    double[] scores = new double[steady];
    for (int r = 0; r < free.regimes(); r++) {
      int start = Math.max(from, free.start(r));
      int end = Math.min(to, free.end(r));
      double[] products = new double[regressors * regressors];
      double[] moments = new double[regressors];
      Arrays.setAll(products, e -> space.sums().own(start, end, e / regressors, e % regressors));
      Arrays.setAll(moments, f -> loss.score(start, end, f));
      double[] slopes = Cholesky.above(products, regressors, floors).solve(moments);
      for (int f = breaking; f < regressors; f++) {
        double[] row = Arrays.copyOfRange(products, f * regressors, (f + 1) * regressors);
        scores[f - breaking] += moments[f] - Lanes.dot(row, slopes, breaking);
        for (int g = 0; g < steady; g++) {
          curvature[(f - breaking) * steady + g] += row[breaking + g];
        }
      }
    }
    double[] held = new double[regressors];
    System.arraycopy(new Cholesky(curvature, steady).solve(scores), 0, held, breaking, steady);
    return cut(breaking, held, from, to, free.breaks(), shortest).best(free.breaks()).partition();
  }
}
