package org.panelbreaks.views;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.panelbreaks.data.ClusterSet;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.FirstStage;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.InstrumentEvidence;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Cholesky;

/** First-stage strength and Hansen's J of a view's fit, over all its regimes together. */
public final class ViewInstruments {
  private ViewInstruments() {}

  public static void addTests(ViewFit fit, InstrumentEvidence evidence) {
    ViewColumns columns = fit.columns();
    UsableRows rows = columns.loss().rows();
    TwoStage stage = fit.stage();
    int[] explanatory = fit.roles().explanatory();
    int size = explanatory.length;
    UnitSource source = fit.panel().source();
    UnitSource.Terms ranks =
        (tile, sums, inner) ->
            sums[0] += IntStream.range(0, tile.lanes()).map(columns.loss().over(tile)::rank).sum();
    double equations = source.sum(1, ranks, fit.panel().run())[0];
    int[] exogenous = fit.roles().exogenous();
    double[][] cross =
        withInstruments(IntStream.of(explanatory).mapToObj(fit::productsOf), exogenous);
    evidence.addStrength(
        Tables.NONE,
        new FirstStage(
            new Cholesky(stage.square(fit.products(), explanatory), size),
            stage.instruments(),
            cross),
        equations - (fit.data().effects().centred() ? rows.periods() : 0),
        rows.clusters(),
        (ofRegressors, ofInstruments) -> {
          double[] weights = new double[fit.roles().size()];
          IntStream.range(0, size).forEach(k -> weights[explanatory[k]] += ofRegressors[k]);
          IntStream.range(0, exogenous.length)
              .forEach(k -> weights[exogenous[k]] -= ofInstruments[k]);
          return variance(fit, weights, exogenous);
        });
    evidence.noteWeakness();
    if (stage.surplus() > 0 && evidence.allowsHansen(stage.instruments().rank(), rows.clusters())) {
      double[][] moments =
          withInstruments(
              Stream.concat(
                  IntStream.of(explanatory).mapToObj(fit::productsOf), Stream.of(fit.moments())),
              exogenous);
      evidence.addHansen(
          Tables.NONE,
          new Cholesky(variance(fit, fit.residual(), exogenous), exogenous.length),
          moments);
    }
  }

  private static double[][] withInstruments(Stream<double[]> products, int[] exogenous) {
    return products
        .map(byColumn -> IntStream.of(exogenous).mapToDouble(c -> byColumn[c]).toArray())
        .toArray(double[][]::new);
  }

  private static double[] variance(ViewFit fit, double[] residual, int[] exogenous) {
    ViewColumns columns = fit.columns();
    UnitSource.OfBlock<Influences> pass =
        (block, inner) -> {
          Influences sums = Influences.of(exogenous.length);
          for (ClusterSet set : block.clusterSets()) {
            double[][] moments = new double[exogenous.length][set.lanes()];
            for (Tile tile : set.tiles()) {
              ViewedTile on = columns.on(tile);
              double[][] errors = on.combination(residual);
              for (int z = 0; z < moments.length; z++) {
                ClusterProducts.fold(
                    tile,
                    Grids.dots(on.transformed()[exogenous[z]], errors, tile.lanes()),
                    moments[z]);
              }
            }
            sums.accept(moments, set.lanes());
          }
          return sums;
        };
    return fit.panel().source().reduce(pass, Influences::combine, fit.panel().run()).scaled(1)[0];
  }
}
