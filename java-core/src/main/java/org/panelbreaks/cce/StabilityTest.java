package org.panelbreaks.cce;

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
 */
final class StabilityTest {
  /** A side's rows beyond its coefficients. With 4, a 5% test of four slopes rejected 22%. */
  static final int SPARE_PERIODS = 8;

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
          return strongest(scan(errors, cuts), errors.inflation());
        });
  }

  /** For each cut in turn, the statistic and its degrees of freedom. */
  private double[] scan(ErrorModel errors, int[] cuts) {
    long tests = (long) sample.unitCount() * cuts.length;
    return sample.sum(
        units -> {
          double[] sums = new double[2 * cuts.length];
          UnitChows chows = new UnitChows(errors, tests);
          for (UnitSeries unit : units) {
            for (int r = 0; r < errors.regimes().regimes(); r++) {
              add(errors, unit, r, cuts, chows, sums);
            }
          }
          chows.flush(sums);
          return sums;
        });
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

  private static Result strongest(double[] sums, double inflation) {
    Result best = NONE;
    int tested = 0;
    for (int c = 0; c < sums.length; c += 2) {
      Result result =
          new Result(sums[c], sums[c + 1], Tails.chiSquared(sums[c], sums[c + 1]), inflation);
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
