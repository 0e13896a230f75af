package org.panelbreaks.simulation;

import java.util.Arrays;
import org.panelbreaks.numerics.Rng;

/** A random process with mean 0 and variance 1, drawn independently for each unit. */
@FunctionalInterface
interface Series {
  /** A round number of periods, after which little is left of the start of any process here. */
  int BURN_IN = 50;

  /** Standard normal white noise. */
  Series WHITE = Series::white;

  /** GARCH(1, 1), with h = 0.05 + 0.05 u^2 + 0.9 h. */
  Series GARCH = Series::garch;

  /** Gives {@code values[period][unit]}. */
  double[][] draw(int periods, int units, Rng rng);

  /** A stationary normal AR(1). */
  static Series autoregressive(double rho) {
    double innovation = Math.sqrt(1 - rho * rho);
    return (periods, units, rng) -> {
      double[][] values = white(periods, units, rng);
      for (int t = 1; t < periods; t++) {
        for (int i = 0; i < units; i++) {
          values[t][i] = rho * values[t - 1][i] + innovation * values[t][i];
        }
      }
      return values;
    };
  }

  /** Student's t with more than two degrees of freedom, scaled. */
  static Series student(int df) {
    return (periods, units, rng) -> {
      double[][] values = white(periods, units, rng);
      for (double[] period : values) {
        for (int i = 0; i < units; i++) {
          double chiSquared = 0;
          for (int k = 0; k < df; k++) {
            double normal = rng.normal();
            chiSquared += normal * normal;
          }
          period[i] *= Math.sqrt((df - 2) / chiSquared);
        }
      }
      return values;
    };
  }

  /** The new array a p + b q. */
  static double[][] mix(double a, double[][] p, double b, double[][] q) {
    double[][] sum = new double[p.length][p[0].length];
    for (int t = 0; t < sum.length; t++) {
      for (int i = 0; i < sum[t].length; i++) {
        sum[t][i] = a * p[t][i] + b * q[t][i];
      }
    }
    return sum;
  }

  private static double[][] white(int periods, int units, Rng rng) {
    double[][] values = new double[periods][units];
    for (double[] period : values) {
      for (int i = 0; i < units; i++) {
        period[i] = rng.normal();
      }
    }
    return values;
  }

  private static double[][] garch(int periods, int units, Rng rng) {
    double[][] values = white(BURN_IN + periods, units, rng);
    double[] variance = new double[units];
    Arrays.fill(variance, 1);
    for (double[] period : values) {
      for (int i = 0; i < units; i++) {
        period[i] *= Math.sqrt(variance[i]);
        variance[i] = 0.05 + 0.05 * period[i] * period[i] + 0.9 * variance[i];
      }
    }
    return Arrays.copyOfRange(values, BURN_IN, values.length);
  }
}
