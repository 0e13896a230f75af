package org.panelbreaks.pooled;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.panelbreaks.data.Pass;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.fused.Moves;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Run;

/**
 * The covariance of each period's coefficients, in one group's fit with a break in every period. A
 * cluster's influence is solved for over its own periods, and spread to the others in sum.
 */
final class PeriodErrors implements Pass<PeriodErrors.Squares> {
  private static final long serialVersionUID = 1;

  private final Refit free;
  private final Vcov kind;
  private final BatchSolver solver;
  private final int size;

  /**
   * The side of the blocks within windows: only a recentred intercept needs more than variances.
   */
  private final int side;

  private final int[][] innerBlocks;
  private final int[][] edgeBlocks;

  /** The influences in the periods of the clusters' own windows, and at the two ends of those. */
  record Squares(Influences inside, Influences atFirst, Influences atLast)
      implements Serializable {}

  private PeriodErrors(Refit free, Vcov kind) {
    this.free = free;
    this.kind = kind;
    solver = new BatchSolver(free, kind);
    size = free.equations().regressors().size();
    side = Origin.isMoved(free.equations()) ? size : 1;
    innerBlocks = blocks(side);
    edgeBlocks = solver.windows() == null ? new int[0][] : blocks(size);
  }

  private int[][] blocks(int length) {
    int[][] blocks = new int[free.chain().length() * size / length][];
    for (int b = 0; b < blocks.length; b++) {
      int first = free.coefficientOutput(0, b * length / size, b * length % size);
      blocks[b] = IntStream.range(first, first + length).toArray();
    }
    return blocks;
  }

  /** By period, the row-major covariance. Off its diagonal it holds only if an origin was moved. */
  static double[][] of(Refit free, Vcov kind, Run run) {
    PeriodErrors pass = new PeriodErrors(free, kind);
    return pass.finish(free.sample().source().reduce(pass, run));
  }

  @Override
  public Squares over(UnitBlock block, Run run) {
    Squares sums =
        new Squares(
            Influences.inBlocks(innerBlocks),
            Influences.inBlocks(edgeBlocks),
            Influences.inBlocks(edgeBlocks));
    double[][] outputs = new double[free.outputs()][];
    solver.forEachBatch(block, run, moves -> add(moves, outputs, sums));
    return sums;
  }

  private void add(ClusterMoves moves, double[][] outputs, Squares sums) {
    ClusterMoves.Window window = moves.window();
    if (window == null) {
      moves.addTo(sums.inside());
      return;
    }
    int first = window.first();
    int end = window.last() + 1;
    double[][] local = window.moves().outputs();
    System.arraycopy(local, 0, outputs, free.coefficientOutput(0, first, 0), local.length);
    sums.inside().accept(outputs, moves.lanes(), first * size / side, end * size / side);
    sums.atFirst().accept(outputs, moves.lanes(), first, first + 1);
    sums.atLast().accept(outputs, moves.lanes(), end - 1, end);
  }

  @Override
  public Squares merge(Squares left, Squares right) {
    left.inside().combine(right.inside());
    left.atFirst().combine(right.atFirst());
    left.atLast().combine(right.atLast());
    return left;
  }

  private double[][] finish(Squares sums) {
    if (free.chain().deficit() > 0) {
      sums.inside().blank(Moves.undetermined(free.chain()));
    }
    int clusters = free.sample().clusters();
    double[][] inside = sums.inside().covariances(kind, clusters);
    double[][] covariances = side == size ? inside : new double[free.chain().length()][size * size];
    for (int b = 0; side < size && b < inside.length; b++) {
      covariances[b / size][b % size * (size + 1)] = inside[b][0];
    }
    if (solver.windows() != null) {
      solver
          .windows()
          .spread(
              covariances,
              sums.atFirst().covariances(kind, clusters),
              sums.atLast().covariances(kind, clusters));
    }
    return covariances;
  }
}
