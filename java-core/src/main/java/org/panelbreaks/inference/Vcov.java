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

  private final String spelling;

  Vcov(String spelling) {
    this.spelling = spelling;
  }

  @Override
  public String toString() {
    return spelling;
  }
}
