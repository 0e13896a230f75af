package org.panelbreaks.views;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/**
 * A regression's columns on one tile. They are held filtered, where they still share arrays, and
 * the units' series are taken out of whatever is made from them.
 */
public final class ViewedTile {
  /**
   * Taking what the series explain off a sum of squares loses the digits that the two have in
   * common. Beyond two of them, the series are taken out of each cell first.
   */
  private static final double LEAST_SHARE_LEFT = 1e-2;

  private final TileView loss;
  private final double[][][] levels;
  private final double[][][] filtered;
  private final SharedColumns shared;

  /** By column, basis vector and lane: their product. */
  private double[][][] onBasis;

  private double[][][] transformed;

  ViewedTile(TileView loss, double[][][] levels, double[][][] filtered) {
    this.loss = loss;
    this.levels = levels;
    this.filtered = filtered;
    shared = new SharedColumns(loss, filtered);
  }

  public TileView loss() {
    return loss;
  }

  /** By column, step and lane. */
  public double[][][] levels() {
    return levels;
  }

  /** The same columns, filtered and with the series taken out. */
  public double[][][] transformed() {
    if (transformed == null) {
      transformed = Arrays.stream(filtered).map(loss::projectedCopy).toArray(double[][][]::new);
    }
    return transformed;
  }

  /** One step of one of those, in the spare unless it is at hand. */
  double[] transformed(int column, int s, double[] spare) {
    if (transformed != null) {
      return transformed[column][s];
    }
    double[] left = filtered[column][s];
    List<double[][]> basis = loss.basis();
    double[][] loadings = onBasis()[column];
    int k = 0;
    for (; k + 1 < loadings.length; k += 2, left = spare) {
      Lanes.lessProducts(
          spare,
          left,
          loadings[k],
          basis.get(k)[s],
          loadings[k + 1],
          basis.get(k + 1)[s],
          spare.length);
    }
    if (k < loadings.length) {
      Lanes.lessProduct(spare, left, loadings[k], basis.get(k)[s], spare.length);
      return spare;
    }
    return left;
  }

  private double[][][] onBasis() {
    if (onBasis == null) {
      List<double[][]> byVector = loss.basis().stream().map(shared::dots).toList();
      onBasis = new double[filtered.length][][];
      Arrays.setAll(onBasis, c -> byVector.stream().map(own -> own[c]).toArray(double[][]::new));
    }
    return onBasis;
  }

  /** The transformed columns times their weights. */
  public double[][] combination(double[] weights) {
    return loss.projected(shared.combination(weights));
  }

  /** The same, with weights by column and lane. A null array stands for zeros. */
  double[][] combination(double[][] weights) {
    return loss.projected(shared.combination(weights));
  }

  /** The same tile with a transformed series in place of one column, whose levels then mislead. */
  ViewedTile with(int column, double[][] series) {
    double[][][] others = filtered.clone();
    others[column] = series;
    return new ViewedTile(loss, levels, others);
  }

  /** By column and lane, the product of each transformed column with a transformed series. */
  double[][] dots(double[][] series) {
    return shared.dots(series);
  }

  /** By column, each column up to it, and lane: their products once transformed. */
  public double[][][] products() {
    double[][][] products = shared.products();
    double[][][] loadings = onBasis();
    for (int a = 0; a < products.length; a++) {
      double whole = Grids.total(products[a][a]);
      for (int b = 0; b <= a; b++) {
        for (int k = 0; k < loadings[a].length; k++) {
          Lanes.subtractProduct(products[a][b], loadings[a][k], loadings[b][k], loss.lanes());
        }
      }
      if (Grids.total(products[a][a]) < LEAST_SHARE_LEFT * whole) {
        return new SharedColumns(loss, transformed()).products();
      }
    }
    return products;
  }
}
