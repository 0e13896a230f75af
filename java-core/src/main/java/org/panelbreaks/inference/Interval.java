package org.panelbreaks.inference;

import org.panelbreaks.numerics.Tails;

/** An estimate with its t test against zero and its confidence interval. NaN marks a blank. */
public record Interval(
    double estimate,
    double stdError,
    double statistic,
    double pValue,
    double confLow,
    double confHigh) {

  /** Makes intervals at one level from Student's t; infinite degrees of freedom give the normal. */
  public static final class Maker {
    private final double df;
    private final double critical;

    public Maker(double level, double df) {
      this.df = df;
      critical = Tails.critical(level, df);
    }

    public double df() {
      return df;
    }

    /** The interval of an estimate with this variance. */
    public Interval of(double estimate, double variance) {
      double error = Math.sqrt(Math.max(variance, 0));
      double statistic = estimate / error;
      return new Interval(
          estimate,
          error,
          statistic,
          Tails.twoSided(statistic, df),
          estimate - critical * error,
          estimate + critical * error);
    }
  }
}
