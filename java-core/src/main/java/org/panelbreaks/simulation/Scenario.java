package org.panelbreaks.simulation;

/**
 * The size of a design's panels.
 *
 * @param t the periods that are fitted, after any that only supply lags
 * @param trueBreaks one of {@link Design#breakCounts}, or {@link #FIXED} where there are none
 */
public record Scenario(int n, int t, double sigma, int trueBreaks) {
  /** The number of breaks is the design's own. */
  public static final int FIXED = -1;
}
