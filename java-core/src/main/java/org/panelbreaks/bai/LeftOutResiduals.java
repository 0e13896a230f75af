package org.panelbreaks.bai;

import java.io.Serializable;
import java.util.Arrays;
import org.panelbreaks.bai.RootRows.Blend;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Roles;

/**
 * Each bundle's residuals at the slopes of all the others. A fit shrinks a bundle's own score, and
 * the more so the more it counts, so flips of the plain residuals would vary too little.
 *
 * @param blends each column that has a slope, and then the residual
 */
record LeftOutResiduals(
    Kept<RootRows> rows, Partition dates, Roles roles, Blend[] blends, SignFlips.Bundles bundles)
    implements Serializable {

  /** By step and lane, times the root of their weights. */
  static Kept<double[][]> of(TestedModel model, Partition dates, SignFlips.Bundles bundles) {
    DatedRegression fit = model.regression(dates, 1);
    int[] columns = fit.roles().explanatory();
    int count = columns.length;
    Blend[] blends = new Blend[count + 1];
    for (int j = 0; j < count; j++) {
      double[] single = new double[fit.roles().size()];
      single[columns[j]] = 1;
      blends[j] = fit.blend(single);
    }
    blends[count] = fit.blend(fit.residual());
    if (model.periodWeights() != null && bundles.ofCluster() != null) {
      blends[count] = aboutQuietUnits(model, dates, blends[count]);
    }
    LeftOutResiduals left = new LeftOutResiduals(fit.rows(), dates, fit.roles(), blends, bundles);
    int size = (count + 1) * count;
    double[] sums =
        model
            .source()
            .sum(bundles.count() * size, (tile, into, inner) -> left.add(tile, into), model.run());
    double[] floors =
        Arrays.stream(columns).mapToDouble(c -> model.fit(dates).floors()[c]).toArray();
    double[] total = new double[size];
    for (int e = 0; e < sums.length; e++) {
      total[e % size] += sums[e];
    }
    double[][] moves = new double[bundles.count()][];
    for (int b = 0; b < moves.length; b++) {
      double[] own = Arrays.copyOfRange(sums, b * size, (b + 1) * size);
      double[] score = Arrays.copyOfRange(own, count * count, size);
      Lanes.combine(own, 1, total, -1, own, size);
      moves[b] = Cholesky.above(own, count, floors).solve(score);
    }
    return model.source().keep((tile, inner) -> left.moved(tile, moves), model.run());
  }

  /**
   * Plain period means hand the noisiest units' errors to all the others, where flips would take
   * them for independent. So the periods' effects come from means weighted by each unit's
   * precision.
   */
  private static Blend aboutQuietUnits(TestedModel model, Partition dates, Blend residual) {
    Kept<double[][]> plain = model.residuals(dates);
    Kept<RootRows> rows = model.rows();
    int periods = model.periods();
    UnitSource.Terms terms =
        (tile, sums, inner) -> {
          RootRows own = rows.of(tile);
          double[][] errors = plain.of(tile);
          double[] precision = new double[tile.lanes()];
          for (int lane = 0; lane < precision.length; lane++) {
            double squares = 0;
            int free = -own.basis().size();
            for (int s = 0; s < errors.length; s++) {
              squares += errors[s][lane] * errors[s][lane];
              free += own.roots()[s][lane] > 0 ? 1 : 0;
            }
            precision[lane] = free > 0 && squares > 0 ? free / squares : 0;
          }
          double[] weights = new double[tile.lanes()];
          for (int s = 0; s < errors.length; s++) {
            Lanes.product(weights, precision, own.roots()[s], weights.length);
            sums[own.periods()[s]] += Lanes.dot(weights, errors[s], weights.length);
            sums[periods + own.periods()[s]] += Lanes.dot(weights, own.roots()[s], weights.length);
          }
        };
    double[] sums = model.source().sum(2 * periods, terms, model.run());
    double[] offsets = residual.offsets() == null ? new double[periods] : residual.offsets();
    Arrays.setAll(
        offsets, t -> offsets[t] + (sums[periods + t] > 0 ? sums[t] / sums[periods + t] : 0));
    return new Blend(residual.weights(), offsets);
  }

  private void add(Tile tile, double[] sums) {
    int[] bundleOf = bundles.ofCluster() == null ? null : bundles.of(tile);
    double[][][] products =
        rows.of(tile).products(dates, roles, blends, bundles.ofPeriod(), tile.lanes());
    for (int run = 0; run < products.length; run++) {
      for (int e = 0; e < products[run].length; e++) {
        for (int lane = 0; lane < tile.lanes(); lane++) {
          sums[(bundleOf == null ? run : bundleOf[lane]) * products[run].length + e] +=
              products[run][e][lane];
        }
      }
    }
  }

  private double[][] moved(Tile tile, double[][] moves) {
    RootRows own = rows.of(tile);
    int[] bundleOf = bundles.ofCluster() == null ? null : bundles.of(tile);
    double[][] residuals = new double[own.steps()][];
    own.visit(
        dates,
        roles,
        blends,
        (step, values) -> {
          residuals[step] = values[blends.length - 1].clone();
          for (int lane = 0; lane < tile.lanes(); lane++) {
            double[] move =
                moves[bundleOf == null ? bundles.ofPeriod()[own.periods()[step]] : bundleOf[lane]];
            for (int j = 0; j < move.length; j++) {
              residuals[step][lane] += move[j] * values[j][lane];
            }
          }
        });
    return residuals;
  }
}
