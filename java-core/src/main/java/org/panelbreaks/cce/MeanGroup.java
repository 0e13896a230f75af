package org.panelbreaks.cce;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Indices;

/**
 * The weighted mean of the units' slopes, plain or trimmed, each coefficient over the n units that
 * have it.
 *
 * <p>The covariance is the jackknife over clusters, which for equal units is sum (b_i - b)(b_i -
 * b)' / (n (n - 1)). A mean that keeps a share h of the weight has that of the winsorised slopes,
 * over h^2.
 */
final class MeanGroup {
  private final List<UnitFit> units;
  private final double[] estimates;
  private final double[] df;
  private final int[] counts;

  /** By coefficient, the unit that makes up most of its variance, or -1. */
  private final int[] dominant;

  private final double[][] covariance;

  MeanGroup(List<UnitFit> units, double trim) {
    this.units = units;
    int size = units.get(0).slopes().length;
    estimates = new double[size];
    df = new double[size];
    counts = new int[size];
    dominant = new int[size];
    int[] clusters = units.stream().mapToInt(UnitFit::cluster).sorted().distinct().toArray();
    int[] lanes =
        units.stream().mapToInt(fit -> Arrays.binarySearch(clusters, fit.cluster())).toArray();
    double[][] moves = new double[size][clusters.length];
    boolean[] undetermined = new boolean[size];
    for (int c = 0; c < size; c++) {
      average(c, trim, lanes, moves[c]);
      undetermined[c] = !(df[c] > 0);
    }
    Influences sums = Influences.of(size);
    sums.accept(moves, clusters.length);
    sums.blank(undetermined);
    double[] flat = sums.scaled(1)[0];
    covariance = new double[size][];
    Arrays.setAll(covariance, c -> Arrays.copyOfRange(flat, c * size, (c + 1) * size));
  }

  double estimate(int coefficient) {
    return estimates[coefficient];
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

  int dominantUnit(int coefficient) {
    return dominant[coefficient];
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

  /**
   * Writes each cluster's move. Coefficients differ in their clusters, so it has its own factor.
   */
  private void average(int c, double trim, int[] lanes, double[] moves) {
    double[] slopes = units.stream().mapToDouble(fit -> fit.slopes()[c]).toArray();
    int[] having = Indices.where(slopes.length, i -> !Double.isNaN(slopes[i]));
    int count = having.length;
    // The product may fall just short of a whole number, as 0.29 * 100 does. Two units always stay.
    int cut = Math.min((int) (trim * count + 1e-9), Math.max(0, (count - 2) / 2));
    int[] order =
        cut == 0
            ? having
            : IntStream.of(having)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> slopes[i]))
                .mapToInt(i -> i)
                .toArray();
    int[] kept = Arrays.copyOfRange(order, cut, count - cut);
    for (int k = 0; k < cut; k++) {
      slopes[order[k]] = slopes[order[cut]];
      slopes[order[count - 1 - k]] = slopes[order[count - 1 - cut]];
    }
    double keptWeight = sum(kept, i -> 1);
    double total = sum(having, i -> 1);
    double centre = sum(having, i -> slopes[i]) / total;
    double[] weights = new double[moves.length];
    double[] squares = new double[slopes.length];
    for (int i : having) {
      double term = units.get(i).weight() * (slopes[i] - centre);
      weights[lanes[i]] += units.get(i).weight();
      moves[lanes[i]] += term;
      squares[i] = term * term;
    }
    int clusters = Indices.count(weights.length, lane -> weights[lane] > 0);
    double scale = Math.sqrt(1 - 1.0 / clusters) * total / keptWeight;
    Arrays.setAll(moves, g -> total > weights[g] ? scale * moves[g] / (total - weights[g]) : 0);
    counts[c] = count;
    estimates[c] = sum(kept, i -> slopes[i]) / keptWeight;
    df[c] = clusters > 1 ? Math.min(clusters, kept.length) - 1 : Double.NaN;
    double half = Arrays.stream(squares).sum() / 2;
    dominant[c] =
        IntStream.of(having)
            .filter(i -> squares[i] > half)
            .map(i -> units.get(i).unit())
            .findFirst()
            .orElse(-1);
  }

  private double sum(int[] places, IntToDoubleFunction value) {
    return IntStream.of(places)
        .mapToDouble(i -> units.get(i).weight() * value.applyAsDouble(i))
        .sum();
  }
}
