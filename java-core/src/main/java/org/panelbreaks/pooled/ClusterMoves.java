package org.panelbreaks.pooled;

import java.util.List;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.fused.Chain;
import org.panelbreaks.fused.LeaveOneOutMoves;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Vcov;

/** Each cluster's influence on a fit's outputs. An instance serves one thread. */
final class ClusterMoves {
  /** A thread's scratch space, in doubles: 64 MB. A long chain needs it to keep its loops long. */
  private static final double LANE_BUDGET = 8e6;

  private final Chain chain;
  private final boolean leavingOut;
  private final LinkRows rows;
  private Moves whole;

  /** The jackknife leaves each cluster out; any other kind takes its score alone. */
  ClusterMoves(Refit refit, Vcov kind) {
    chain = refit.chain();
    leavingOut = kind == Vcov.JACKKNIFE;
    double affordable = Math.max(1, LANE_BUDGET / LeaveOneOutMoves.laneSize(chain));
    rows = new LinkRows(refit, (int) Math.min(Tile.WIDTH, affordable), leavingOut);
  }

  List<ClusterBatch> batches(UnitBlock block) {
    return rows.batches(block);
  }

  /** Adds a batch's influences, and blanks the outputs that rest on one of its clusters. */
  void addTo(Influences sums, ClusterBatch batch) {
    whole = whole == null ? movesOf(chain, rows.width()) : whole;
    sums.accept(solve(whole, batch, 0, chain.length()), batch.lanes());
    if (whole.isSingular()) {
      sums.blank(whole.undetermined());
    }
  }

  /**
   * The outputs of a window of the chain, which starts at this link and holds all the batch's rows.
   * Null if one of its clusters cannot be left out.
   */
  double[][] inWindow(Chain window, int first, ClusterBatch batch) {
    Moves moves = movesOf(window, batch.lanes());
    // The window's last link stands for all that follow.
    double[][] outputs = solve(moves, batch, first, window.length() - 1);
    return moves.isSingular() ? null : outputs;
  }

  private Moves movesOf(Chain links, int width) {
    return leavingOut ? new LeaveOneOutMoves(links, width) : new Moves(links, width);
  }

  /** Reads the rows of so many of the fit's links, from the first on. */
  private double[][] solve(Moves moves, ClusterBatch batch, int first, int count) {
    moves.begin(batch.lanes());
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
