package org.panelbreaks.inference;

import java.util.Arrays;
import org.panelbreaks.numerics.Tails;

/** A run of periods, ends included, that holds a break's date with a stated confidence. */
public record DateSet(int low, int high) {
  /**
   * The shortest run around the estimate that holds this share of the draws.
   *
   * @param draws how often, or with what weight, each period came out as the date
   */
  public static DateSet ofDraws(double[] draws, int estimate, double level) {
    double needed = level * Arrays.stream(draws).sum();
    DateSet best = new DateSet(0, draws.length - 1);
    double before = 0;
    for (int low = estimate; low >= 0; low--) {
      before += draws[low];
      double held = before;
      int high = estimate;
      while (held < needed && high + 1 < draws.length) {
        held += draws[++high];
      }
      if (held >= needed && high - low < best.high - best.low) {
        best = new DateSet(low, high);
      }
    }
    return best;
  }

  /**
   * The run that spans every date which a likelihood-ratio test does not reject.
   *
   * <p>Away from the true date the loss is a random walk with upward drift. Its dip below the loss
   * at the true date, in units of the score's variance, stays under -2 ln(1 - sqrt(level)) with at
   * least that probability.
   *
   * @param ratios each period's loss less the estimate's, in those units; NaN where not allowed
   */
  public static DateSet ofRatios(double[] ratios, int estimate, double level) {
    double critical = critical(level);
    int low = estimate;
    int high = estimate;
    for (int date = 0; date < ratios.length; date++) {
      if (ratios[date] <= critical) {
        low = Math.min(low, date);
        high = Math.max(high, date);
      }
    }
    return new DateSet(low, high);
  }

  /**
   * What turns a profile of the loss into likelihood ratios, whatever the errors' correlation. A
   * break's gain over its robust Wald statistic is the score's variance in the loss's units.
   */
  public static double scale(double gain, Wald test, double level) {
    double fewClusters =
        Tails.critical(level, test.df()) / Tails.critical(level, Double.POSITIVE_INFINITY);
    return gain / test.statistic() * fewClusters * fewClusters;
  }

  /** The largest likelihood ratio of a date in the set. */
  public static double critical(double level) {
    return -2 * StrictMath.log(1 - Math.sqrt(level));
  }
}
