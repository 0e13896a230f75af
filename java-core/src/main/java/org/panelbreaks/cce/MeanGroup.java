package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Wald;

/**
 * The mean of the units' slopes, plain or trimmed, each coefficient over the n units that have it.
 *
 * <p>The plain mean has the covariance sum (b_i - b)(b_i - b)' / (n (n - 1)). A mean that keeps h
 * of the n has that of the winsorised slopes, times (n / h)^2, and h - 1 degrees of freedom.
 */
final class MeanGroup {
  private final double[] estimates;
  private final double[] df;
  private final int[] counts;

  /** By coefficient and unit: the terms whose cross-products are the covariance. */
  private final double[][] influence;

  private final double[][] covariance;

  MeanGroup(List<UnitFit> units, double trim) {
    int size = units.get(0).slopes().length;
    estimates = new double[size];
    df = new double[size];
    counts = new int[size];
    influence = new double[size][];
    boolean[] undetermined = new boolean[size];
    for (int c = 0; c < size; c++) {
      int coefficient = c;
      average(c, units.stream().mapToDouble(fit -> fit.slopes()[coefficient]).toArray(), trim);
      undetermined[c] = !(df[c] > 0);
    }
    Influences sums = Influences.of(size);
    sums.accept(influence, units.size());
    sums.blank(undetermined);
    double[] flat = sums.scaled(1)[0];
    covariance = new double[size][];
    Arrays.setAll(covariance, c -> Arrays.copyOfRange(flat, c * size, (c + 1) * size));
  }

  double[][] covariance() {
    return covariance;
  }

  double[] df() {
    return df;
  }

  /** The number of units that have this coefficient. */
  int count(int coefficient) {
    return counts[coefficient];
  }

  /** The share of a coefficient's variance that is due to one unit. */
  double varianceShare(int coefficient, int unit) {
    double term = influence[coefficient][unit];
    return term * term / covariance[coefficient][coefficient];
  }

  Interval interval(int coefficient, double level) {
    return new Interval.Maker(level, df[coefficient])
        .of(estimates[coefficient], covariance[coefficient][coefficient]);
  }

  /** The interval of the second coefficient less the first. */
  Interval change(int first, int second, double level) {
    return new Interval.Maker(level, Math.min(df[first], df[second]))
        .of(estimates[second] - estimates[first], changeCovariance(first, first, second - first));
  }

  /** Tests that {@code count} coefficients from {@code first} on equal the next {@code count}. */
  Wald equality(int first, int count) {
    int[] tested =
        IntStream.range(first, first + count).filter(c -> df[c] > 0 && df[c + count] > 0).toArray();
    int size = tested.length;
    double[] changes = new double[size];
    double[] matrix = new double[size * size];
    double degrees = Double.POSITIVE_INFINITY;
    for (int a = 0; a < size; a++) {
      changes[a] = estimates[tested[a] + count] - estimates[tested[a]];
      degrees = Math.min(degrees, Math.min(df[tested[a]], df[tested[a] + count]));
      for (int b = 0; b < size; b++) {
        matrix[a * size + b] = changeCovariance(tested[a], tested[b], count);
      }
    }
    return Wald.of(changes, matrix, degrees);
  }

  private double changeCovariance(int a, int b, int step) {
    return covariance[a + step][b + step]
        - covariance[a + step][b]
        - covariance[a][b + step]
        + covariance[a][b];
  }

  private void average(int coefficient, double[] slopes, double trim) {
    double[] sorted = Arrays.stream(slopes).filter(b -> !Double.isNaN(b)).sorted().toArray();
    int count = sorted.length;
    // The product may fall just short of a whole number, as 0.29 * 100 does. Two units always stay.
    int cut = Math.min((int) (trim * count + 1e-9), Math.max(0, (count - 2) / 2));
    int kept = count - 2 * cut;
    double sum = Arrays.stream(sorted, cut, count - cut).sum();
    counts[coefficient] = count;
    estimates[coefficient] = sum / kept;
    df[coefficient] = kept > 1 ? kept - 1 : Double.NaN;
    influence[coefficient] = new double[slopes.length];
    if (kept < 2) {
      return;
    }
    double low = sorted[cut];
    double high = sorted[count - cut - 1];
    double centre = (sum + cut * (low + high)) / count;
    double scale = Math.sqrt(count / (count - 1.0)) / kept;
    for (int unit = 0; unit < slopes.length; unit++) {
      if (!Double.isNaN(slopes[unit])) {
        influence[coefficient][unit] =
            (Math.max(low, Math.min(high, slopes[unit])) - centre) * scale;
      }
    }
  }
}
