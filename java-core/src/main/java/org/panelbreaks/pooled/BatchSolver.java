package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.fused.ChainWindows;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Run;

/** Solves for the {@link ClusterMoves} of a block's clusters, within one pass. */
final class BatchSolver implements Serializable {
  private static final long serialVersionUID = 1;

  private final Refit refit;
  private final Vcov kind;
  private final ChainWindows windows;

  /** Scratch space can run to megabytes, so a later block takes over an earlier one's. */
  private transient List<ClusterMoves> idle;

  BatchSolver(Refit refit, Vcov kind) {
    this.refit = refit;
    this.kind = kind;
    int periods = refit.equations().periods();
    boolean sparse = 2 * refit.sums(0).count(0, periods) < (long) refit.sample().size() * periods;
    windows = sparse && refit.parts() == 1 ? new ChainWindows(refit.chain()) : null;
  }

  /** Null unless the fit is of one group whose units, on the whole, miss most periods. */
  ChainWindows windows() {
    return windows;
  }

  /** Solves as many batches at once as there are threads, and hands them over in their order. */
  void forEachBatch(UnitBlock block, Run run, Consumer<ClusterMoves> taker) {
    List<ClusterMoves> solvers = new ArrayList<>(List.of(take()));
    List<ClusterBatch> batches = solvers.get(0).batches(block);
    while (solvers.size() < Math.min(run.threads(), batches.size())) {
      solvers.add(take());
    }
    for (int first = 0; first < batches.size(); first += solvers.size()) {
      List<ClusterBatch> some =
          batches.subList(first, Math.min(batches.size(), first + solvers.size()));
      run.forEach(some.size(), k -> solvers.get(k).solve(some.get(k)));
      solvers.subList(0, some.size()).forEach(taker);
    }
    giveBack(solvers);
  }

  private synchronized ClusterMoves take() {
    idle = idle == null ? new ArrayList<>() : idle;
    return idle.isEmpty() ? new ClusterMoves(refit, windows, kind) : idle.remove(idle.size() - 1);
  }

  private synchronized void giveBack(List<ClusterMoves> solvers) {
    idle.addAll(solvers);
  }
}
