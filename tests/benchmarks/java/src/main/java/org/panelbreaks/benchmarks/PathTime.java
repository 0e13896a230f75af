package org.panelbreaks.benchmarks;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.fused.FusedLasso;
import org.panelbreaks.fused.LassoPath;
import org.panelbreaks.fused.PeriodLoss;
import org.panelbreaks.fused.Shape;
import org.panelbreaks.numerics.Lanes;

/** Times the fused lasso down a logarithmic grid of penalties, keeping each solution. */
public final class PathTime {
  private final PeriodLoss loss;
  private final double[] weights;
  private final double smallestShare;
  private final double[] penalties;
  private final FusedLasso.Solution[] solutions;

  private PathTime(PeriodLoss loss, int count, double smallestShare) {
    this.loss = loss;
    this.smallestShare = smallestShare;
    weights = LassoPath.weights(loss);
    penalties = new double[count];
    solutions = new FusedLasso.Solution[count];
  }

  /**
   * Takes a file of the periods' blocks as big-endian doubles, the number of regressors, the number
   * of penalties, and the last penalty as a share of the first.
   */
  public static void main(String[] args) throws IOException {
    Shape shape = new Shape(Integer.parseInt(args[1]), Integer.parseInt(args[1]));
    DoubleBuffer file = ByteBuffer.wrap(Files.readAllBytes(Path.of(args[0]))).asDoubleBuffer();
    int entries = shape.width() * shape.width();
    double[][] blocks = new double[file.remaining() / entries][entries];
    Arrays.stream(blocks).forEach(file::get);
    PeriodLoss loss = new PeriodLoss(shape, blocks);
    new PathTime(loss, Integer.parseInt(args[2]), Double.parseDouble(args[3])).report();
  }

  private void report() {
    double seconds = Stopwatch.medians(3, 1001, List.of(this::walk))[0];
    Object[] result = {
      Arrays.copyOfRange(weights, 1, weights.length),
      penalties,
      Arrays.stream(solutions).map(PathTime::slopes).toArray()
    };
    System.out.println("{" + Stopwatch.entry("path", seconds, Arrays.deepToString(result)) + "}");
  }

  private void walk() {
    FusedLasso lasso = new FusedLasso(loss, weights);
    double largest = lasso.lambda();
    for (int k = 0; k < penalties.length; k++) {
      penalties[k] = largest * Math.pow(smallestShare, k / (penalties.length - 1.0));
      if (!lasso.solve(penalties[k])) {
        throw new IllegalStateException("No solution at the penalty " + penalties[k]);
      }
      solutions[k] = lasso.solution();
    }
  }

  private static double[][] slopes(FusedLasso.Solution solution) {
    double[][] slopes = new double[solution.jumps().length][];
    for (int t = 0; t < slopes.length; t++) {
      slopes[t] = (t == 0 ? solution.first() : slopes[t - 1]).clone();
      Lanes.add(slopes[t], 1, solution.jumps()[t], slopes[t].length);
    }
    return slopes;
  }
}
