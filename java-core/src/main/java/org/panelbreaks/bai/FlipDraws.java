package org.panelbreaks.bai;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Grids;
import org.panelbreaks.views.Roles;

/**
 * Draws of the outcome under a null hypothesis: the left-out residuals at its dates, with signs
 * flipped.
 *
 * <p>Scores are linear in the signs, so a draw's dates come from the bundles' sums. Its covariance
 * takes a pass for each statistic. Where that is too dear, the classical one from the sums stands
 * in. The data go through the same steps as the draws.
 */
final class FlipDraws {
  /** Multiplications in one draw's covariances: about ten seconds' worth in 999 draws. */
  private static final double MOST_WORK = 1.5e7;

  /** What a number of breaks costs each row beside its influences: some four fits' residuals. */
  private static final int WORK_OF_FITS = 40;

  private final TestedModel model;
  private final DateSpace space;
  private final SignFlips flips;
  private final boolean recomputes;
  private final Kept<double[][]> fitted;
  private final Kept<double[][]> residuals;
  private final StretchSums.OfOutcome sums;

  /** A statistic of the data, and in each draw. */
  record Drawn(double observed, double[] draws) {
    double pValue() {
      return Double.isNaN(observed) ? Double.NaN : SignFlips.pValue(observed, draws);
    }
  }

  FlipDraws(
      TestedModel model, DateSpace space, SignFlips flips, boolean recomputes, Partition held) {
    this.model = model;
    this.space = space;
    this.flips = flips;
    this.recomputes = recomputes;
    fitted = model.residuals(held);
    // A large panel's bundles of many clusters count for too little to repay two more passes.
    boolean even = !recomputes && model.data().rows().clusters() > flips.bundles().count();
    residuals = even ? fitted : LeftOutResiduals.of(model, held, flips.bundles());
    sums =
        flips.bundles().ofCluster() == null
            ? byRuns()
            : space.sums().of(residuals, flips.bundles());
  }

  /** Whether each draw can afford its own covariances. */
  static boolean canRecompute(TestedModel model, int mostBreaks) {
    double work = 0;
    for (int breaks = 1; breaks <= mostBreaks; breaks++) {
      double jumps = breaks * model.breaking();
      double series = model.seriesAt(breaks);
      work +=
          WORK_OF_FITS
              + jumps * (jumps / 2 + model.regressors() + series + 2)
              + (model.shifts() ? 2 * series * series : 0);
    }
    return work * model.data().rows().usedRows() <= MOST_WORK;
  }

  /** A run's scores are those of the outcome that is zero outside it. */
  private StretchSums.OfOutcome byRuns() {
    StretchSums.OfOutcome whole = space.sums().of(residuals, null);
    int count = flips.bundles().count();
    double[][] scores = new double[whole.scores().length][count];
    for (int b = 0; b < count; b++) {
      double[] only = new double[count];
      only[b] = 1;
      double[][] own = space.sums().of(flipped(only), null).scores();
      for (int e = 0; e < own.length; e++) {
        scores[e][b] = own[e][0];
      }
    }
    return new StretchSums.OfOutcome(scores, whole.squares());
  }

  private Kept<double[][]> flipped(double[] signs) {
    Kept<double[][]> plain = residuals;
    Kept<RootRows> rows = model.rows();
    SignFlips.Bundles bundles = flips.bundles();
    return tile -> flip(Grids.copy(plain.of(tile)), signs, bundles, tile, rows.of(tile).periods());
  }

  private static double[][] flip(
      double[][] values, double[] signs, SignFlips.Bundles bundles, Tile tile, int[] periods) {
    double[] byLane =
        bundles.ofCluster() == null
            ? null
            : Arrays.stream(bundles.of(tile)).mapToDouble(b -> signs[b]).toArray();
    for (int s = 0; s < values.length; s++) {
      if (byLane == null) {
        Lanes.scale(values[s], signs[bundles.ofPeriod()[periods[s]]], tile.lanes());
      } else {
        Lanes.multiply(values[s], byLane, tile.lanes());
      }
    }
    return values;
  }

  Sample data() {
    double[] ones = new double[flips.bundles().count()];
    Arrays.fill(ones, 1);
    SquaresLoss loss =
        residuals == fitted ? new SquaresLoss(space, sums, ones) : SquaresLoss.of(space, fitted);
    return new Sample(loss, fitted, model.run().quiet());
  }

  /** Some statistics of the data and of every draw. */
  List<Drawn> of(Function<Sample, double[]> statistics) {
    Run run = model.run();
    int clusters = model.data().rows().clusters();
    // Period means take a cluster's share from the residuals, which only a new covariance makes
    // good.
    boolean shrunk =
        !recomputes && model.periodWeights() != null && flips.bundles().ofCluster() != null;
    double size = shrunk ? Math.sqrt(clusters / (clusters - 1.0)) : 1;
    double[] observed = statistics.apply(data());
    List<Drawn> drawn =
        Arrays.stream(observed)
            .mapToObj(value -> new Drawn(value, new double[flips.draws()]))
            .toList();
    run.begin("Flipping signs", flips.draws());
    run.forEach(
        flips.draws(),
        draw -> {
          double[] signs = new double[flips.bundles().count()];
          Arrays.setAll(signs, b -> size * flips.signs(b)[draw]);
          double[] values =
              statistics.apply(
                  new Sample(new SquaresLoss(space, sums, signs), flipped(signs), run.serial()));
          for (int k = 0; k < values.length; k++) {
            drawn.get(k).draws()[draw] = values[k];
          }
          run.step();
        });
    return drawn;
  }

  /** The outcome of the data or of one draw. */
  final class Sample {
    private final SquaresLoss loss;
    private final Run run;
    private final SlopeCovariance covariance;
    private final Kept<double[][]> outcome;

    private Sample(SquaresLoss loss, Kept<double[][]> values, Run run) {
      this.run = run;
      this.loss = loss;
      covariance =
          model.covariance().as(recomputes ? model.settings().vcov() : TestVcov.CLASSICAL, run);
      outcome = recomputes ? centred(values) : null;
    }

    private Kept<double[][]> centred(Kept<double[][]> values) {
      UnitSource source = model.source();
      Kept<RootRows> rows = model.rows();
      double[] weights = model.periodWeights();
      Kept<double[][]> kept = source.keep((tile, inner) -> values.of(tile), run);
      if (weights == null) {
        return kept;
      }
      UnitSource.Terms terms =
          (tile, into, inner) -> {
            RootRows own = rows.of(tile);
            for (int s = 0; s < own.steps(); s++) {
              into[own.periods()[s]] += Lanes.dot(own.roots()[s], kept.of(tile)[s], tile.lanes());
            }
          };
      double[] totals = source.sum(weights.length, terms, run);
      return source.keep(
          (tile, inner) -> {
            RootRows own = rows.of(tile);
            double[][] centred = Grids.copy(kept.of(tile));
            for (int s = 0; s < own.steps(); s++) {
              Lanes.add(
                  centred[s],
                  -totals[own.periods()[s]] / weights[own.periods()[s]],
                  own.roots()[s],
                  tile.lanes());
            }
            return centred;
          },
          run);
    }

    DateFinder dates() {
      return new LeastSquaresDates(loss, run);
    }

    /** The F statistic of the breaks from one up to another. */
    double statistic(Partition dates, int from, int to) {
      SquaresLoss.Solved fit = loss.at(dates);
      Kept<RootRows> plain = model.rowsAt(dates);
      Kept<double[][]> values = outcome;
      Kept<RootRows> rows = tile -> plain.of(tile).withOutcome(values.of(tile));
      boolean counted = recomputes && covariance.kind() == TestVcov.CLASSICAL;
      double variance =
          (counted ? squares(rows, dates, fit.roles(), fit.residual()) : fit.ssr())
              / model.usualDf(dates.breaks());
      return covariance.statistic(
          new DatedRegression(
              dates, fit.roles(), fit.stage(), fit.residual(), null, variance, rows),
          from,
          to);
    }

    /**
     * The sums take the outcome's own square as fixed, which period effects make it only nearly.
     */
    private double squares(Kept<RootRows> rows, Partition dates, Roles roles, double[] residual) {
      RootRows.Blend[] blends = {new RootRows.Blend(residual, null)};
      UnitSource.Terms terms =
          (tile, into, inner) ->
              rows.of(tile)
                  .visit(
                      dates,
                      roles,
                      blends,
                      (step, values) -> into[0] += Lanes.dot(values[0], values[0], tile.lanes()));
      return model.source().sum(1, terms, run)[0];
    }
  }
}
