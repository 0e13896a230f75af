package org.panelbreaks.bai;

import java.util.List;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rank;

/**
 * Each lane's regression of the fields on some series, updated a row at a time by Givens rotations.
 * A row that a new series is needed to fit has a residual of zero.
 */
final class RecursiveResiduals {
  private final RootRows rows;
  private final List<double[]> series;
  private final int lanes;

  /** By series, later column and lane: the triangular factor, with the fields after the series. */
  private final double[][][] factor;

  private final double[][] row;
  private final double[][] residuals;
  private final double[] cosine;
  private final double[] sine;

  RecursiveResiduals(RootRows rows, List<double[]> series, int lanes) {
    this.rows = rows;
    this.series = series;
    this.lanes = lanes;
    row = new double[series.size() + rows.fields().length][lanes];
    factor = new double[series.size()][row.length][lanes];
    residuals = new double[rows.fields().length][];
    System.arraycopy(row, series.size(), residuals, 0, residuals.length);
    cosine = new double[lanes];
    sine = new double[lanes];
  }

  /** Takes in one step's row, and returns its residuals by field and lane until the next call. */
  double[][] next(int step) {
    double[] roots = rows.roots()[step];
    for (int k = 0; k < series.size(); k++) {
      Lanes.combine(row[k], series.get(k)[rows.periods()[step]], roots, 0, roots, lanes);
    }
    for (int f = 0; f < residuals.length; f++) {
      Lanes.copy(residuals[f], rows.fields()[f][step], lanes);
    }
    for (int k = 0; k < series.size(); k++) {
      aim(factor[k][k], row[k], series.get(k)[rows.periods()[step]], roots);
      for (int c = k + 1; c < row.length; c++) {
        rotate(factor[k][c], row[c]);
      }
    }
    return residuals;
  }

  /**
   * Sets the rotation that clears one series from the row. Rounding error must not count as one.
   */
  private void aim(double[] pivot, double[] entry, double value, double[] roots) {
    for (int lane = 0; lane < lanes; lane++) {
      boolean noise =
          pivot[lane] == 0
              && Math.abs(entry[lane]) <= Rank.TOLERANCE * Math.abs(value * roots[lane]);
      double length = noise ? 0 : Math.sqrt(pivot[lane] * pivot[lane] + entry[lane] * entry[lane]);
      double scale = noise ? 0 : 1 / length;
      cosine[lane] = noise ? 1 : pivot[lane] * scale;
      sine[lane] = entry[lane] * scale;
      pivot[lane] = length;
    }
  }

  private void rotate(double[] held, double[] entry) {
    double[] c = cosine;
    double[] s = sine;
    for (int lane = 0; lane < lanes; lane++) {
      double before = held[lane];
      held[lane] = c[lane] * before + s[lane] * entry[lane];
      entry[lane] = c[lane] * entry[lane] - s[lane] * before;
    }
  }
}
