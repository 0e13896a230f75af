package org.panelbreaks.bai;

import java.util.Arrays;
import org.panelbreaks.bai.RootRows.Blend;
import org.panelbreaks.data.Kept;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Roles;
import org.panelbreaks.views.TwoStage;

/**
 * The regression with breaks at some dates, of the data or of one draw.
 *
 * @param residual the weights by column that make it
 * @param corrections by column and period, the period effects beyond the means; or null
 * @param variance of an error, for the classical covariance
 */
record DatedRegression(
    Partition dates,
    Roles roles,
    TwoStage stage,
    double[] residual,
    double[][] corrections,
    double variance,
    Kept<RootRows> rows) {

  /** The first regime's slopes, and then each break's jumps. */
  double[] slopes() {
    return Arrays.stream(stage.slopes(residual)).map(weight -> -weight).toArray();
  }

  Blend blend(double[] weights) {
    double[] offsets = corrections == null ? null : new double[dates.periods()];
    for (int c = 0; offsets != null && c < weights.length; c++) {
      Lanes.add(offsets, weights[c], corrections[c], offsets.length);
    }
    return new Blend(weights, offsets);
  }

  /** The weights by column that turn moments into a combination of the slopes and jumps. */
  double[] estimator(double[] combination) {
    double[] weights = new double[roles.size()];
    for (int j = 0; j < combination.length; j++) {
      if (combination[j] != 0) {
        Lanes.add(weights, combination[j], stage.estimator(j), weights.length);
      }
    }
    return weights;
  }
}
