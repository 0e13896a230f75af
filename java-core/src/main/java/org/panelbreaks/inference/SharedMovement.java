package org.panelbreaks.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.data.TileValues;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;

/**
 * The mean squared correlation between units' residual changes, beyond what chance gives.
 *
 * <p>Period effects centre the units' reactions to a shock, so that their correlations cancel and
 * {@link PesaranCd} is blind. Squares do not cancel. Changes stand in for levels, which lasting
 * errors would correlate by chance.
 */
public final class SharedMovement {
  /** About 5,000 pairs, whose mean is precise enough for a note. */
  private static final int MOST_UNITS = 100;

  /** With fewer units, centring each period correlates them by itself. */
  private static final int FEWEST_UNITS = 10;

  /** With fewer changes, chance alone gives squared correlations of a third or more. */
  private static final int FEWEST_CHANGES = 5;

  /** Squared correlations of changes in white noise average this many over their number. */
  private static final double CHANCE = 1.5;

  private SharedMovement() {}

  /** From up to 100 evenly spaced units; NaN if too few. */
  public static double of(UnitSource source, TileValues residuals, Run run) {
    int units = source.schema().unitCount();
    int taken = Math.min(units, MOST_UNITS);
    int[] chosen = IntStream.range(0, taken).map(a -> (int) ((long) a * units / taken)).toArray();
    double[][] changes =
        PesaranCd.withoutRounding(source, residuals)
            .series(source, (unit, count) -> Arrays.binarySearch(chosen, unit) >= 0, run)
            .stream()
            .map(SharedMovement::changes)
            .toArray(double[][]::new);
    double sum = 0;
    int pairs = 0;
    for (int a = 0; a < changes.length; a++) {
      double[] own = changes[a];
      int[] seen = Indices.where(own.length, t -> !Double.isNaN(own[t]));
      for (int b = 0; b < a; b++) {
        double excess = excess(own, changes[b], seen);
        sum += Double.isNaN(excess) ? 0 : excess;
        pairs += Double.isNaN(excess) ? 0 : 1;
      }
    }
    return 2 * pairs < FEWEST_UNITS * (FEWEST_UNITS - 1) ? Double.NaN : sum / pairs;
  }

  private static double[] changes(double[] series) {
    double[] changes = Arrays.copyOfRange(series, 1, series.length);
    Lanes.add(changes, -1, series, changes.length);
    return changes;
  }

  private static double excess(double[] u, double[] v, int[] periods) {
    double uu = 0;
    double vv = 0;
    double uv = 0;
    int count = 0;
    for (int t : periods) {
      if (!Double.isNaN(u[t] + v[t])) {
        uu += u[t] * u[t];
        vv += v[t] * v[t];
        uv += u[t] * v[t];
        count++;
      }
    }
    return count < FEWEST_CHANGES ? Double.NaN : uv / uu * uv / vv - CHANCE / count;
  }
}
