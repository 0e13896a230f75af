package org.panelbreaks.inference;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Lanes;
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
  /** Pairs times periods that take about a tenth of a second. */
  private static final double MOST_PAIR_CELLS = 1e8;

  /** With two periods, every correlation is 1 or -1. */
  private static final int FEWEST_PERIODS = 3;

  /**
   * Of the outcome's size: a hundred times what an exact fit leaves, and far below any data's
   * digits.
   */
  private static final double ROUNDING = 1e-12;

  // Each period's sums over units lie together, in this order. Two counts follow them all.
  private static final int SUM = 0;
  private static final int SQUARES = 1;
  private static final int COUNTED = 2;
  private static final int PRESENT = 3;
  private static final int PER_PERIOD = 4;

  /**
   * Tests the residuals. The result is NaN where there are too few units or periods. In a large
   * panel with gaps, each unit is standardised once and not for each pair, which keeps the cost
   * linear.
   *
   * @param centred whether period effects or cross-section averages were removed
   */
  public static PesaranCd of(UnitSource source, TileValues given, boolean centred, Run run) {
    TileValues residuals = withoutRounding(source, given);
    int periods = source.schema().periodCount();
    int end = PER_PERIOD * periods;
    double[] sums =
        source.sum(end + 2, (tile, totals, inner) -> add(tile, residuals.of(tile), totals), run);
    double unitsWithRows = sums[end];
    double longUnits = sums[end + 1];
    boolean balanced = true;
    double products = 0;
    double pairs = 0;
    for (int at = 0; at < end; at += PER_PERIOD) {
      balanced &= sums[at + PRESENT] == 0 || sums[at + PRESENT] == unitsWithRows;
      products += (sums[at + SUM] * sums[at + SUM] - sums[at + SQUARES]) / 2;
      pairs += sums[at + COUNTED] * (sums[at + COUNTED] - 1) / 2;
    }
    return balanced || longUnits * longUnits * periods > MOST_PAIR_CELLS
        ? result(products / Math.sqrt(pairs), products / pairs, centred)
        : byPairs(residuals.series(source, (unit, count) -> count >= FEWEST_PERIODS, run), centred);
  }

  /** A correlation would scale up the rounding errors of a unit that is fitted exactly. */
  static TileValues withoutRounding(UnitSource source, TileValues residuals) {
    return residuals.zeroWithin(ROUNDING * source.schema().outcome().magnitude());
  }

  /** The row of the tests table. */
  public Tables.Test row(int group) {
    return new Tables.Test(group, Tables.NONE, "pesaran_cd", statistic, Double.NaN, pValue);
  }

  /** Whether the correlation is both certain and large enough to mislead. */
  public boolean isStrong() {
    return pValue < 0.001 && meanCorrelation > 0.05;
  }

  /** Adds some units' standardised residuals, and counts those with any rows and with enough. */
  private static void add(Tile tile, double[][] residuals, double[] sums) {
    UnitMeans units = UnitMeans.of(residuals, tile.lanes());
    double[] scales = units.squares(residuals);
    for (int i = 0; i < scales.length; i++) {
      int count = units.counts()[i];
      boolean counted = count >= FEWEST_PERIODS && scales[i] > 0;
      scales[i] = counted ? Math.sqrt(count / scales[i]) : Double.NaN;
      sums[sums.length - 2] += count > 0 ? 1 : 0;
      sums[sums.length - 1] += count >= FEWEST_PERIODS ? 1 : 0;
    }
    for (int t = 0; t < residuals.length; t++) {
      addPeriod(residuals[t], units.means(), scales, sums, PER_PERIOD * tile.period(t));
    }
  }

  private static void addPeriod(
      double[] period, double[] means, double[] scales, double[] sums, int at) {
    double sum = 0;
    double squares = 0;
    int counted = 0;
    int present = 0;
    for (int i = 0; i < period.length; i++) {
      double value = (period[i] - means[i]) * scales[i];
      if (!Double.isNaN(value)) {
        sum += value;
        squares += value * value;
        counted++;
      }
      present += Double.isNaN(period[i]) ? 0 : 1;
    }
    sums[at + SUM] += sum;
    sums[at + SQUARES] += squares;
    sums[at + COUNTED] += counted;
    sums[at + PRESENT] += present;
  }

  private static PesaranCd byPairs(List<double[]> kept, boolean centred) {
    for (double[] own : kept) {
      double mean = Arrays.stream(own).filter(value -> !Double.isNaN(value)).average().orElse(0);
      Lanes.shift(own, -mean, own.length);
    }
    double[][] series = kept.toArray(double[][]::new);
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
