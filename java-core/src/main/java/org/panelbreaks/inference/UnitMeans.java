package org.panelbreaks.inference;

/** Each unit's number of values and their mean, which is NaN where it has none. */
public record UnitMeans(int[] counts, double[] means) {
  /** From a tile's values by slot and lane, with NaN in unused cells. */
  public static UnitMeans of(double[][] values, int lanes) {
    int[] counts = new int[lanes];
    double[] means = new double[lanes];
    for (double[] slot : values) {
      add(slot, counts, means);
    }
    for (int lane = 0; lane < lanes; lane++) {
      means[lane] /= counts[lane];
    }
    return new UnitMeans(counts, means);
  }

  /** Each unit's sum of squared deviations from its mean. */
  double[] squares(double[][] values) {
    double[] squares = new double[means.length];
    for (double[] period : values) {
      for (int i = 0; i < squares.length; i++) {
        double deviation = period[i] - means[i];
        squares[i] += Double.isNaN(deviation) ? 0 : deviation * deviation;
      }
    }
    return squares;
  }

  private static void add(double[] period, int[] counts, double[] sums) {
    for (int i = 0; i < sums.length; i++) {
      if (!Double.isNaN(period[i])) {
        counts[i]++;
        sums[i] += period[i];
      }
    }
  }
}
