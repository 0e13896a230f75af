package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;

/**
 * The smallest jump of each slope, at mid-sample, that a view's scan for steps would find 80% of
 * the time. A jump is planted in flips of the fit's residuals. It also enters the draws that it is
 * tested against, which matters where few clusters carry it, so the threshold rises with its size.
 */
public final class DetectableJumps {
  /** The customary power. */
  public static final double POWER = 0.8;

  /** These give the power to three points, and the jump to about 5%. */
  private static final int DRAWS = 200;

  /** A jump that is not found at this many standard errors never is: too few clusters carry it. */
  private static final double LARGEST = 1024;

  /** Halvings of the last doubling, to well under the draws' own error. */
  private static final int HALVINGS = 10;

  private final double threshold;

  /** For each allowed date, by draw. */
  private final List<Terms> terms = new ArrayList<>();

  /** The fall is noise + 2 size cross + size^2 signal, with the signal flipped or as it is. */
  private record Terms(
      double[] noise,
      double[] flippedCross,
      double[] flippedSignal,
      double[] cross,
      double signal) {}

  private DetectableJumps(double threshold) {
    this.threshold = threshold;
  }

  /**
   * By breaking regressor; infinite where no jump is large enough.
   *
   * @param fit the view at the dates found, whose residuals are the noise
   * @param threshold the evidence that a break must exceed
   */
  public static double[] of(
      ViewFit fit,
      boolean shifting,
      int minLength,
      double threshold,
      SignFlips.Bundles bundles,
      long seed) {
    ViewData data = fit.data();
    ViewedPanel panel =
        fit.dates().breaks() == 0 ? fit.panel() : fit.panel().shiftingAt(data.none());
    ViewFit unbroken = fit.dates().breaks() == 0 ? fit : panel.fit(data.none());
    int middle = data.periods() / 2;
    ViewFit planted = panel.fit(data.none().with(middle));
    ViewColumns own = fit.columns();
    double[] residual = fit.residual();
    boolean same = unbroken == fit;
    List<ScanPass.Scanned> series = new ArrayList<>();
    series.add(on -> (same ? on : own.on(on.loss().tile())).combination(residual));
    for (int j = 0; j < fit.roles().breaking(); j++) {
      int regressor = j;
      double[] onHeld = unbroken.stage().solve(planted.productsOf(planted.roles().ofBreak(0) + j));
      series.add(on -> step(on, regressor, middle, onHeld));
    }
    DateScan scan = new DateScan(unbroken, shifting, false, minLength, bundles, series);
    // The last draw pairs the signal's signs with another draw's noise.
    SignFlips flips = new SignFlips(bundles, DRAWS + 1, seed);
    double[][][] noise = new double[data.periods()][][];
    Arrays.setAll(noise, date -> flipped(scan.scores(0, date), flips));
    List<Double> jumps =
        panel
            .run()
            .map(
                fit.roles().breaking(),
                j -> {
                  DetectableJumps power = new DetectableJumps(threshold);
                  for (int date = 1; date < noise.length; date++) {
                    if (noise[date] != null) {
                      double[][] signal = scan.scores(j + 1, date);
                      power.add(noise[date], signal, flipped(signal, flips));
                    }
                  }
                  return power.smallest();
                });
    return jumps.stream().mapToDouble(jump -> jump).toArray();
  }

  private static double[][] step(ViewColumns.OnTile on, int regressor, int date, double[] onHeld) {
    double[][] step =
        on.loss().transformed(ViewColumns.from(date, on.levels()[regressor], on.loss()));
    double[][] held = on.combination(onHeld);
    for (int s = 0; s < step.length; s++) {
      Lanes.add(step[s], -1, held[s], step[s].length);
    }
    return step;
  }

  private static double[][] flipped(double[][] scores, SignFlips flips) {
    return scores == null
        ? null
        : Arrays.stream(scores).map(flips::flipped).toArray(double[][]::new);
  }

  private void add(double[][] noise, double[][] signal, double[][] flippedSignal) {
    double[][] sums = new double[4][DRAWS];
    double squares = 0;
    for (int j = 0; j < noise.length; j++) {
      double[] other = Arrays.copyOfRange(flippedSignal[j], 1, DRAWS + 1);
      double total = DateScan.total(signal[j]);
      Lanes.addProduct(sums[0], noise[j], noise[j], DRAWS);
      Lanes.addProduct(sums[1], noise[j], other, DRAWS);
      Lanes.addProduct(sums[2], other, other, DRAWS);
      Lanes.add(sums[3], total, noise[j], DRAWS);
      squares += total * total;
    }
    terms.add(new Terms(sums[0], sums[1], sums[2], sums[3], squares));
  }

  private double smallest() {
    Terms strongest = terms.stream().max(Comparator.comparingDouble(Terms::signal)).orElse(null);
    if (strongest == null || !(strongest.signal() > 0)) {
      return Double.POSITIVE_INFINITY;
    }
    double error = Math.sqrt(Grids.total(strongest.noise()) / DRAWS / strongest.signal());
    double low = 0;
    double high = error;
    for (; power(high) < POWER; high *= 2) {
      low = high;
      if (high >= LARGEST * error) {
        return Double.POSITIVE_INFINITY;
      }
    }
    for (int k = 0; k < HALVINGS; k++) {
      double middle = (low + high) / 2;
      boolean enough = power(middle) >= POWER;
      low = enough ? low : middle;
      high = enough ? middle : high;
    }
    return high;
  }

  private double power(double size) {
    double[] observed = new double[DRAWS];
    double[] drawn = new double[DRAWS];
    for (Terms own : terms) {
      for (int d = 0; d < DRAWS; d++) {
        observed[d] =
            Math.max(
                observed[d], own.noise()[d] + size * (2 * own.cross()[d] + size * own.signal()));
        drawn[d] =
            Math.max(
                drawn[d],
                own.noise()[d]
                    + size * (2 * own.flippedCross()[d] + size * own.flippedSignal()[d]));
      }
    }
    JointScan.Seen seen =
        JointScan.Seen.of(new Look(null, false, 0), new DateScan.Falls(null, null, drawn));
    return (double) Indices.count(DRAWS, d -> seen.evidence(observed[d]) > threshold) / DRAWS;
  }
}
