package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;

/**
 * The test that slopes stay put between the dates held. It sums the falls in the loss over all
 * other dates, where the search for a break takes the largest. Like Nyblom's (1989) test, it has
 * its power against many small changes.
 */
public final class DriftScan {
  /** About a millisecond's flips, which is worth handing to a thread. */
  private static final int DATES_PER_TASK = 32;

  private DriftScan() {}

  /** From sign flips; 1 where there is no other date. */
  public static double pValue(ViewFit fit, int minLength, SignFlips flips) {
    DateScan scan = DateScan.of(fit, false, false, minLength, flips.bundles());
    int draws = flips.draws();
    // The data's sum comes after the draws'.
    double[] sums =
        fit.panel()
            .run()
            .sum(
                fit.data().periods(),
                DATES_PER_TASK,
                draws + 1,
                (first, count, into) -> {
                  for (int date = first; date < first + count; date++) {
                    add(scan.scores(0, date), flips, into);
                  }
                });
    return SignFlips.pValue(sums[draws], Arrays.copyOf(sums, draws));
  }

  private static void add(double[][] scores, SignFlips flips, double[] sums) {
    double[][] flipped = scores == null ? new double[0][] : flips.flipped(scores);
    for (int j = 0; j < flipped.length; j++) {
      Lanes.addProduct(sums, flipped[j], flipped[j], flips.draws());
      sums[flips.draws()] += Math.pow(DateScan.total(scores[j]), 2);
    }
  }
}
