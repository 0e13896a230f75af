package org.panelbreaks.pooled;

import org.panelbreaks.fused.Moves;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.numerics.Lanes;

/**
 * The weight that a combination of a fit's estimates puts on each row's error. Within a link, it is
 * a combination of the row's instruments or, for least squares, of its regressors.
 */
final class RowWeights {
  private final Refit refit;
  private final double[][] outputs;

  /** States the combinations, one in each lane. */
  interface Combinations {
    /** Adds their weights on a link's jump and coefficients, by variable and lane. */
    void addTo(int link, double[][] weights);
  }

  /** The normal equations are symmetric, so one solution serves all rows. */
  RowWeights(Refit refit, int lanes, Combinations combinations) {
    this.refit = refit;
    Moves moves = new Moves(refit.chain(), lanes);
    moves.begin(lanes);
    for (int link = 0; link < moves.links(); link++) {
      combinations.addTo(link, moves.scores());
      moves.close(link);
    }
    outputs = moves.finish();
  }

  /** The equations' column at which the weights start. */
  static int firstColumn(Refit refit) {
    return refit.links().get(0).firstStage() == null ? 0 : refit.equations().outcome() + 1;
  }

  /** One combination's weights on the columns, in one link. */
  double[] in(int index, int lane) {
    Link link = refit.links().get(index);
    Equations equations = refit.equations();
    int regime = refit.dates(link.part()).regimeOf(link.from());
    int x = equations.breaking();
    double[] point = new double[equations.outcome()];
    for (int a = refit.chain().free(index) > 0 ? equations.firstColumn() : x; a < x; a++) {
      point[a] = outputs[refit.jumpOutput(link.part(), regime, a)][lane];
    }
    for (int a = x; a < point.length; a++) {
      point[a] = outputs[refit.coefficientOutput(link.part(), regime, a - x)][lane];
    }
    if (link.firstStage() == null) {
      return point;
    }
    double[] weights = new double[equations.instruments().size()];
    for (int a = 0; a < point.length; a++) {
      Lanes.add(weights, point[a], link.firstStage()[a], weights.length);
    }
    return weights;
  }
}
