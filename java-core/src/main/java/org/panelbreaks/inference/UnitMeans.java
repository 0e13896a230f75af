package org.panelbreaks.inference;

import org.panelbreaks.numerics.Run;

/** Each unit's number of values and their mean, which is NaN where it has none. */
public record UnitMeans(int[] counts, double[] means) {
  private static final int UNITS_PER_TASK = 4096;

  /** From {@code values[period][unit]}, with NaN in unused cells. */
  public static UnitMeans of(double[][] values, Run run) {
    int[] counts = new int[values[0].length];
    double[] means = new double[counts.length];
    forRanges(
        counts.length,
        run,
        (from, to) -> {
          for (double[] period : values) {
            add(period, from, to, counts, means);
          }
          for (int i = from; i < to; i++) {
            means[i] /= counts[i];
          }
        });
    return new UnitMeans(counts, means);
  }

  /** Each unit's sum of squared deviations from its mean. */
  double[] squares(double[][] values, Run run) {
    double[] squares = new double[means.length];
    forRanges(
        squares.length,
        run,
        (from, to) -> {
          for (double[] period : values) {
            addSquares(period, from, to, squares);
          }
        });
    return squares;
  }

  private static void add(double[] period, int from, int to, int[] counts, double[] sums) {
    for (int i = from; i < to; i++) {
      if (!Double.isNaN(period[i])) {
        counts[i]++;
        sums[i] += period[i];
      }
    }
  }

  private void addSquares(double[] period, int from, int to, double[] squares) {
    for (int i = from; i < to; i++) {
      double deviation = period[i] - means[i];
      squares[i] += Double.isNaN(deviation) ? 0 : deviation * deviation;
    }
  }

  private interface Range {
    void visit(int from, int to);
  }

  private static void forRanges(int units, Run run, Range range) {
    run.forEach(
        (units + UNITS_PER_TASK - 1) / UNITS_PER_TASK,
        task -> range.visit(task * UNITS_PER_TASK, Math.min(units, (task + 1) * UNITS_PER_TASK)));
  }
}
