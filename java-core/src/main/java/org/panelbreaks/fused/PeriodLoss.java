package org.panelbreaks.fused;

import org.panelbreaks.search.Partition;

/**
 * The loss as one quadratic form per period, laid out as {@link Shape} says. Least squares and GMM,
 * in levels and in differences, differ only in these blocks.
 */
public record PeriodLoss(Shape shape, double[][] blocks) {

  /** Some hundreds of times a double's precision, for errors that add up along the chain. */
  private static final double RELATIVE_ROUNDING = 1e-13;

  public int periods() {
    return blocks.length;
  }

  /** The fit at given dates, with one link per period. */
  public Chain fit(Partition partition) {
    int[] free = new int[periods()];
    for (int date : partition.dates()) {
      free[date] = shape.breaking();
    }
    return new Chain(shape, periods()).solve(blocks, free);
  }

  /** The least difference between two losses that is not rounding error. */
  public double resolution() {
    double total = 0;
    for (double[] block : blocks) {
      total += block[block.length - 1];
    }
    return RELATIVE_ROUNDING * total;
  }

  /** Whether the loss is a plain sum over regimes: levels, with every coefficient breaking. */
  public boolean isAdditive() {
    for (double[] block : blocks) {
      for (int j = 0; j < shape.breaking(); j++) {
        if (block[j * (shape.width() + 1)] != 0) {
          return false;
        }
      }
    }
    return shape.breaking() == shape.size();
  }

  /** The mean over periods of a breaking coefficient's curvature, jump and level together. */
  double curvature(int coefficient) {
    int width = shape.width();
    double sum = 0;
    for (double[] block : blocks) {
      sum += block[coefficient * (width + 1)];
      sum += block[(shape.breaking() + coefficient) * (width + 1)];
    }
    return sum / periods();
  }

  /** The loss in new breaking coefficients c, where the old ones are {@code basis} times c. */
  public PeriodLoss inBasis(double[][] basis) {
    int width = shape.width();
    double[][] changed = new double[periods()][];
    for (int t = 0; t < changed.length; t++) {
      double[] block = blocks[t].clone();
      for (int offset : new int[] {0, shape.breaking()}) {
        for (int line = 0; line < width; line++) {
          mix(block, line * width + offset, 1, basis);
        }
        for (int line = 0; line < width; line++) {
          mix(block, offset * width + line, width, basis);
        }
      }
      changed[t] = block;
    }
    return new PeriodLoss(shape, changed);
  }

  private static void mix(double[] block, int first, int stride, double[][] basis) {
    double[] mixed = new double[basis.length];
    for (int old = 0; old < basis.length; old++) {
      for (int c = 0; c < basis.length; c++) {
        mixed[c] += block[first + old * stride] * basis[old][c];
      }
    }
    for (int c = 0; c < basis.length; c++) {
      block[first + c * stride] = mixed[c];
    }
  }
}
