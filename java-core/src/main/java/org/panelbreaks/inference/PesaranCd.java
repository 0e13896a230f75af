package org.panelbreaks.inference;

import java.util.stream.IntStream;
import org.panelbreaks.numerics.Tails;

/**
 * Pesaran's test of correlation between units' residuals: the sum over pairs of sqrt(T_ij) rho_ij,
 * over the root of the number of pairs.
 *
 * <p>Removing period effects or cross-section averages pushes the statistic down, by about sqrt(T /
 * 2), even where units are independent. Its p-value is then the upper tail alone.
 *
 * @param meanCorrelation the mean of the pairs' correlations
 */
public record PesaranCd(double statistic, double pValue, double meanCorrelation) {
  private static final double MOST_PAIR_CELLS = 1e8;
  private static final int FEWEST_PERIODS = 3;

  /**
   * Tests {@code residuals[period][unit]}, with NaN in unused cells. The result is NaN where there
   * are too few units or periods. In a large panel with gaps, each unit is standardised once and
   * not for each pair, which keeps the cost linear.
   *
   * @param centred whether period effects or cross-section averages were removed
   */
  public static PesaranCd of(double[][] residuals, boolean centred) {
    int units = residuals[0].length;
    int[] counts = new int[units];
    double[] means = new double[units];
    int periodsUsed = 0;
    for (double[] period : residuals) {
      boolean used = false;
      for (int i = 0; i < units; i++) {
        if (!Double.isNaN(period[i])) {
          counts[i]++;
          means[i] += period[i];
          used = true;
        }
      }
      periodsUsed += used ? 1 : 0;
    }
    boolean balanced = true;
    for (int i = 0; i < units; i++) {
      means[i] /= counts[i];
      balanced &= counts[i] == 0 || counts[i] == periodsUsed;
    }
    int[] present = IntStream.range(0, units).filter(i -> counts[i] >= FEWEST_PERIODS).toArray();
    return balanced || (double) present.length * present.length * residuals.length > MOST_PAIR_CELLS
        ? bySums(residuals, present, counts, means, centred)
        : byPairs(residuals, present, means, centred);
  }

  /** The row of the tests table. */
  public Tables.Test row(int group) {
    return new Tables.Test(group, Tables.NONE, "pesaran_cd", statistic, Double.NaN, pValue);
  }

  /** Whether the correlation is both certain and large enough to mislead. */
  public boolean isStrong() {
    return pValue < 0.001 && meanCorrelation > 0.05;
  }

  private static PesaranCd bySums(
      double[][] residuals, int[] units, int[] counts, double[] means, boolean centred) {
    double[] scales = new double[means.length];
    for (double[] period : residuals) {
      for (int i : units) {
        double deviation = period[i] - means[i];
        scales[i] += Double.isNaN(deviation) ? 0 : deviation * deviation;
      }
    }
    for (int i : units) {
      scales[i] = scales[i] > 0 ? Math.sqrt(counts[i] / scales[i]) : Double.NaN;
    }
    double products = 0;
    double pairs = 0;
    for (double[] period : residuals) {
      double sum = 0;
      double squares = 0;
      double count = 0;
      for (int i : units) {
        double value = (period[i] - means[i]) * scales[i];
        if (!Double.isNaN(value)) {
          sum += value;
          squares += value * value;
          count++;
        }
      }
      products += (sum * sum - squares) / 2;
      pairs += count * (count - 1) / 2;
    }
    return result(products / Math.sqrt(pairs), products / pairs, centred);
  }

  private static PesaranCd byPairs(
      double[][] residuals, int[] units, double[] means, boolean centred) {
    double[][] series = new double[units.length][residuals.length];
    for (int t = 0; t < residuals.length; t++) {
      for (int a = 0; a < units.length; a++) {
        series[a][t] = residuals[t][units[a]] - means[units[a]];
      }
    }
    double[] sums = new double[3];
    for (int a = 0; a < series.length; a++) {
      for (int b = 0; b < a; b++) {
        addPair(series[a], series[b], sums);
      }
    }
    return result(sums[0] / Math.sqrt(sums[2]), sums[1] / sums[2], centred);
  }

  /** Adds the pair's weighted correlation, its plain one, and its count. */
  private static void addPair(double[] u, double[] v, double[] sums) {
    double n = 0;
    double su = 0;
    double sv = 0;
    double suu = 0;
    double svv = 0;
    double suv = 0;
    for (int t = 0; t < u.length; t++) {
      if (!Double.isNaN(u[t] + v[t])) {
        n++;
        su += u[t];
        sv += v[t];
        suu += u[t] * u[t];
        svv += v[t] * v[t];
        suv += u[t] * v[t];
      }
    }
    double spreadU = suu - su * su / n;
    double spreadV = svv - sv * sv / n;
    if (n >= 2 && spreadU > 1e-12 * suu && spreadV > 1e-12 * svv) {
      double correlation = (suv - su * sv / n) / Math.sqrt(spreadU * spreadV);
      sums[0] += Math.sqrt(n) * correlation;
      sums[1] += correlation;
      sums[2]++;
    }
  }

  private static PesaranCd result(double statistic, double correlation, boolean centred) {
    double both = Tails.twoSided(statistic, Double.POSITIVE_INFINITY);
    double upper = statistic > 0 ? both / 2 : 1 - both / 2;
    return new PesaranCd(statistic, centred ? upper : both, correlation);
  }
}
