package org.panelbreaks.pooled;

import java.util.List;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.ChainWindows;
import org.panelbreaks.fused.LeaveOneOutMoves;
import org.panelbreaks.fused.LowRankMoves;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.moments.TilesByPeriod;

/** Each cluster's influence on a fit's outputs. An instance serves one thread. */
final class ClusterMoves {
  /** A thread's scratch space, in doubles: 64 MB. A long chain needs it to keep its loops long. */
  private static final double LANE_BUDGET = 8e6;

  /** From about this many coefficients, a matrix in every lane no longer fits a core's cache. */
  private static final int MANY_COEFFICIENTS = 16;

  /** A round figure: with more rows than this for each coefficient, their own system costs more. */
  private static final int ROWS_PER_COEFFICIENT = 2;

  private final Refit refit;
  private final Chain chain;
  private final ChainWindows windows;
  private final boolean leavingOut;
  private final boolean lowRank;
  private final LinkRows rows;
  private Moves whole;
  private Window latest;
  private double[][] extended;

  /** The moves in a run of links, ends included. They hold until the next batch is solved. */
  record Window(int first, int last, Moves moves) {}

  /**
   * The jackknife leaves each cluster out; any other kind takes its score alone.
   *
   * @param windows the result of {@link #windowsOf}
   */
  ClusterMoves(Refit refit, ChainWindows windows, Vcov kind) {
    this.refit = refit;
    this.windows = windows;
    chain = refit.chain();
    leavingOut = kind == Vcov.JACKKNIFE;
    int size = chain.shape().size();
    long equations = (long) refit.parts() * refit.equations().periods();
    lowRank =
        leavingOut
            && !refit.equations().schema().hasClusters()
            && size >= MANY_COEFFICIENTS
            && equations <= (long) ROWS_PER_COEFFICIENT * size;
    long laneSize =
        lowRank
            ? LowRankMoves.laneSize(chain, equations)
            : leavingOut ? LeaveOneOutMoves.laneSize(chain) : 2L * refit.outputs();
    double affordable = Math.max(1, LANE_BUDGET / laneSize);
    rows = new LinkRows(refit, (int) Math.min(Tile.WIDTH, affordable), leavingOut);
  }

  /** Null unless the fit is of one group whose units, on the whole, miss most periods. */
  static ChainWindows windowsOf(Refit refit) {
    int periods = refit.equations().periods();
    boolean sparse = 2 * refit.sums(0).count(0, periods) < (long) refit.sample().size() * periods;
    return sparse && refit.parts() == 1 ? new ChainWindows(refit.chain()) : null;
  }

  List<ClusterBatch> batches(UnitBlock block) {
    return rows.batches(block);
  }

  /** Adds a batch's influences, and blanks the outputs that rest on one of its clusters. */
  void addTo(Influences sums, ClusterBatch batch) {
    Window window = inWindow(batch);
    if (window == null) {
      addAlongChain(sums, batch);
      return;
    }
    if (extended == null) {
      extended = new double[refit.outputs()][rows.width()];
    }
    windows.extend(
        window.moves().outputs(), window.first(), window.last(), extended, batch.lanes());
    sums.accept(extended, batch.lanes());
  }

  /** The same, by a walk over every link. */
  void addAlongChain(Influences sums, ClusterBatch batch) {
    whole = whole == null ? movesOf(chain) : whole;
    sums.accept(solve(whole, batch, 0, chain.length()), batch.lanes());
    if (whole.isSingular()) {
      sums.blank(whole.undetermined());
    }
  }

  /**
   * Solves for a batch's moves over the links that it touches. Null if that saves nothing, or if
   * leaving out one of its clusters loses a coefficient, which may lie outside them.
   */
  Window inWindow(ClusterBatch batch) {
    TilesByPeriod tiles = batch.tiles(0);
    if (windows == null || tiles.from() == tiles.to()) {
      return null;
    }
    int touched = refit.linkAt(0, tiles.from());
    int first = chain.free(touched) > 0 ? touched - 1 : touched;
    int last = refit.linkAt(0, tiles.to() - 1);
    if (first == 0 && last == chain.length() - 1) {
      return null;
    }
    if (latest == null || latest.first() != first || latest.last() != last) {
      latest = new Window(first, last, movesOf(windows.window(first, last)));
    }
    solve(latest.moves(), batch, first, last - first + 1);
    return latest.moves().isSingular() ? null : latest;
  }

  private Moves movesOf(Chain links) {
    if (lowRank) {
      return new LowRankMoves(links, rows.width());
    }
    return leavingOut ? new LeaveOneOutMoves(links, rows.width()) : new Moves(links, rows.width());
  }

  /** Reads the rows of so many of the fit's links, from the first on. */
  private double[][] solve(Moves moves, ClusterBatch batch, int first, int count) {
    moves.begin(batch.lanes());
    if (moves instanceof LowRankMoves byRow) {
      for (int l = 0; l < count; l++) {
        rows.addRows(batch, first + l, byRow, l);
      }
      return moves.finish();
    }
    for (int l = 0; l < moves.links(); l++) {
      if (l < count && rows.addScores(batch, first + l, moves.scores(), moves.lostCurvature())) {
        moves.close(l);
      } else {
        moves.skip(l);
      }
    }
    return moves.finish();
  }
}
