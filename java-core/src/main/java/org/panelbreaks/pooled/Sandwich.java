package org.panelbreaks.pooled;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Limits;

/**
 * Covariances of chosen blocks of a fit's outputs. Every kind is a sum of squared {@link Moves}: of
 * clusters, of periods, or of the columns of a root of the scores' variance. An output that is not
 * determined gets NaN.
 */
final class Sandwich {
  /** The square matrix of this many takes 3 GB. */
  private static final int MOST_COEFFICIENTS = 20_000;

  /** For each entry of a covariance: its copies on the way to the user, at eight bytes each. */
  private static final int BYTES_PER_ENTRY = 48;

  private final Refit refit;
  private final Chain chain;
  private final int[][] blocks;
  private final Run run;

  Sandwich(Refit refit, List<int[]> blocks, Run run) {
    this.refit = refit;
    this.blocks = blocks.toArray(int[][]::new);
    this.run = run;
    chain = refit.chain();
    double entries = blocks.stream().mapToDouble(b -> (double) b.length * b.length).sum();
    int largest = blocks.stream().mapToInt(block -> block.length).max().orElse(0);
    Limits.requireAtMost(
        largest,
        MOST_COEFFICIENTS,
        "coefficients",
        "Set `max_breaks` or `min_length` to get fewer regimes.");
    Limits.requireMemory(
        BYTES_PER_ENTRY * entries,
        "The covariance of " + largest + " coefficients",
        "Set `max_breaks` or `min_length` to get fewer regimes.");
  }

  /** The number of lags in the Driscoll-Kraay covariance. */
  static int lags(Refit refit) {
    return Vcov.lags(refit.equations().rows().periodsWithEquations());
  }

  /** Each block's row-major covariance. */
  double[][] of(Vcov kind) {
    return switch (kind) {
      case JACKKNIFE, CLUSTER ->
          finish(clustered(kind)).covariances(kind, refit.sample().clusters());
      case HETERO -> ofLinks(MomentVariance.byRow(refit, run));
      case DRISCOLL_KRAAY -> finish(overPeriods(lags(refit))).scaled(1);
    };
  }

  /** The sandwich by period. */
  double[][] byPeriod() {
    return finish(overPeriods(0)).scaled(1);
  }

  /** The sandwich from the variance of each link's moments. */
  double[][] ofLinks(double[][] variances) {
    return finish(fromVariances(variances)).scaled(1);
  }

  /**
   * Driscoll-Kraay, plus the classical variance of each differenced equation at a break. That one
   * period can carry most of what is known of the jump, while its own score is fitted to zero.
   */
  double[][] overPeriodsAndBreaks() {
    Influences sums = overPeriods(lags(refit));
    if (refit.equations().effects().differenced()) {
      double[][] variances = new double[chain.length()][];
      for (int l = 0; l < variances.length; l++) {
        Link link = refit.links().get(l);
        if (chain.free(l) > 0 && link.from() > 0) {
          variances[l] = basisProducts(link);
          Lanes.scale(variances[l], residualVariance(link), variances[l].length);
        }
      }
      sums.combine(fromVariances(variances));
    }
    return finish(sums).scaled(1);
  }

  private double[] basisProducts(Link link) {
    CrossProducts sums = refit.sums(link.part());
    int first = link.firstStage() == null ? 0 : sums.equations().outcome() + 1;
    return sums.square(
        sums.products(link.from(), link.to()), first, first + MomentVariance.momentsPerLink(refit));
  }

  /** The residual variance over the two regimes that meet at a link. */
  private double residualVariance(Link link) {
    int regime = refit.dates(link.part()).regimeOf(link.from());
    int from = refit.dates(link.part()).start(regime - 1);
    int to = refit.dates(link.part()).end(regime);
    double squares = 0;
    for (int t = from; t < to; t++) {
      squares += refit.squaredResiduals(link.part(), t);
    }
    long df = refit.sums(link.part()).degreesOfFreedom(from, to) - chain.shape().outcome();
    return squares / Math.max(1, df);
  }

  private Influences clustered(Vcov kind) {
    int[][] places = blocks;
    BatchSolver solver = new BatchSolver(refit, kind);
    return refit
        .sample()
        .source()
        .reduce(
            (block, inner) -> {
              Influences sums = Influences.inBlocks(places);
              solver.forEachBatch(block, inner, moves -> moves.addTo(sums));
              return sums;
            },
            Influences::combine,
            run);
  }

  /** The sandwich for moments that are independent across links; a null variance is zero. */
  private Influences fromVariances(double[][] variances) {
    int size = MomentVariance.momentsPerLink(refit);
    int together = Math.max(1, Tile.WIDTH / size);
    int[] live = IntStream.range(0, variances.length).filter(l -> variances[l] != null).toArray();
    Moves moves = new Moves(chain, Math.min(together, live.length) * size);
    Influences sums = Influences.inBlocks(blocks);
    for (int first = 0; first < live.length; first += together) {
      run.checkCancelled();
      int count = Math.min(together, live.length - first);
      moves.begin(count * size);
      int next = 0;
      for (int l = 0; l < chain.length(); l++) {
        if (next < count && live[first + next] == l) {
          Cholesky root = new Cholesky(variances[l], size);
          for (int c = 0; c < size; c++) {
            int column = c;
            double[] moment = new double[size];
            Arrays.setAll(moment, row -> root.lower(row, column));
            addScore(moves, l, moment, next * size + c);
          }
          next++;
        }
        moves.close(l);
      }
      sums.accept(moves.finish(), count * size);
    }
    return sums;
  }

  /** Bartlett's weights come from squaring moving sums of the periods' scores. */
  private Influences overPeriods(int lags) {
    UsableRows rows = refit.equations().rows();
    int periods = rows.periods();
    int[] places = new int[periods];
    for (int t = 1; t < periods; t++) {
      places[t] = places[t - 1] + (int) Math.min(lags + 1, rows.position(t) - rows.position(t - 1));
    }
    int windows = places[periods - 1] + lags + 1;
    int width = Math.min(windows, Tile.WIDTH);
    Moves moves = new Moves(chain, width);
    Influences sums = Influences.inBlocks(blocks);
    for (int first = 0; first < windows; first += width) {
      run.checkCancelled();
      int lanes = Math.min(width, windows - first);
      moves.begin(lanes);
      for (int l = 0; l < chain.length(); l++) {
        for (int t = refit.links().get(l).from(); t < refit.links().get(l).to(); t++) {
          int from = Math.max(0, places[t] - first);
          int to = Math.min(lanes, places[t] + lags + 1 - first);
          double[] moment = from < to ? periodMoment(l, t, 1 / Math.sqrt(lags + 1)) : null;
          for (int lane = from; lane < to; lane++) {
            addScore(moves, l, moment, lane);
          }
        }
        moves.close(l);
      }
      sums.accept(moves.finish(), lanes);
    }
    return sums;
  }

  private double[] periodMoment(int index, int t, double scale) {
    Link link = refit.links().get(index);
    double[] products = refit.sums(link.part()).products(t, t + 1);
    double[] u = chain.point(index);
    int first = link.firstStage() == null ? 0 : u.length;
    double[] moment = new double[MomentVariance.momentsPerLink(refit)];
    for (int z = 0; z < moment.length; z++) {
      for (int c = 0; c < u.length; c++) {
        moment[z] -= scale * products[(first + z) * refit.equations().columns() + c] * u[c];
      }
    }
    return moment;
  }

  private void addScore(Moves moves, int link, double[] moment, int lane) {
    double[][] firstStage = refit.links().get(link).firstStage();
    for (int a = 0; a < chain.shape().outcome(); a++) {
      moves.scores()[a][lane] +=
          firstStage == null ? moment[a] : Lanes.dot(firstStage[a], moment, moment.length);
    }
  }

  private Influences finish(Influences sums) {
    if (chain.deficit() > 0) {
      sums.blank(Moves.undetermined(chain));
    }
    return sums;
  }
}
