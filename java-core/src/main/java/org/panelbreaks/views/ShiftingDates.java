package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.data.UsableRows;

/**
 * What a date is worth where unit effects shift at it.
 *
 * <p>The units' new effects gain a random amount of the order of their number, which would drown
 * the slopes' gain. So a date is judged by its slopes, and by its effects only in two cases: where
 * they gain far more than noise would, and between a date and the next, which the slopes cannot
 * tell apart since the effects take the equation that joins them.
 */
final class ShiftingDates {
  /** Effects count beyond this multiple of what noise gains, which few volatile periods reach. */
  private static final double CLEAR_SHIFT = 3;

  /** They count only where the slopes' root gain is half the best, so no crisis draws the date. */
  private static final double PLAUSIBLE_SHARE = 0.25;

  private ShiftingDates() {}

  /** By date, from the falls that the slopes and the effects give. NaN where none may be. */
  static double[] gains(ViewFit fit, double[] slopes, double[] effects) {
    UsableRows rows = fit.columns().loss().rows();
    double own = (double) rows.units() * fit.columns().loss().series().size();
    double noise =
        fit.loss()
            * rows.units()
            * fit.data().shiftable().size()
            / Math.max(1, rows.usedRows() - own);
    double[] gains = slopes.clone();
    for (int regime = 0; regime < fit.dates().regimes(); regime++) {
      int from = fit.dates().start(regime);
      int to = fit.dates().end(regime);
      double best = Arrays.stream(slopes, from, to).filter(Double::isFinite).max().orElse(0);
      for (int t = to - 1; t > from; t--) {
        double excess = slopes[t] >= PLAUSIBLE_SHARE * best ? effects[t] - CLEAR_SHIFT * noise : 0;
        gains[t] += Math.max(0, excess);
        if (excess <= 0 && t + 1 < to && gains[t + 1] < gains[t]) {
          boolean later = slopes[t + 1] + effects[t + 1] > slopes[t] + effects[t];
          gains[t + 1] = gains[t] + (later ? 2 : -2) * DateScan.TIE * fit.loss();
        }
      }
    }
    return gains;
  }
}
