package org.panelbreaks.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Run;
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
  private static final double THREAD_WORTHY_CELLS = 1e5;
  private static final int FEWEST_PERIODS = 3;

  /**
   * Tests {@code residuals[period][unit]}, with NaN in unused cells. The result is NaN where there
   * are too few units or periods. In a large panel with gaps, each unit is standardised once and
   * not for each pair, which keeps the cost linear.
   *
   * @param centred whether period effects or cross-section averages were removed
   */
  public static PesaranCd of(double[][] residuals, boolean centred, Run whole) {
    double cells = (double) residuals.length * residuals[0].length;
    Run run = cells < THREAD_WORTHY_CELLS ? whole.serial() : whole;
    UnitMeans units = UnitMeans.of(residuals, run);
    int[] counts = units.counts();
    long periodsUsed = Arrays.stream(residuals).filter(PesaranCd::hasValue).count();
    boolean balanced = Arrays.stream(counts).allMatch(count -> count == 0 || count == periodsUsed);
    int[] present =
        IntStream.range(0, counts.length).filter(i -> counts[i] >= FEWEST_PERIODS).toArray();
    return balanced || (double) present.length * present.length * residuals.length > MOST_PAIR_CELLS
        ? bySums(residuals, units, centred, run)
        : byPairs(residuals, present, units.means(), centred);
  }

  private static boolean hasValue(double[] period) {
    return Arrays.stream(period).anyMatch(value -> !Double.isNaN(value));
  }

  /** The row of the tests table. */
  public Tables.Test row(int group) {
    return new Tables.Test(group, Tables.NONE, "pesaran_cd", statistic, Double.NaN, pValue);
  }

  /** Whether the correlation is both certain and large enough to mislead. */
  public boolean isStrong() {
    return pValue < 0.001 && meanCorrelation > 0.05;
  }

  private static PesaranCd bySums(double[][] residuals, UnitMeans units, boolean centred, Run run) {
    double[] scales = units.squares(residuals, run);
    for (int i = 0; i < scales.length; i++) {
      int count = units.counts()[i];
      boolean counted = count >= FEWEST_PERIODS && scales[i] > 0;
      scales[i] = counted ? Math.sqrt(count / scales[i]) : Double.NaN;
    }
    double products = 0;
    double pairs = 0;
    for (double[] period :
        run.map(residuals.length, t -> overPairs(residuals[t], units.means(), scales))) {
      products += period[0];
      pairs += period[1];
    }
    return result(products / Math.sqrt(pairs), products / pairs, centred);
  }

  /** One period's sum of standardised products over all pairs of units, and their number. */
  private static double[] overPairs(double[] period, double[] means, double[] scales) {
    double sum = 0;
    double squares = 0;
    double count = 0;
    for (int i = 0; i < period.length; i++) {
      double value = (period[i] - means[i]) * scales[i];
      if (!Double.isNaN(value)) {
        sum += value;
        squares += value * value;
        count++;
      }
    }
    return new double[] {(sum * sum - squares) / 2, count * (count - 1) / 2};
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
