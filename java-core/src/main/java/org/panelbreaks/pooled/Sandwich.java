package org.panelbreaks.pooled;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.LeaveOneOutMoves;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.EquationLanes;
import org.panelbreaks.moments.UnitSet;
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
  /** A thread's scratch space, in doubles. A long chain needs it to keep its loops long. */
  private static final double LANE_BUDGET = 8e6;

  private final Refit refit;
  private final Chain chain;
  private final List<int[]> blocks;
  private final int[] offsets;
  private final int length;
  private final Run run;

  Sandwich(Refit refit, List<int[]> blocks, Run run) {
    this.refit = refit;
    this.blocks = blocks;
    this.run = run;
    chain = refit.chain();
    double entries = blocks.stream().mapToDouble(b -> (double) b.length * b.length).sum();
    int largest = blocks.stream().mapToInt(block -> block.length).max().orElse(0);
    Limits.requireAtMost(
        largest, 20_000, "coefficients", "Set `max_breaks` or `min_length` to get fewer regimes.");
    Limits.requireMemory(
        48 * entries,
        "The covariance of " + largest + " coefficients",
        "Set `max_breaks` or `min_length` to get fewer regimes.");
    offsets = new int[blocks.size()];
    int total = 0;
    for (int b = 0; b < offsets.length; b++) {
      offsets[b] = total;
      total += blocks.get(b).length * blocks.get(b).length;
    }
    length = total;
  }

  /** The number of lags in the Driscoll-Kraay covariance. */
  static int lags(Refit refit) {
    return (int) Math.sqrt(Math.sqrt(refit.equations().coverage().periodsWithEquations()));
  }

  /** Each block's row-major covariance. */
  double[][] of(Vcov kind) {
    return finish(
        switch (kind) {
          case JACKKNIFE -> clustered(true);
          case CLUSTER -> clustered(false);
          case HETERO -> heteroskedastic();
          case DRISCOLL_KRAAY -> overPeriods();
        });
  }

  /**
   * Driscoll-Kraay, plus the classical variance of each differenced equation at a break. That one
   * period can carry most of what is known of the jump, while its own score is fitted to zero.
   */
  double[][] overPeriodsAndBreaks() {
    double[] sums = overPeriods();
    if (refit.equations().effects().differenced()) {
      double[][] variances = new double[chain.length()][];
      for (int l = 0; l < variances.length; l++) {
        Link link = refit.links().get(l);
        if (chain.free(l) > 0 && link.from() > 0) {
          variances[l] = basisProducts(link);
          Lanes.scale(variances[l], residualVariance(link), variances[l].length);
        }
      }
      Lanes.add(sums, 1, fromVariances(variances), length);
    }
    return finish(sums);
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

  private double[] clustered(boolean leavingOut) {
    UnitSet sample = refit.sample();
    int affordable = (int) Math.max(1, LANE_BUDGET / LeaveOneOutMoves.laneSize(chain));
    int width = Math.min(Math.min(EquationLanes.WIDTH, affordable), sample.clusters());
    boolean[][] members = LinkRows.membersOf(refit);
    double[] sums = sample.sum(width, length, run, () -> clusterPass(members, width, leavingOut));
    int clusters = sample.clusters();
    Lanes.scale(sums, clusters < 2 ? Double.NaN : leavingOut ? 1 - 1.0 / clusters : 1, length);
    return sums;
  }

  private UnitSet.Pass clusterPass(boolean[][] members, int width, boolean leavingOut) {
    LinkRows rows = new LinkRows(refit, members, width, leavingOut);
    Moves moves = leavingOut ? new LeaveOneOutMoves(chain, width) : new Moves(chain, width);
    return (first, lanes, sums) -> {
      rows.select(first, lanes);
      moves.begin(lanes);
      for (int l = 0; l < chain.length(); l++) {
        int link = l;
        int from = rows.firstColumn(link);
        rows.walk(
            link,
            n -> moves.add(from, rows.fitted(link, n), rows.regressors(), rows.residual(), n));
        moves.close(link);
      }
      addSquares(moves.finish(), lanes, sums);
      if (moves instanceof LeaveOneOutMoves each && each.isSingular()) {
        blank(moves.undetermined(), sums);
      }
    };
  }

  private double[] heteroskedastic() {
    return fromVariances(MomentVariance.byRow(refit, run));
  }

  /** The sandwich for moments that are independent across links; a null variance is zero. */
  private double[] fromVariances(double[][] variances) {
    int size = MomentVariance.momentsPerLink(refit);
    int together = Math.max(1, EquationLanes.WIDTH / size);
    int[] live = IntStream.range(0, variances.length).filter(l -> variances[l] != null).toArray();
    Moves moves = new Moves(chain, Math.min(together, live.length) * size);
    double[] sums = new double[length];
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
      addSquares(moves.finish(), count * size, sums);
    }
    return sums;
  }

  /** Bartlett's weights come from squaring moving sums of the periods' scores. */
  private double[] overPeriods() {
    int lags = lags(refit);
    int periods = refit.equations().periods();
    int[] places = new int[periods];
    for (int t = 1; t < periods; t++) {
      places[t] = places[t - 1] + (int) Math.min(lags + 1, position(t) - position(t - 1));
    }
    int windows = places[periods - 1] + lags + 1;
    int width = Math.min(windows, EquationLanes.WIDTH);
    Moves moves = new Moves(chain, width);
    double[] sums = new double[length];
    for (int first = 0; first < windows; first += width) {
      run.checkCancelled();
      int lanes = Math.min(width, windows - first);
      moves.begin(lanes);
      for (int l = 0; l < chain.length(); l++) {
        for (int t = refit.links().get(l).from(); t < refit.links().get(l).to(); t++) {
          int from = Math.max(0, places[t] - first);
          int to = Math.min(lanes, places[t] + lags + 1 - first);
          double[] moment = from < to ? periodMoment(l, t) : null;
          for (int lane = from; lane < to; lane++) {
            addScore(moves, l, moment, lane);
          }
        }
        moves.close(l);
      }
      addSquares(moves.finish(), lanes, sums);
    }
    Lanes.scale(sums, 1.0 / (lags + 1), length);
    return sums;
  }

  private long position(int t) {
    return refit
        .equations()
        .panel()
        .periods()
        .position(refit.equations().coverage().panelPeriod(t));
  }

  private double[] periodMoment(int index, int t) {
    Link link = refit.links().get(index);
    double[] products = refit.sums(link.part()).products(t, t + 1);
    double[] u = chain.point(index);
    int first = link.firstStage() == null ? 0 : u.length;
    double[] moment = new double[MomentVariance.momentsPerLink(refit)];
    for (int z = 0; z < moment.length; z++) {
      for (int c = 0; c < u.length; c++) {
        moment[z] -= products[(first + z) * refit.equations().columns() + c] * u[c];
      }
    }
    return moment;
  }

  private void addScore(Moves moves, int link, double[] moment, int lane) {
    double[][] firstStage = refit.links().get(link).firstStage();
    for (int a = 0; a < chain.shape().outcome(); a++) {
      moves.score(a)[lane] +=
          firstStage == null ? moment[a] : Lanes.dot(firstStage[a], moment, moment.length);
    }
  }

  private void addSquares(double[][] outputs, int lanes, double[] sums) {
    for (int b = 0; b < offsets.length; b++) {
      int[] block = blocks.get(b);
      double[][] columns = new double[block.length][];
      for (int c = 0; c < block.length; c++) {
        columns[c] = outputs[block[c]];
      }
      Lanes.addProducts(sums, offsets[b], columns, lanes);
    }
  }

  private void blank(boolean[] marks, double[] sums) {
    for (int b = 0; b < offsets.length; b++) {
      int[] block = blocks.get(b);
      for (int r = 0; r < block.length; r++) {
        for (int c = 0; marks[block[r]] && c < block.length; c++) {
          sums[offsets[b] + r * block.length + c] = Double.NaN;
          sums[offsets[b] + c * block.length + r] = Double.NaN;
        }
      }
    }
  }

  private double[][] finish(double[] sums) {
    if (chain.deficit() > 0) {
      blank(Moves.undetermined(chain), sums);
    }
    double[][] covariances = new double[offsets.length][];
    for (int b = 0; b < offsets.length; b++) {
      int side = blocks.get(b).length;
      covariances[b] = Arrays.copyOfRange(sums, offsets[b], offsets[b] + side * side);
    }
    return covariances;
  }
}
