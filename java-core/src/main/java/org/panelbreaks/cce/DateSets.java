package org.panelbreaks.cce;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.panelbreaks.inference.DateSet;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/**
 * A confidence set for one date, with the other dates held. It spans two sets. Resampling the units
 * sees the noise from fitting each one's slopes, which matters in a wide panel. The likelihood
 * ratio needs no second unit, and so serves a narrow one.
 */
final class DateSets {
  /** A convention for resampling: 25 draws fall outside a 95% set. */
  private static final int DRAWS = 499;

  private DateSets() {}

  /**
   * The set for a break at {@code date}, which might have been from {@code first} to {@code last}.
   */
  static DateSet of(
      CceLoss.Profile profile, int date, int first, int last, double level, Rng rng, Run run) {
    double[] gains = profile.gains;
    // Units weigh in by their share of the break, not equally.
    double variance = profile.weightedGains[date] / gains[date];
    double[] ratios = new double[last - first + 1];
    for (int k = 0; k < ratios.length; k++) {
      double rise = gains[date] - gains[first + k];
      ratios[k] = rise > 0 ? rise / Math.max(variance, 0) : 0;
    }
    DateSet byRatio = DateSet.ofRatios(ratios, date - first, level);
    List<double[]> bundles = Stream.of(profile.bundles).filter(Objects::nonNull).toList();
    DateSet byDraws = DateSet.ofDraws(draws(bundles, first, last, rng, run), date - first, level);
    return new DateSet(
        first + Math.min(byRatio.low(), byDraws.low()),
        first + Math.max(byRatio.high(), byDraws.high()));
  }

  /** How often each date is the best when bundles of units are drawn with replacement. */
  private static double[] draws(List<double[]> bundles, int first, int last, Rng rng, Run run) {
    // Each draw takes a lane.
    double[][] times = new double[bundles.size()][DRAWS];
    for (int draw = 0; draw < DRAWS; draw++) {
      for (int pick = 0; pick < bundles.size(); pick++) {
        times[rng.below(bundles.size())][draw]++;
      }
    }
    double[] gains = new double[DRAWS];
    double[] most = new double[DRAWS];
    int[] best = new int[DRAWS];
    for (int date = first; date <= last; date++) {
      run.checkCancelled();
      Lanes.clear(gains, DRAWS);
      for (int bundle = 0; bundle < times.length; bundle++) {
        Lanes.add(gains, bundles.get(bundle)[date], times[bundle], DRAWS);
      }
      for (int draw = 0; draw < DRAWS; draw++) {
        if (date == first || gains[draw] > most[draw] * (1 + Basis.TOLERANCE)) {
          most[draw] = gains[draw];
          best[draw] = date;
        }
      }
    }
    double[] wins = new double[last - first + 1];
    for (int date : best) {
      wins[date - first]++;
    }
    return wins;
  }
}
