package org.panelbreaks.search;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * The exact best dates for every number of breaks up to a maximum, where the loss is a sum over
 * regimes, by dynamic programming. Each regime's cost is asked once. Ties go to the earlier date.
 */
public final class Segmentation {
  private final int periods;
  private final int to;

  /** By end and number of breaks: the least cost of the window's periods before that end. */
  private final double[][] least;

  private final int[][] lastDate;

  private Segmentation(int periods, int to, int mostBreaks) {
    this.periods = periods;
    this.to = to;
    Limits.requireMemory(
        (double) (Double.BYTES + Integer.BYTES) * (to + 1) * (mostBreaks + 1),
        "Searching " + periods + " periods for " + mostBreaks + " breaks",
        "Lower `n_breaks` or `max_breaks`.");
    least = new double[to + 1][mostBreaks + 1];
    lastDate = new int[to + 1][mostBreaks + 1];
    Arrays.stream(least).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
  }

  /** Cuts all the periods. */
  public static Segmentation of(
      RegimeCost cost, int periods, int mostBreaks, int minLength, Run run) {
    return within(cost, periods, 0, periods, mostBreaks, minLength, run);
  }

  /** Cuts the periods from {@code from} to just before {@code to}, and costs no others. */
  public static Segmentation within(
      RegimeCost cost, int periods, int from, int to, int mostBreaks, int minLength, Run run) {
    int most = Math.min(mostBreaks, Partition.mostBreaks(to - from, minLength));
    Segmentation result = new Segmentation(periods, to, most);
    for (int end = from + minLength; end <= to; end++) {
      // An end that leaves no room for a last regime is of no use.
      if (end == to || (most > 0 && end <= to - minLength)) {
        run.checkCancelled();
        result.reach(end, cost.endingAt(end), from, minLength);
      }
    }
    return result;
  }

  private void reach(int end, IntToDoubleFunction costs, int from, int minLength) {
    double[] best = least[end];
    for (int start = end - minLength; start >= from; start--) {
      double cost = costs.applyAsDouble(start);
      if (start == from && !Double.isNaN(cost)) {
        best[0] = cost;
      }
      for (int b = 1; b < best.length; b++) {
        double total = least[start][b - 1] + cost;
        if (total <= best[b]) {
          best[b] = total;
          lastDate[end][b] = start;
        }
      }
    }
  }

  /** The best dates of this number with their total cost, or null if none can be fitted. */
  public Scored best(int breaks) {
    if (breaks >= least[to].length || least[to][breaks] == Double.POSITIVE_INFINITY) {
      return null;
    }
    int[] dates = new int[breaks];
    for (int b = breaks; b > 0; b--) {
      dates[b - 1] = lastDate[b == breaks ? to : dates[b]][b];
    }
    return new Scored(Partition.of(periods, dates), least[to][breaks]);
  }
}
