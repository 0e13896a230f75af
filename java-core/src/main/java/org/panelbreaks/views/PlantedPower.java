package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * How often a scan for steps finds a jump that is planted in flips of the residuals, by its size.
 * The jump also enters the draws that it is tested against, which matters where few clusters carry
 * it, so the threshold rises with the size.
 */
final class PlantedPower {
  /** These give the power to three points, and the jump to about 5%. */
  static final int DRAWS = 200;

  /** The customary power. */
  private static final double WANTED = 0.8;

  /** A jump that is not found at this many standard errors never is: too few clusters carry it. */
  private static final double LARGEST = 1024;

  /** Halvings of the last doubling, to well under the draws' own error. */
  private static final int HALVINGS = 8;

  private final double threshold;
  private final List<Fall> falls = new ArrayList<>();

  /**
   * One date's fall by draw: noise + 2 size cross + size^2 signal, with the signal flipped or not.
   *
   * @param near whether a break at this date counts as the planted one
   */
  private record Fall(
      boolean near,
      double[] noise,
      double[] flippedCross,
      double[] flippedSignal,
      double[] cross,
      double signal) {}

  /** Takes the evidence that a break must exceed. */
  PlantedPower(double threshold) {
    this.threshold = threshold;
  }

  /** Adds a date: by new slope, the noise's flipped scores, and the signal's by bundle. */
  void add(boolean near, double[][] noise, double[][] signal, SignFlips flips) {
    double[][] sums = new double[4][DRAWS];
    double squares = 0;
    for (int j = 0; j < noise.length; j++) {
      // The signal's signs go with another draw's noise.
      double[] other = Arrays.copyOfRange(flips.flipped(signal[j]), 1, DRAWS + 1);
      double total = DateScan.total(signal[j]);
      Lanes.addProduct(sums[0], noise[j], noise[j], DRAWS);
      Lanes.addProduct(sums[1], noise[j], other, DRAWS);
      Lanes.addProduct(sums[2], other, other, DRAWS);
      Lanes.add(sums[3], total, noise[j], DRAWS);
      squares += total * total;
    }
    falls.add(new Fall(near, sums[0], sums[1], sums[2], sums[3], squares));
  }

  /** The size at which the signal's fall equals the noise's; NaN where there is no signal. */
  double error() {
    return falls.stream()
        .filter(fall -> fall.signal() > 0)
        .max(Comparator.comparingDouble(Fall::signal))
        .map(fall -> Math.sqrt(Grids.total(fall.noise()) / DRAWS / fall.signal()))
        .orElse(Double.NaN);
  }

  /** The least size that is found often enough; infinite where none is. */
  double smallest() {
    double error = error();
    double low = 0;
    double high = error;
    for (; !(error > 0) || power(high) < WANTED; high *= 2) {
      low = high;
      if (!(high < LARGEST * error)) {
        return Double.POSITIVE_INFINITY;
      }
    }
    for (int k = 0; k < HALVINGS; k++) {
      double middle = (low + high) / 2;
      boolean enough = power(middle) >= WANTED;
      low = enough ? low : middle;
      high = enough ? middle : high;
    }
    return high;
  }

  private double power(double size) {
    double[] near = new double[DRAWS];
    double[] far = new double[DRAWS];
    double[] drawn = new double[DRAWS];
    for (Fall fall : falls) {
      double[] most = fall.near() ? near : far;
      for (int d = 0; d < DRAWS; d++) {
        most[d] =
            Math.max(
                most[d], fall.noise()[d] + size * (2 * fall.cross()[d] + size * fall.signal()));
        drawn[d] =
            Math.max(
                drawn[d],
                fall.noise()[d]
                    + size * (2 * fall.flippedCross()[d] + size * fall.flippedSignal()[d]));
      }
    }
    JointScan.Seen seen =
        JointScan.Seen.of(new Look(null, false, 0), new DateScan.Falls(null, null, drawn));
    return (double)
            Indices.count(DRAWS, d -> near[d] > far[d] && seen.evidence(near[d]) > threshold)
        / DRAWS;
  }
}
