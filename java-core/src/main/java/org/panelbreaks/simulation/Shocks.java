package org.panelbreaks.simulation;

import java.util.List;
import org.panelbreaks.numerics.Rng;

/** A design's regressor, errors and instruments, each as {@code values[period][unit]}. */
record Shocks(double[][] x, double[][] error, List<double[][]> instruments) {
  /** A way to draw them. */
  @FunctionalInterface
  interface Source {
    Shocks draw(int periods, int units, Rng rng);
  }

  /** A regressor that is independent of the errors. */
  static Source exogenous(Series x, Series error) {
    return (periods, units, rng) ->
        new Shocks(x.draw(periods, units, rng), error.draw(periods, units, rng), List.of());
  }

  /** x = a s + b u, with the instrument z = a s + b v, for a signal s and white noise v. */
  static Source endogenous(Series signal, Series error, double a, double b) {
    return (periods, units, rng) -> {
      double[][] s = signal.draw(periods, units, rng);
      double[][] u = error.draw(periods, units, rng);
      double[][] z = Series.mix(a, s, b, Series.WHITE.draw(periods, units, rng));
      return new Shocks(Series.mix(a, s, b, u), u, List.<double[][]>of(z));
    };
  }

  /**
   * The sample y = slope x + effect + sigma error. One instrument is named z, and several z1, z2.
   *
   * @param unitEffects whether each unit has its mean of x as an effect
   */
  Sample sample(Truth truth, double sigma, boolean unitEffects) {
    int units = x[0].length;
    double[] effect = new double[units];
    for (int t = 0; unitEffects && t < x.length; t++) {
      for (int i = 0; i < units; i++) {
        effect[i] += x[t][i] / x.length;
      }
    }
    double[][] y = new double[x.length][units];
    for (int t = 0; t < y.length; t++) {
      int[] groups = truth.membersAt(t);
      for (int i = 0; i < units; i++) {
        double slope = truth.slopes()[groups == null ? 0 : groups[i]][t][0];
        y[t][i] = slope * x[t][i] + effect[i] + sigma * error[t][i];
      }
    }
    Sample sample = Sample.of(truth, y).with("x", x);
    for (int k = 0; k < instruments.size(); k++) {
      sample = sample.with(instruments.size() == 1 ? "z" : "z" + (k + 1), instruments.get(k));
    }
    return sample;
  }
}
