package org.panelbreaks.inference;

/** How the estimates' covariance is computed. */
public enum Vcov {
  /** From the moves of the estimate when each cluster is left out. */
  JACKKNIFE("jackknife"),
  /** The clustered sandwich, with no small-sample factor. */
  CLUSTER("cluster"),
  /** White's sandwich, with no small-sample factor. */
  HETERO("hetero"),
  /** Newey and West's estimator on the periods' scores, with floor(T^(1/4)) lags. */
  DRISCOLL_KRAAY("driscoll-kraay");

  /** Bartlett's weights over m periods leave a variance 1.5 T / m degrees of freedom. */
  private static final double BARTLETT_DF = 1.5;

  private final String spelling;

  Vcov(String spelling) {
    this.spelling = spelling;
  }

  /** The number of lags in the Driscoll-Kraay covariance over so many periods. */
  public static int lags(int periods) {
    return (int) Math.sqrt(Math.sqrt(periods));
  }

  /** Its degrees of freedom, for an estimate that rests on so many periods. */
  public static double bartlettDf(int periods, int lags) {
    return Math.min(periods - 1, BARTLETT_DF * periods / (lags + 1));
  }

  @Override
  public String toString() {
    return spelling;
  }
}
