package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.DateLoss;
import org.panelbreaks.search.Partition;

/** The sum of the units' own sums of squares. One pass gives it for a further break at any date. */
final class CceLoss implements DateLoss {
  /** Losses that differ by less than this share are tied: a long sum has about 13 true digits. */
  private static final double TIE = 1e-12;

  /**
   * Date sets resample this many bundles of whole clusters, or the clusters where they are fewer.
   * The spread of 128 sums is known to 6%, and the draws' cost does not grow with the panel.
   */
  private static final int BUNDLES = 128;

  private final CceSample sample;
  private final GainModel model;
  private final int periods;
  private Profile ofFirstBreak;

  /** With {@code instrumented}, each regressor is replaced by its whole-sample first-stage fit. */
  record GainModel(SlopeLayout slopes, boolean instrumented) implements Serializable {
    UnitGains of(UnitSeries unit, Partition held, int stride) {
      return new UnitGains(instrumented ? unit.instrumented() : unit, slopes, held, stride);
    }
  }

  /** What a further break would gain at each date. */
  static final class Profile implements Serializable {
    private static final long serialVersionUID = 1;

    /** By bundle and date; null for a bundle with no unit. */
    final double[][] bundles = new double[BUNDLES][];

    final double[] gains;

    /** The sum of the units' gains times their error variances. */
    final double[] weightedGains;

    /** The sum of squares at the dates held. */
    double ssr;

    private Profile(int periods) {
      gains = new double[periods];
      weightedGains = new double[periods];
    }

    double loss(int date) {
      return Math.max(0, ssr - gains[date]);
    }

    private void add(int[] time, UnitGains unit, int bundle) {
      double[] own = bundle(bundle);
      for (int row = 1; row < time.length; row++) {
        double gain = unit.gain(row);
        for (int date = time[row - 1] + 1; date <= time[row]; date++) {
          own[date] += gain;
          gains[date] += gain;
          weightedGains[date] += gain * (unit.ssr() - gain) / unit.dfAfterBreak();
        }
      }
      ssr += unit.ssr();
    }

    private double[] bundle(int index) {
      bundles[index] = bundles[index] == null ? new double[gains.length] : bundles[index];
      return bundles[index];
    }

    private Profile combine(Profile other) {
      for (int b = 0; b < BUNDLES; b++) {
        if (other.bundles[b] != null) {
          Lanes.add(bundle(b), 1, other.bundles[b], gains.length);
        }
      }
      Lanes.add(gains, 1, other.gains, gains.length);
      Lanes.add(weightedGains, 1, other.weightedGains, gains.length);
      ssr += other.ssr;
      return this;
    }
  }

  CceLoss(CceSample sample, SlopeLayout slopes, boolean instrumented) {
    this.sample = sample;
    model = new GainModel(slopes, instrumented);
    periods = sample.periodCount();
  }

  @Override
  public int periods() {
    return periods;
  }

  @Override
  public double of(Partition dates) {
    return profile(dates).ssr;
  }

  @Override
  public double resolution() {
    return TIE * (ofFirstBreak == null ? profile(Partition.of(periods)) : ofFirstBreak).ssr;
  }

  @Override
  public double[] additions(Partition held, int minLength) {
    Profile profile = profile(held);
    double[] losses = new double[periods];
    Arrays.setAll(losses, t -> held.hasRoomFor(t, minLength) ? profile.loss(t) : Double.NaN);
    return losses;
  }

  Profile profile(Partition held) {
    if (held.breaks() == 0 && ofFirstBreak != null) {
      return ofFirstBreak;
    }
    GainModel own = model;
    long units = sample.model().unitCount();
    boolean clustered = sample.model().hasClusters();
    Profile profile =
        sample.reduce(
            some -> {
              Profile sums = new Profile(held.periods());
              for (UnitSeries unit : some) {
                long bundle =
                    clustered
                        ? unit.cluster() % BUNDLES
                        : ((unit.unit() + 1L) * BUNDLES - 1) / units;
                sums.add(unit.time(), own.of(unit, held, 0), (int) bundle);
              }
              return sums;
            },
            Profile::combine);
    ofFirstBreak = held.breaks() == 0 ? profile : ofFirstBreak;
    return profile;
  }

  GainModel model() {
    return model;
  }

  CceSample sample() {
    return sample;
  }
}
