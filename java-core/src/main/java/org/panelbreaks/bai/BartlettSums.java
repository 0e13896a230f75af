package org.panelbreaks.bai;

import org.panelbreaks.inference.Influences;
import org.panelbreaks.numerics.Lanes;

/**
 * Adds each lane's influences with their autocovariances, times lags + 1. Bartlett's weights come
 * from squaring moving sums. With no lag, these are the plain products.
 */
final class BartlettSums {
  private final Influences sums;
  private final int lanes;
  private final double[][][] recent;
  private final double[][] window;
  private int next;
  private long position = Long.MIN_VALUE;

  BartlettSums(Influences sums, int count, int lanes, int lags) {
    this.sums = sums;
    this.lanes = lanes;
    recent = new double[lags + 1][count][lanes];
    window = new double[count][lanes];
  }

  /** Takes the influences of one period, by estimate and lane. Positions must rise. */
  void add(long at, double[][] influences) {
    if (recent.length == 1) {
      sums.accept(influences, lanes);
      return;
    }
    skip(position == Long.MIN_VALUE ? 0 : at - position - 1);
    position = at;
    push(influences);
  }

  /** Lets the window run out. */
  void finish() {
    skip(recent.length);
  }

  private void skip(long periods) {
    for (int t = 0; t < Math.min(periods, recent.length - 1); t++) {
      push(new double[window.length][lanes]);
    }
  }

  private void push(double[][] influences) {
    for (int j = 0; j < window.length; j++) {
      Lanes.copy(recent[next][j], influences[j], lanes);
      Lanes.copy(window[j], recent[0][j], lanes);
      for (int lag = 1; lag < recent.length; lag++) {
        Lanes.add(window[j], 1, recent[lag][j], lanes);
      }
    }
    next = (next + 1) % recent.length;
    sums.accept(window, lanes);
  }
}
