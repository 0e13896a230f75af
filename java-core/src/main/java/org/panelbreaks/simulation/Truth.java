package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What a sample was drawn from. Groups, regimes and periods count from 0, and period 0 is the first
 * after the presample.
 *
 * @param variables the regressors' names, as in the formula
 * @param slopes by group, period and regressor; the mean where units have their own
 * @param dates by group: the first period of each new regime
 * @param members each unit's group: one row, or one per regime where units change group; no rows
 *     for a design without groups
 * @param facts further truths, as numbers or text, such as the number of factors
 */
public record Truth(
    List<String> variables,
    double[][][] slopes,
    int[][] dates,
    int[][] members,
    Map<String, Object> facts) {

  /** One group with these slopes by period and regressor, which breaks wherever they change. */
  public static Truth of(List<String> variables, double[][] slopes) {
    return grouped(variables, new double[][][] {slopes}, new int[0][]);
  }

  /** Several groups, each of which breaks wherever its slopes change. */
  public static Truth grouped(List<String> variables, double[][][] slopes, int[][] members) {
    int[][] dates = new int[slopes.length][];
    Arrays.setAll(dates, group -> changes(slopes[group]));
    return new Truth(variables, slopes, dates, members, Map.of());
  }

  /** The same dates for every group, where the slopes do not show them. */
  public Truth withDates(int... common) {
    int[][] all = new int[slopes.length][];
    Arrays.fill(all, common);
    return new Truth(variables, slopes, all, members, facts);
  }

  public Truth withFact(String name, Object value) {
    Map<String, Object> more = new LinkedHashMap<>(facts);
    more.put(name, value);
    return new Truth(variables, slopes, dates, members, Collections.unmodifiableMap(more));
  }

  public int groups() {
    return slopes.length;
  }

  public int periods() {
    return slopes[0].length;
  }

  /** Each unit's group in this period; null for a design without groups. */
  int[] membersAt(int period) {
    return members.length == 0
        ? null
        : members[members.length == 1 ? 0 : regimeOf(period, dates[0])];
  }

  /** The regime, from 0, that holds this period. */
  static int regimeOf(int period, int[] dates) {
    int regime = 0;
    while (regime < dates.length && dates[regime] <= period) {
      regime++;
    }
    return regime;
  }

  /** Slopes by period and regressor: all regressors have one level in each regime. */
  static double[][] steps(int periods, int regressors, int[] dates, double... levels) {
    double[][] slopes = new double[periods][regressors];
    for (int t = 0; t < periods; t++) {
      Arrays.fill(slopes[t], levels[regimeOf(t, dates)]);
    }
    return slopes;
  }

  private static int[] changes(double[][] path) {
    return IntStream.range(1, path.length)
        .filter(t -> !Arrays.equals(path[t], path[t - 1]))
        .toArray();
  }
}
