package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.search.Partition;

/**
 * Tests whether any unit's slopes change inside a regime. At each cut the units' own p-values P,
 * from {@link UnitChows}, are combined as -2 sum ln P, which is chi-squared with two degrees of
 * freedom per unit. The smallest p-value is multiplied by the number of cuts.
 *
 * <p>Units of one cluster are not independent. There the sum must also exceed its mean by a t test
 * on the clusters' sums, and the larger p-value counts.
 */
final class StabilityTest {
  /** A side's rows beyond its coefficients. With 4, a 5% test of four slopes rejected 22%. */
  static final int SPARE_PERIODS = 8;

  // With clusters, each cut has the sums of S, D, S S, S D and D D, for a cluster's statistic S and
  // degrees of freedom D, and then the number of clusters.
  private static final int CLUSTER_SUMS = 6;

  private static final Result NONE = new Result(Double.NaN, Double.NaN, Double.NaN, 1);

  private final CceSample sample;
  private final SlopeLayout slopes;
  private final int margin;

  /** One break's test is often the test of no break over again. */
  private final Map<Question, Result> known = new HashMap<>();

  private record Question(Partition held, List<Integer> cuts) {}

  /** NaN where no unit could be tested at any cut. The inflation is the {@link ErrorModel}'s. */
  record Result(double statistic, double df, double pValue, double inflation) {
    boolean exists() {
      return !Double.isNaN(pValue);
    }
  }

  /** The search keeps {@code margin} filtered periods on each side of a cut. */
  StabilityTest(CceSample sample, SlopeLayout slopes, int margin) {
    this.sample = sample;
    this.slopes = slopes;
    this.margin = margin;
  }

  /** The shortest side on which the test keeps its level. */
  static int leastSide(CceSample sample) {
    return sample.controlCount() + sample.model().regressors().size() + SPARE_PERIODS;
  }

  Result ofNoBreak() {
    return ofAnotherBreak(Partition.of(sample.periodCount()));
  }

  /** Searches every regime. */
  Result ofAnotherBreak(Partition held) {
    return at(
        held,
        IntStream.range(0, held.regimes())
            .flatMap(r -> IntStream.rangeClosed(held.start(r) + 1 + margin, held.end(r) - margin))
            .toArray());
  }

  /** Tests one break given the others: over the dates between them, or at its own alone. */
  Result ofBreak(Partition regimes, int index, boolean searched) {
    int date = regimes.date(index);
    if (Math.min(regimes.length(index), regimes.length(index + 1)) < leastSide(sample)) {
      return NONE;
    }
    int first = searched ? Math.min(date, regimes.start(index) + 1 + margin) : date;
    int last = searched ? Math.max(date, regimes.end(index + 1) - margin) : date;
    return at(regimes.without(index), IntStream.rangeClosed(first, last).toArray());
  }

  private Result at(Partition held, int[] cuts) {
    if (cuts.length == 0) {
      return NONE;
    }
    return known.computeIfAbsent(
        new Question(held, IntStream.of(cuts).boxed().toList()),
        question -> {
          ErrorModel errors = ErrorModel.estimate(sample, slopes, held);
          return strongest(scan(errors, cuts), cuts.length, errors.inflation());
        });
  }

  /** For each cut in turn, the statistic, its degrees of freedom and any sums by cluster. */
  private double[] scan(ErrorModel errors, int[] cuts) {
    long tests = (long) sample.unitCount() * cuts.length;
    boolean clustered = sample.isClustered();
    return sample.sum(
        units -> {
          double[] sums = new double[2 * cuts.length];
          double[] ofClusters = new double[clustered ? CLUSTER_SUMS * cuts.length : 0];
          UnitChows chows = new UnitChows(errors, tests);
          CceSample.byCluster(
              units,
              unit -> {
                for (int r = 0; r < errors.regimes().regimes(); r++) {
                  add(errors, unit, r, cuts, chows, sums);
                }
              },
              () -> {
                if (clustered) {
                  chows.flush(sums);
                  closeCluster(sums, ofClusters);
                }
              });
          chows.flush(sums);
          return clustered ? ofClusters : sums;
        });
  }

  private static void closeCluster(double[] own, double[] totals) {
    for (int c = 0; 2 * c < own.length; c++) {
      double s = own[2 * c];
      double d = own[2 * c + 1];
      double[] terms = {s, d, s * s, s * d, d * d, d > 0 ? 1 : 0};
      for (int k = 0; k < CLUSTER_SUMS; k++) {
        totals[CLUSTER_SUMS * c + k] += terms[k];
      }
    }
    Arrays.fill(own, 0);
  }

  /** One cut's p-value, from its sums. */
  private static double pValue(double[] sums) {
    double ofUnits = Tails.chiSquared(sums[0], sums[1]);
    if (sums.length < CLUSTER_SUMS) {
      return ofUnits;
    }
    double df = sums[CLUSTER_SUMS - 1] - 1;
    double ratio = sums[0] / sums[1];
    double spread = Math.max(0, sums[2] - 2 * ratio * sums[3] + ratio * ratio * sums[4]);
    double t = (sums[0] - sums[1]) / Math.sqrt(spread * (df + 1) / df);
    double tail = df > 0 ? Tails.twoSided(t, df) / 2 : Double.NaN;
    return Math.max(ofUnits, t > 0 ? tail : 1 - tail);
  }

  /** Adds a unit's tests at the cuts that fall among its rows in one regime. */
  private static void add(
      ErrorModel errors, UnitSeries unit, int regime, int[] cuts, UnitChows chows, double[] sums) {
    int rows = unit.rowsIn(errors.regimes(), regime);
    if (rows > 2 * SPARE_PERIODS) {
      int first = unit.firstRow(errors.regimes().start(regime));
      int from = UnitSeries.placeOf(cuts, unit.time()[first] + 1);
      int to = UnitSeries.placeOf(cuts, unit.time()[first + rows - 1] + 1);
      if (from < to) {
        chows.add(errors.regress(unit, regime), cuts, from, to, sums);
      }
    }
  }

  private static Result strongest(double[] sums, int cuts, double inflation) {
    Result best = NONE;
    int tested = 0;
    int size = sums.length / cuts;
    for (int c = 0; c < sums.length; c += size) {
      double pValue = pValue(Arrays.copyOfRange(sums, c, c + size));
      Result result = new Result(sums[c], sums[c + 1], pValue, inflation);
      if (result.exists()) {
        tested++;
        boolean tied = result.pValue() == best.pValue();
        if (tied ? result.statistic() > best.statistic() : !(result.pValue() > best.pValue())) {
          best = result;
        }
      }
    }
    return new Result(best.statistic(), best.df(), Math.min(1, tested * best.pValue()), inflation);
  }
}
