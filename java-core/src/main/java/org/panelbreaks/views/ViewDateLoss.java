package org.panelbreaks.views;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;

/**
 * A view's loss by dates, with its filter and weights held. Where effects shift, an added date is
 * worth what {@link ShiftingDates} says.
 */
public final class ViewDateLoss implements DateLoss {
  private final ViewFit estimate;
  private final boolean shifting;
  private final int minLength;
  private final SignFlips flips;
  private final Map<Partition, ViewFit> fits = new HashMap<>();
  private final Map<Partition, double[]> slopeFalls = new HashMap<>();
  private final Map<Partition, double[]> exactFalls = new HashMap<>();
  private final Map<Partition, DateScan.Falls> flippedFalls = new HashMap<>();

  /** Takes the filter and the weights of this fit. The flips are null if no date will be tested. */
  public ViewDateLoss(ViewFit estimate, boolean shifting, int minLength, SignFlips flips) {
    this.estimate = estimate;
    this.shifting = shifting;
    this.minLength = minLength;
    this.flips = flips;
    fits.put(estimate.dates(), estimate);
  }

  /** The fit whose filter and weights these are. */
  public ViewFit estimate() {
    return estimate;
  }

  public DateSearch search() {
    return new DateSearch(this, DateScan.shortestRegime(shifting, minLength));
  }

  private ViewFit fit(Partition dates) {
    return fits.computeIfAbsent(
        dates,
        key -> (shifting ? estimate.panel().shiftingAt(dates) : estimate.panel()).fit(dates));
  }

  @Override
  public int periods() {
    return estimate.data().periods();
  }

  @Override
  public double of(Partition dates) {
    return fit(dates).isIdentified() ? fit(dates).loss() : Double.NaN;
  }

  @Override
  public double resolution() {
    return DateScan.TIE * estimate.loss();
  }

  @Override
  public double[] additions(Partition held, int shortest) {
    double before = of(held);
    return Arrays.stream(falls(held)).map(fall -> before - fall).toArray();
  }

  /** The fall that a further break gives at each date. */
  public double[] falls(Partition held) {
    return exactFalls.computeIfAbsent(
        held,
        key -> {
          ViewFit exact = fit(held).withDummiesIfCheap();
          // A date beside others will be tested too, so one scan may as well serve both ends.
          boolean tested = exact == fit(held) && flips != null && held.breaks() > 0;
          DateScan scan =
              DateScan.of(exact, shifting, false, minLength, tested ? flips.bundles() : null);
          DateScan.Falls falls = scan.steps(tested ? flips : null);
          slopeFalls.put(held, falls.byDate());
          if (tested) {
            flippedFalls.put(held, falls);
          }
          return shifting
              ? ShiftingDates.gains(exact, falls.byDate(), scan.effectFalls())
              : falls.byDate();
        });
  }

  /** The part of those falls that the slopes give. */
  public double[] slopeFalls(Partition held) {
    falls(held);
    return slopeFalls.get(held);
  }

  /** The slopes' falls with some dates held, and their draws. */
  DateScan.Falls flipped(Partition held) {
    return flippedFalls.computeIfAbsent(
        held,
        key -> DateScan.of(fit(held), shifting, false, minLength, flips.bundles()).steps(flips));
  }

  /** The p-value of one break given the others, which allows for the search over dates. */
  public double pValue(Partition dates, int index) {
    DateScan.Falls falls = flipped(dates.without(index));
    return SignFlips.pValue(falls.byDate()[dates.date(index)], falls.drawn());
  }
}
