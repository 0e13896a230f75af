package org.panelbreaks.bai;

import java.util.Locale;

/** The covariance behind the F statistics. Only the classical one has a small-sample factor. */
enum TestVcov {
  CLASSICAL("classical variance"),
  HETERO("variance robust to heteroskedasticity"),
  /** Newey and West's estimator within each unit. */
  HAC("variance robust to heteroskedasticity and serial correlation"),
  CLUSTER("clustered variance"),
  /** From the spread of the units' own slopes about their mean (Pesaran, 2006). */
  PESARAN("variance of the units' own slopes"),
  DRISCOLL_KRAAY("Driscoll-Kraay variance");

  private final String words;

  TestVcov(String words) {
    this.words = words;
  }

  String words() {
    return words;
  }

  /** Newey and West's (1994) rule for the Bartlett kernel. */
  static int hacLags(int periods) {
    return (int) (4 * StrictMath.pow(periods / 100.0, 2.0 / 9));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
