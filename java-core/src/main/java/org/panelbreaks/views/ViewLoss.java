package org.panelbreaks.views;

import java.io.Serializable;
import java.util.List;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UsableRows;

/**
 * Each unit's loss w u'Mu in its residuals u, where M = F'(I - P(FD))F: F is the AR(1) filter, and
 * P projects on the filtered series D. Across a gap of k periods the filter is (u(t) - rho^k u(t -
 * k)) sqrt((1 - rho^2) / (1 - rho^2k)), as in Baltagi and Wu (1999).
 *
 * @param rows where these are differences and rho is 1, a gap drops the equation instead
 * @param series the columns of D, each with a value for every one of the model's periods
 * @param unitWeights by lane, beside the user's weights; null for none
 */
public record ViewLoss(
    UsableRows rows, double rho, List<double[]> series, Kept<double[]> unitWeights)
    implements Serializable {

  /** Copies the list. */
  public ViewLoss {
    series = List.copyOf(series);
  }

  public ViewLoss withRho(double other) {
    return new ViewLoss(rows, other, series, unitWeights);
  }

  public ViewLoss withSeries(List<double[]> others) {
    return new ViewLoss(rows, rho, others, unitWeights);
  }

  public ViewLoss withUnitWeights(Kept<double[]> others) {
    return new ViewLoss(rows, rho, series, others);
  }

  public TileView over(Tile tile) {
    return over(tile, Scratch.lasting(tile));
  }

  TileView over(Tile tile, Scratch scratch) {
    return new TileView(this, tile, scratch);
  }
}
