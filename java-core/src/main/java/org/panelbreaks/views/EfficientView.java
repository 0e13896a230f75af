package org.panelbreaks.views;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Median;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Run;

/**
 * Estimates the efficient view: rho by the restricted likelihood with a variance for each unit,
 * which has no Nickell bias, and each unit's weight from its variance, shrunk to the median.
 */
public final class EfficientView {
  /** The method's own count. A third round hardly moves rho or the weights. */
  private static final int ROUNDS = 3;

  /** The median variance counts as this many periods of a unit's own, as the method has it. */
  private static final double PRIOR_PERIODS = 4;

  /** Rho is a whole number of twentieths: a finer grid would not change the efficiency. */
  private static final int GRID = 20;

  /** A short panel's likelihood can have two peaks, so the first round looks across the range. */
  private static final int[] COARSE = {-10, -5, 0, 5, 10, 15, 20};

  /** Likelihoods this close are tied, whatever the data's units do to their rounding. */
  private static final double TIE = 1e-6;

  private final ViewFit fit;
  private final ViewLoss plain;
  private final Kept<double[][]> residuals;
  private final double noise;
  private final Map<Integer, Double> likelihoods = new HashMap<>();

  private EfficientView(ViewFit fit, ViewLoss last, Kept<double[][]> residuals) {
    this.fit = fit;
    plain = last.withUnitWeights(null);
    this.residuals = residuals;
    noise = fit.floors()[fit.roles().outcome()] * TileView.DEPENDENT / plain.rows().units();
  }

  /** Goes on from a fit with equal weights. */
  static ViewFit from(ViewFit start) {
    ViewFit fit = start;
    for (int round = 0; round < ROUNDS; round++) {
      ViewLoss loss = next(fit, fit.columns().loss(), fit.keepResiduals(), round == 0);
      ViewedPanel panel = fit.panel();
      fit = new ViewedPanel(panel.source(), panel.data(), loss, panel.run()).fit(fit.dates());
    }
    return fit;
  }

  /**
   * One round: the loss that some residuals in levels call for.
   *
   * @param fit any fit of the same panel, which sets the size of rounding errors
   * @param afresh whether to look for rho across its range, and not only near the last one
   */
  public static ViewLoss next(
      ViewFit fit, ViewLoss last, Kept<double[][]> residuals, boolean afresh) {
    EfficientView estimate = new EfficientView(fit, last, residuals);
    return estimate.weighted(estimate.rho(afresh));
  }

  /** Climbs the grid, from the last estimate or from the best of a coarse look. */
  private double rho(boolean afresh) {
    int best = (int) Math.round(plain.rho() * GRID);
    for (int k = 0; afresh && k < COARSE.length; k++) {
      best = better(best, COARSE[k]);
    }
    for (int before = GRID + 1; before != best; ) {
      before = best;
      best = better(better(best, Math.min(GRID, before + 1)), Math.max(COARSE[0], before - 1));
    }
    return (double) best / GRID;
  }

  private int better(int best, int other) {
    // Only a unit effect makes up for the first row that a random walk loses.
    boolean allowed = other < GRID || fit.data().effects().differenced();
    return allowed && likelihood(other) > likelihood(best) + TIE ? other : best;
  }

  private double likelihood(int point) {
    ViewLoss loss = plain.withRho((double) point / GRID);
    Kept<double[][]> levels = residuals;
    double least = noise;
    UnitSource.OfBlock<double[]> pass =
        (block, inner) -> new double[] {likelihood(loss, block, levels, least)};
    return likelihoods.computeIfAbsent(
        point, key -> fit.panel().source().sumBlocks(pass, fit.panel().run())[0]);
  }

  /** Whole tiles share one filter and one basis. */
  private static double likelihood(
      ViewLoss loss, UnitBlock block, Kept<double[][]> levels, double noise) {
    List<Tile> tiles = block.tiles();
    double sum = 0;
    for (int k = 0; k < tiles.size(); ) {
      try (Scratch scratch = Scratch.open(tiles.get(k))) {
        TileView own = loss.over(tiles.get(k), scratch);
        double[] determinants = own.logDeterminants();
        int taken = scratch.taken();
        do {
          double[][] spreads = spreads(own, levels.of(tiles.get(k)), noise);
          for (int lane = 0; lane < determinants.length; lane++) {
            if (spreads[0][lane] > 0) {
              sum += determinants[lane] - spreads[1][lane] * StrictMath.log(spreads[0][lane]);
            }
          }
          scratch.releaseFrom(taken);
        } while (++k < tiles.size() && own.suits(tiles.get(k)));
      }
    }
    return sum;
  }

  /** By lane, each unit's variance and its rank. A unit that is fitted exactly has variance 0. */
  private static double[][] spreads(TileView loss, double[][] levels, double noise) {
    double[][] transformed = loss.transformed(levels);
    double[] variances = Grids.dots(transformed, transformed, loss.lanes());
    double[] ranks = new double[variances.length];
    for (int lane = 0; lane < ranks.length; lane++) {
      ranks[lane] = loss.rank(lane);
      variances[lane] =
          ranks[lane] > 0 && variances[lane] > noise ? variances[lane] / ranks[lane] : 0;
    }
    return new double[][] {variances, ranks};
  }

  /** The weights are scaled to one for the median unit, so the loss keeps the outcome's units. */
  private ViewLoss weighted(double rho) {
    UnitSource source = fit.panel().source();
    Run run = fit.panel().run();
    ViewLoss loss = plain.withRho(rho);
    Kept<double[][]> levels = residuals;
    double least = noise;
    Kept<double[][]> spreads =
        source.keep(
            (tile, inner) -> {
              try (Scratch scratch = Scratch.open(tile)) {
                return spreads(loss.over(tile, scratch), levels.of(tile), least);
              }
            },
            run);
    double median = Median.of(source, tile -> spreads.of(tile)[0], run);
    if (Double.isNaN(median)) {
      return loss;
    }
    return loss.withUnitWeights(
        source.keep(
            (tile, inner) -> {
              double[] variances = spreads.of(tile)[0];
              double[] ranks = spreads.of(tile)[1];
              double[] weights = new double[tile.lanes()];
              Arrays.setAll(
                  weights,
                  i ->
                      (ranks[i] + PRIOR_PERIODS)
                          / (ranks[i] * variances[i] / median + PRIOR_PERIODS));
              return weights;
            },
            run));
  }
}
