package org.panelbreaks.bai;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Tails;

/**
 * The asymptotic distribution of one of Bai and Perron's statistics, as an F: divided by q.
 *
 * <p>{@code scripts/critical-values} simulates quantiles on a grid. Their roots are close to linear
 * in the root of q, in the root of the log of the room that the trimming leaves, and in the normal
 * quantile of the tail, so they are interpolated on those scales. Beyond the tables all is NaN.
 */
final class LimitLaw {

  /** The extent of the simulated tables: twice the regressors of Bai and Perron's. */
  static final int MOST_REGRESSORS = 20;

  /** What the least trimming, 5%, leaves room for. */
  static final int MOST_BREAKS = 19;

  /**
   * The far tail continues the line from this many quantiles back, since the last two are noisy.
   */
  private static final int TAIL_SPAN = 3;

  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

  /** Unparsed rows by test and number of breaks, then by q and by trimming. */
  private static final Map<String, NavigableMap<Integer, NavigableMap<Double, String>>> ROWS =
      new HashMap<>();

  private static final double[] TAILS = load();
  private static final double[] SCORES =
      Arrays.stream(TAILS).map(NORMAL::inverseSurvivalProbability).toArray();

  private final double[] roots;
  private final int copies;

  private LimitLaw(double[] roots, int copies) {
    this.roots = roots;
    this.copies = copies;
  }

  static LimitLaw supF(int q, double trimming, int breaks) {
    return new LimitLaw(roots("supf", q, trimming, breaks), 1);
  }

  /** F(l+1|l) is the largest of l + 1 independent copies of supF(1). */
  static LimitLaw sequential(int q, double trimming, int held) {
    return new LimitLaw(roots("supf", q, trimming, 1), held + 1);
  }

  /** At each level, WDmax has the critical value that goes with that level's weights. */
  static LimitLaw doubleMax(boolean weighted, int q, double trimming, int mostBreaks) {
    String test = mostBreaks == 1 ? "supf" : weighted ? "wdmax" : "udmax";
    return new LimitLaw(roots(test, q, trimming, mostBreaks), 1);
  }

  double critical(double level) {
    double tail = -StrictMath.expm1(StrictMath.log1p(-level) / copies);
    double root = along(SCORES, roots, NORMAL.inverseSurvivalProbability(tail));
    return root * root;
  }

  double pValue(double statistic) {
    double score = along(roots, SCORES, Math.sqrt(statistic));
    return Double.isNaN(score)
        ? score
        : -StrictMath.expm1(copies * StrictMath.log1p(-NORMAL.survivalProbability(score)));
  }

  private static double along(double[] from, double[] to, double at) {
    int high = 1;
    while (high < from.length - 1 && from[high] < at) {
      high++;
    }
    int low = at > from[high] ? high - TAIL_SPAN : high - 1;
    return to[low] + (to[high] - to[low]) * (at - from[low]) / (from[high] - from[low]);
  }

  private static double[] roots(String test, int q, double trimming, int breaks) {
    if (q > MOST_REGRESSORS || breaks > MOST_BREAKS) {
      return Arrays.stream(TAILS).map(tail -> Double.NaN).toArray();
    }
    NavigableMap<Integer, NavigableMap<Double, String>> byQ = ROWS.get("supf 1");
    int low = byQ.floorKey(q);
    int high = byQ.ceilingKey(q);
    double[] roots =
        between(
            Math.sqrt(q),
            Math.sqrt(low),
            atTrimming(test, low, trimming, breaks),
            Math.sqrt(high),
            atTrimming(test, high, trimming, breaks));
    Lanes.scale(roots, 1 / Math.sqrt(q), roots.length);
    return roots;
  }

  /** Where the trimming leaves the dates no room to move, the law is chi-squared. */
  private static double[] atTrimming(String test, int q, double trimming, int breaks) {
    int fitted = "supf".equals(test) ? breaks : 1;
    DoubleUnaryOperator room =
        share -> Math.sqrt(Math.max(0, StrictMath.log(Math.max(1, 1 / share - fitted))));
    NavigableMap<Double, String> grid = ROWS.get("supf " + fitted).get(q);
    double low = grid.floorKey(Math.max(trimming, grid.firstKey()));
    Double high = grid.higherKey(low);
    double[] atHigh =
        high == null
            ? Arrays.stream(TAILS)
                .map(tail -> Math.sqrt(Tails.chiSquaredCritical(tail, fitted * q) / fitted))
                .toArray()
            : row(test, q, high, breaks);
    return between(
        room.applyAsDouble(trimming),
        room.applyAsDouble(low),
        row(test, q, low, breaks),
        high == null ? 0 : room.applyAsDouble(high),
        atHigh);
  }

  /** A double maximum over more breaks than a trimming has room for is that over all. */
  private static double[] row(String test, int q, double trimming, int breaks) {
    String row = ROWS.get((breaks == 1 ? "supf" : test) + " " + breaks).get(q).get(trimming);
    return row == null
        ? row(test, q, trimming, breaks - 1)
        : Arrays.stream(row.split(" ")).mapToDouble(Double::parseDouble).map(Math::sqrt).toArray();
  }

  private static double[] between(
      double at, double low, double[] atLow, double high, double[] atHigh) {
    double share = low == high ? 0 : (at - low) / (high - low);
    Lanes.combine(atLow, 1 - share, atLow, share, atHigh, atLow.length);
    return atLow;
  }

  /** Fills the rows, and returns the tail probabilities of their columns. */
  private static double[] load() {
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(
                LimitLaw.class.getResourceAsStream("quantiles.txt"), StandardCharsets.UTF_8))) {
      String[] header = lines.readLine().split(" ");
      lines
          .lines()
          .map(line -> line.split(" ", 5))
          .forEach(
              cells ->
                  ROWS.computeIfAbsent(cells[0] + " " + cells[3], key -> new TreeMap<>())
                      .computeIfAbsent(Integer.valueOf(cells[1]), key -> new TreeMap<>())
                      .put(Double.valueOf(cells[2]), cells[4]));
      return Arrays.stream(header).skip(4).mapToDouble(Double::parseDouble).toArray();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
