package org.panelbreaks.views;

import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;

/**
 * The test that slopes stay put between the dates held. It sums the falls in the loss over all
 * other dates, where the search for a break takes the largest. Like Nyblom's (1989) test, it has
 * its power against many small changes.
 */
public final class DriftScan {
  private DriftScan() {}

  /** From sign flips; 1 where there is no other date. */
  public static double pValue(ViewFit fit, int minLength, SignFlips flips) {
    DateScan scan = DateScan.of(fit, false, false, minLength, flips.bundles());
    double observed = 0;
    double[] drawn = new double[flips.draws()];
    for (int date = 1; date < fit.data().periods(); date++) {
      double[][] scores = scan.scores(0, date);
      for (int j = 0; scores != null && j < scores.length; j++) {
        double[] flipped = flips.flipped(scores[j]);
        Lanes.addProduct(drawn, flipped, flipped, drawn.length);
        observed += Math.pow(DateScan.total(scores[j]), 2);
      }
    }
    return SignFlips.pValue(observed, drawn);
  }
}
