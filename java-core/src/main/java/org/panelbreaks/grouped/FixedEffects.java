package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.moments.Coverage;
import org.panelbreaks.moments.Effects;

/**
 * One group's unit and period effects within a regime, by alternating means. A balanced group needs
 * one round.
 *
 * @param ofUnit by place among the group's units
 * @param ofPeriod by the model's period; NaN where the group has no row
 */
record FixedEffects(double[] ofUnit, double[] ofPeriod) {
  private static final int MOST_ROUNDS = 10_000;
  private static final double TOLERANCE = 1e-14;

  /** Takes the effects out of {@code values[panel period][unit]}, in place, skipping NaN. */
  static FixedEffects remove(
      double[][] values, Coverage coverage, int[] units, int from, int to, Effects effects) {
    FixedEffects found = new FixedEffects(new double[units.length], new double[coverage.periods()]);
    double[][] rows = new double[to - from][];
    Arrays.setAll(rows, t -> values[coverage.panelPeriod(from + t)]);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double moved = 0;
      if (effects.differenced()) {
        found.takeUnitMeans(rows, units);
      }
      double size = 0;
      for (int t = 0; effects.centred() && t < rows.length; t++) {
        double mean = mean(rows[t], units);
        found.ofPeriod[from + t] += mean;
        for (int unit : units) {
          rows[t][unit] -= mean;
          size = Math.abs(rows[t][unit]) > size ? Math.abs(rows[t][unit]) : size;
        }
        moved = Math.abs(mean) > moved ? Math.abs(mean) : moved;
      }
      if (effects != Effects.TWOWAY || (round > 0 && moved <= TOLERANCE * size)) {
        break;
      }
    }
    return found;
  }

  private void takeUnitMeans(double[][] rows, int[] units) {
    double[] sums = new double[units.length];
    int[] counts = new int[units.length];
    for (double[] row : rows) {
      for (int i = 0; i < units.length; i++) {
        if (!Double.isNaN(row[units[i]])) {
          sums[i] += row[units[i]];
          counts[i]++;
        }
      }
    }
    for (int i = 0; i < units.length; i++) {
      ofUnit[i] += sums[i] / counts[i];
    }
    for (double[] row : rows) {
      for (int i = 0; i < units.length; i++) {
        row[units[i]] -= sums[i] / counts[i];
      }
    }
  }

  private static double mean(double[] row, int[] units) {
    return Arrays.stream(units)
        .mapToDouble(unit -> row[unit])
        .filter(v -> !Double.isNaN(v))
        .average()
        .orElse(Double.NaN);
  }
}
