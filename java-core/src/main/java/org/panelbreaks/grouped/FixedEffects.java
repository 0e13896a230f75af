package org.panelbreaks.grouped;

import java.util.concurrent.atomic.DoubleAccumulator;
import org.panelbreaks.inference.Residuals;
import org.panelbreaks.inference.UnitMeans;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * A regime's unit effects, and its period effects by group, by alternating means. Balanced groups
 * need one round, and a second to confirm it.
 */
final class FixedEffects {
  private static final int MOST_ROUNDS = 10_000;
  private static final int UNITS_PER_TASK = 2048;
  private static final double TOLERANCE = 1e-14;
  private static final double ROUNDING = 4e-16;

  private final Residuals values;
  private final int[] groups;
  private final boolean byUnit;
  private final double[] ofUnit;
  private final double[][] ofPeriod;

  /** The least move of a period effect that is not rounding error. */
  private final DoubleAccumulator resolution = new DoubleAccumulator(Math::max, 0);

  /**
   * Finds the effects.
   *
   * @param values over the regime's periods, with NaN in the cells that take no part
   * @param groups each of the panel's units' group, or -1 if it has no such cell
   */
  FixedEffects(Residuals values, int[] groups, Effects effects, Run run) {
    this.values = values;
    this.groups = groups;
    byUnit = effects.differenced();
    ofUnit = new double[groups.length];
    ofPeriod = new double[Memberships.groupCount(groups)][values.periods()];
    for (int round = 0; round < MOST_ROUNDS && effects != Effects.NONE; round++) {
      resolution.reset();
      double[] sums =
          run.sum(groups.length, UNITS_PER_TASK, 2 * ofPeriod.length * values.periods(), this::add);
      double moved = effects.centred() ? movePeriodEffects(sums) : 0;
      if (effects != Effects.TWOWAY || (round > 0 && moved <= resolution.get())) {
        break;
      }
    }
  }

  /** By the panel's unit; NaN where it has no cell. */
  double[] ofUnits() {
    return ofUnit;
  }

  /** By the regime's period; zero where the group has no row. */
  double[] ofPeriods(int group) {
    return ofPeriod[group];
  }

  /**
   * Sets some units' effects, and adds what they leave to each group's and period's sum and count.
   */
  private void add(int from, int count, double[] sums) {
    double[][] left = new double[values.periods()][count];
    double largest = 0;
    for (int t = 0; t < left.length; t++) {
      values.reader().read(t, from, count, left[t]);
      largest = Math.max(largest, largest(left[t]));
      takePeriodEffects(t, from, left[t]);
    }
    double[] means = byUnit ? UnitMeans.of(left, Run.onThreads(1)).means() : new double[count];
    System.arraycopy(means, 0, ofUnit, from, count);
    for (int t = 0; t < left.length; t++) {
      Lanes.add(left[t], -1, means, count);
      resolution.accumulate(TOLERANCE * largest(left[t]) + ROUNDING * largest);
      addByGroup(t, from, left[t], sums);
    }
  }

  private void takePeriodEffects(int t, int from, double[] period) {
    for (int i = 0; i < period.length; i++) {
      period[i] -= groups[from + i] < 0 ? 0 : ofPeriod[groups[from + i]][t];
    }
  }

  private void addByGroup(int t, int from, double[] period, double[] sums) {
    for (int i = 0; i < period.length; i++) {
      if (!Double.isNaN(period[i])) {
        int at = 2 * (groups[from + i] * values.periods() + t);
        sums[at] += period[i];
        sums[at + 1]++;
      }
    }
  }

  /** Returns the largest move. */
  private double movePeriodEffects(double[] sums) {
    double moved = 0;
    for (int at = 0; at < sums.length / 2; at++) {
      double mean = sums[2 * at + 1] > 0 ? sums[2 * at] / sums[2 * at + 1] : 0;
      ofPeriod[at / values.periods()][at % values.periods()] += mean;
      moved = Math.max(moved, Math.abs(mean));
    }
    return moved;
  }

  private static double largest(double[] period) {
    double largest = 0;
    for (double value : period) {
      largest = Math.abs(value) > largest ? Math.abs(value) : largest;
    }
    return largest;
  }
}
