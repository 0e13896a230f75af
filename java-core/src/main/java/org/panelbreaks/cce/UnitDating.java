package org.panelbreaks.cce;

import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.search.Partition;

/**
 * Dates common breaks by each unit's own least-squares regression, for estimators that need no
 * more. Every regressor breaks; a unit's intercept and its loadings on the averages do not. The
 * panel's instruments and weights play no part, nor does a unit too short for its regression.
 *
 * <p>Dates are the panel's periods. An instance keeps its answers, and serves one thread at a time.
 */
public final class UnitDating {
  private final CceSample sample;
  private final CceDating search;

  /** Rising dates, each the first period of a regime, with the units' total sum of squares. */
  public record Dates(int[] dates, double ssr) {}

  /** The total sum of squares with one break at each date that it may take. */
  public record Profile(int[] dates, double[] ssr) {}

  private UnitDating(CceSample sample, CceDating search) {
    this.sample = sample;
    this.search = search;
  }

  /**
   * Prepares the search.
   *
   * @param averages whether to project on cross-section averages
   * @param intercepts whether each unit has a constant
   * @param minLength the shortest regime, in periods that have usable rows; at least 1
   */
  public static UnitDating of(
      Panel panel, boolean averages, boolean intercepts, int minLength, Run run) {
    CceSample sample =
        new CceSample(panel.withModel(panel.regressors(), List.of(), intercepts), averages);
    SlopeLayout slopes = SlopeLayout.allBreaking(panel.regressors().size());
    return new UnitDating(sample, new CceDating(sample, slopes, false, minLength, run));
  }

  /** The most breaks that leave every regime its least length. */
  public int mostBreaks() {
    return search.mostBreaks();
  }

  /** The best dates for this many breaks, none included. It finds those for fewer on the way. */
  public Dates best(int breaks) {
    CceDating.Solution best = search.best(breaks);
    return new Dates(sample.panelPeriods(best.regimes().dates()), best.ssr());
  }

  /** The total sum of squares at these dates. */
  public double ssr(int[] dates) {
    return search.at(sample.regimesAt(dates)).ssr();
  }

  /** Moves the break with this index, from 0, between its neighbours. */
  public Profile profile(int[] dates, int index) {
    Partition held = sample.regimesAt(dates).without(index);
    CceDating.Profile profile = search.profile(held);
    int[] tried =
        IntStream.rangeClosed(search.firstDate(held, index), search.lastDate(held, index))
            .toArray();
    return new Profile(
        sample.panelPeriods(tried), IntStream.of(tried).mapToDouble(profile::loss).toArray());
  }
}
