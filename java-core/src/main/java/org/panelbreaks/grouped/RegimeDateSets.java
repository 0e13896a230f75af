package org.panelbreaks.grouped;

import java.util.Arrays;
import org.panelbreaks.grouped.RegimeDating.Division;
import org.panelbreaks.inference.DateSet;

/**
 * Confidence sets for the dates at which units may change group. Groups fit the date at which they
 * were found too well, so the units are grouped anew at each date, outward from the estimate, until
 * one is rejected.
 */
record RegimeDateSets(RegimeSolver solver, int starts, int minLength, double level) {
  DateSet of(Division division, int index) {
    Regime before = division.regimes().get(index);
    Regime after = division.regimes().get(index + 1);
    double equations = before.equations() + after.equations();
    double variance = (before.chosen().ssr() + after.chosen().ssr()) / equations;
    double[] ratios = new double[division.dates().periods()];
    Arrays.fill(ratios, Double.NaN);
    for (int step : new int[] {-1, 1}) {
      for (int date = after.from() + step;
          date - before.from() >= minLength && after.to() - date >= minLength;
          date += step) {
        double ratio = varianceAt(before, date, after) / variance;
        ratios[date] = equations * StrictMath.log(ratio) / division.designEffect();
        if (!(ratios[date] <= DateSet.critical(level))) {
          break;
        }
      }
    }
    return DateSet.ofRatios(ratios, after.from(), level);
  }

  /** The residual variance of two regimes regrouped around another date; NaN if they cannot be. */
  private double varianceAt(Regime before, int date, Regime after) {
    Regime first = solver.solveWith(before.from(), date, before.groups(), starts).value();
    Regime second =
        first == null ? null : solver.solveWith(date, after.to(), after.groups(), starts).value();
    return second == null
        ? Double.NaN
        : (first.chosen().ssr() + second.chosen().ssr()) / (first.equations() + second.equations());
  }
}
