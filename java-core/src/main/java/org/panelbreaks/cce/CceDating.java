package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;

/**
 * Finds the dates that minimise the sum of the units' own sums of squares. One date and two are
 * exact. The loss is not a sum over regimes, so each further date is added where it gains most, and
 * then all are moved in turn until none moves. Ties go to the earliest date.
 */
final class CceDating {
  private static final int MOST_SWEEPS = 20;
  private static final int PAIRS_AT_ONCE = 1 << 16;
  private static final int LEAST_STRIP = 16;

  /** Gains that differ by less than this share of the loss are tied, whatever the rounding. */
  private static final double TIE = 1e-12;

  private final CceSample sample;
  private final SlopeLayout slopes;
  private final boolean instrumented;
  private final int minLength;
  private final Run run;
  private final int periods;
  private final List<Solution> path = new ArrayList<>();
  private Profile ofFirstBreak;

  /** Dates with their sum of squares. */
  record Solution(Partition regimes, double ssr) {}

  /**
   * What a further break would gain at each date.
   *
   * @param ssr the sum of squares at the dates held
   * @param blocks the gains of each block of units, by date
   * @param weightedGains the sum of the units' gains times their error variances, by date
   */
  record Profile(double ssr, double[] gains, List<double[]> blocks, double[] weightedGains) {
    double loss(int date) {
      return Math.max(0, ssr - gains[date]);
    }
  }

  /** With {@code instrumented}, each regressor is replaced by its whole-sample first-stage fit. */
  CceDating(CceSample sample, SlopeLayout slopes, boolean instrumented, int minLength, Run run) {
    this.sample = sample;
    this.slopes = slopes;
    this.instrumented = instrumented;
    this.minLength = minLength;
    this.run = run;
    periods = sample.periodCount();
  }

  /** The most breaks that leave every regime its least length. */
  int mostBreaks() {
    return Math.max(0, periods / minLength - 1);
  }

  /** The best dates for this many breaks. Earlier answers are kept. */
  Solution best(int breaks) {
    if (breaks > mostBreaks()) {
      throw new PanelException(
          "With regimes of at least "
              + Note.count(minLength, "period")
              + ", the "
              + periods
              + " usable periods have room for "
              + Note.count(mostBreaks(), "break")
              + ", not "
              + breaks
              + ". Lower `n_breaks` or `min_length`.");
    }
    while (path.size() <= breaks) {
      Partition none = Partition.of(periods);
      path.add(
          switch (path.size()) {
            case 0 -> at(none);
            case 1 -> extend(none);
            case 2 -> bestPair();
            default -> settle(extend(path.get(path.size() - 1).regimes()));
          });
    }
    return path.get(breaks);
  }

  Solution at(Partition regimes) {
    return new Solution(regimes, profile(regimes).ssr());
  }

  /** The first date that a break may take in this regime of those held. */
  int firstDate(Partition held, int regime) {
    return held.start(regime) + minLength;
  }

  int lastDate(Partition held, int regime) {
    return held.end(regime) - minLength;
  }

  /** One pass over the units gives the gain at every date. */
  Profile profile(Partition held) {
    if (held.breaks() == 0 && ofFirstBreak != null) {
      return ofFirstBreak;
    }
    List<double[]> blocks =
        UnitBlocks.byBlock(
            run,
            sample.unitCount(),
            2 * periods + 1,
            (unit, sums) -> {
              UnitGains gains = gains(unit, held, false);
              int df = Math.max(1, gains.df() - slopes.breaking().length);
              for (int date = 1; date < periods; date++) {
                double gain = gains.gain(date);
                sums[date] += gain;
                sums[periods + date] += gain * (gains.ssr() - gain) / df;
              }
              sums[2 * periods] += gains.ssr();
            });
    double[] total = UnitBlocks.total(blocks);
    Profile profile =
        new Profile(
            total[2 * periods],
            Arrays.copyOf(total, periods),
            blocks,
            Arrays.copyOfRange(total, periods, 2 * periods));
    if (held.breaks() == 0) {
      ofFirstBreak = profile;
    }
    return profile;
  }

  private UnitGains gains(int unit, Partition held, boolean forPairs) {
    UnitSeries series = sample.series(unit);
    return new UnitGains(instrumented ? series.instrumented() : series, slopes, held, forPairs);
  }

  /** Adds the best date. Where those held leave no room for one, starts from even regimes. */
  private Solution extend(Partition held) {
    Profile profile = profile(held);
    int best = -1;
    for (int regime = 0; regime < held.regimes(); regime++) {
      best = bestDate(profile, held, regime, best);
    }
    if (best >= 0) {
      return new Solution(held.with(best), profile.loss(best));
    }
    long count = held.regimes() + 1;
    int[] even =
        IntStream.range(1, (int) count).map(r -> (int) (r * (long) periods / count)).toArray();
    return at(Partition.of(periods, even));
  }

  /** The regime's best date, unless none beats {@code incumbent}, which may be -1. */
  private int bestDate(Profile profile, Partition held, int regime, int incumbent) {
    int best = incumbent;
    for (int date = firstDate(held, regime); date <= lastDate(held, regime); date++) {
      if (best < 0 || profile.gains()[date] > profile.gains()[best] + TIE * profile.ssr()) {
        best = date;
      }
    }
    return best;
  }

  /** Takes out each date in turn and puts it back where it gains most, until none moves. */
  private Solution settle(Solution start) {
    Solution current = start;
    int breaks = start.regimes().breaks();
    int unmoved = 0;
    for (int turn = 0; unmoved < breaks && turn < MOST_SWEEPS * breaks; turn++) {
      int date = current.regimes().date(turn % breaks);
      Partition held = current.regimes().without(turn % breaks);
      Profile profile = profile(held);
      int best = date;
      for (int regime = 0; regime < held.regimes(); regime++) {
        best = bestDate(profile, held, regime, best);
      }
      unmoved = best == date ? unmoved + 1 : 0;
      current = new Solution(held.with(best), profile.loss(best));
    }
    return current;
  }

  /** Tries every pair, a strip of first dates at a time so that memory stays linear in T. */
  private Solution bestPair() {
    double sumsPerDate =
        slopes.breaking().length * (2.0 * slopes.regressors() + sample.controls().length + 1);
    Limits.requireMemory(
        8.0 * periods * sumsPerDate * run.threads(),
        "Searching "
            + periods
            + " periods for two breaks in "
            + slopes.breaking().length
            + " slopes",
        "Name fewer regressors in `breaking`, or use fewer `threads`.");
    Partition none = Partition.of(periods);
    double ssr = profile(none).ssr();
    int lastFirst = periods - 2 * minLength;
    int strip = Math.max(LEAST_STRIP, PAIRS_AT_ONCE / periods);
    int[] best = null;
    double bestGain = 0;
    for (int from = minLength; from <= lastFirst; from += strip) {
      int to = Math.min(from + strip, lastFirst + 1);
      double[] gains = pairGains(from, to);
      int place = 0;
      for (int first = from; first < to; first++) {
        for (int second = first + minLength; second <= periods - minLength; second++, place++) {
          if (best == null || gains[place] > bestGain + TIE * ssr) {
            best = new int[] {first, second};
            bestGain = gains[place];
          }
        }
      }
    }
    return new Solution(Partition.of(periods, best), Math.max(0, ssr - bestGain));
  }

  private double[] pairGains(int from, int to) {
    int pairs = IntStream.range(from, to).map(first -> periods - 2 * minLength - first + 1).sum();
    return UnitBlocks.sum(
        run,
        sample.unitCount(),
        pairs,
        (unit, sums) -> {
          UnitGains gains = gains(unit, Partition.of(periods), true);
          int place = 0;
          for (int first = from; first < to; first++) {
            for (int second = first + minLength; second <= periods - minLength; second++) {
              sums[place++] += gains.gain(first, second);
            }
          }
        });
  }
}
