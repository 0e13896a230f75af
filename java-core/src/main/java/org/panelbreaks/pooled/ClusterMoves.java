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
  private boolean inWindow;
  private int lanes;
  private double[][] extended;

  /** The moves in a run of links, ends included. They hold until the next batch is solved. */
  record Window(int first, int last, Moves moves) {}

  /**
   * The jackknife leaves each cluster out; any other kind takes its score alone.
   *
   * @param windows null to solve for every link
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

  List<ClusterBatch> batches(UnitBlock block) {
    return rows.batches(block);
  }

  /** Solves for a batch's moves, which hold until the next. */
  void solve(ClusterBatch batch) {
    lanes = batch.lanes();
    inWindow = solvesInWindow(batch);
    if (!inWindow) {
      whole = whole == null ? movesOf(chain) : whole;
      solve(whole, batch, 0, chain.length());
    }
  }

  int lanes() {
    return lanes;
  }

  /** Null if the batch was solved by a walk over every link. */
  Window window() {
    return inWindow ? latest : null;
  }

  /** Adds the batch's influences, and blanks the outputs that rest on one of its clusters. */
  void addTo(Influences sums) {
    if (!inWindow) {
      sums.accept(whole.outputs(), lanes);
      if (whole.isSingular()) {
        sums.blank(whole.undetermined());
      }
      return;
    }
    if (extended == null) {
      extended = new double[refit.outputs()][rows.width()];
    }
    windows.extend(latest.moves().outputs(), latest.first(), latest.last(), extended, lanes);
    sums.accept(extended, lanes);
  }

  /**
   * Solves over the links that a batch touches. That fails if it saves nothing, or if leaving out
   * one of its clusters loses a coefficient, which may lie outside them.
   */
  private boolean solvesInWindow(ClusterBatch batch) {
    TilesByPeriod tiles = batch.tiles(0);
    if (windows == null || tiles.from() == tiles.to()) {
      return false;
    }
    int touched = refit.linkAt(0, tiles.from());
    int first = chain.free(touched) > 0 ? touched - 1 : touched;
    int last = refit.linkAt(0, tiles.to() - 1);
    if (first == 0 && last == chain.length() - 1) {
      return false;
    }
    if (latest == null || latest.first() != first || latest.last() != last) {
      latest = new Window(first, last, movesOf(windows.window(first, last)));
    }
    solve(latest.moves(), batch, first, last - first + 1);
    return !latest.moves().isSingular();
  }

  private Moves movesOf(Chain links) {
    if (lowRank) {
      return new LowRankMoves(links, rows.width());
    }
    return leavingOut
        ? new LeaveOneOutMoves(links, rows.width(), rows.isSymmetric())
        : new Moves(links, rows.width());
  }

  /** Reads the rows of so many of the fit's links, from the first on. */
  private void solve(Moves moves, ClusterBatch batch, int first, int count) {
    moves.begin(batch.lanes());
    if (moves instanceof LowRankMoves byRow) {
      for (int l = 0; l < count; l++) {
        rows.addRows(batch, first + l, byRow, l);
      }
      moves.finish();
      return;
    }
    for (int l = 0; l < moves.links(); l++) {
      if (l < count && rows.addScores(batch, first + l, moves.scores(), moves.lostCurvature())) {
        moves.close(l);
      } else {
        moves.skip(l);
      }
    }
    moves.finish();
  }
}
