package org.panelbreaks.cce;

import java.util.List;
import org.panelbreaks.numerics.Run;

/** Sums over units in blocks that depend on the problem alone, so never on the threads. */
final class UnitBlocks {
  private static final int MOST_BLOCKS = 128;
  private static final int MOST_VALUES = 1 << 21;

  private UnitBlocks() {}

  /** Adds one unit's terms to its block's sums. */
  interface Terms {
    void add(int unit, double[] sums);
  }

  /** Each block's {@code length} sums. With few units, each is a block. */
  static List<double[]> byBlock(Run run, int units, int length, Terms terms) {
    int blocks = Math.min(units, Math.max(8, Math.min(MOST_BLOCKS, MOST_VALUES / length)));
    return run.map(
        blocks,
        block -> {
          double[] sums = new double[length];
          int end = (int) ((block + 1L) * units / blocks);
          for (int unit = (int) ((long) block * units / blocks); unit < end; unit++) {
            run.checkCancelled();
            terms.add(unit, sums);
          }
          return sums;
        });
  }

  static double[] sum(Run run, int units, int length, Terms terms) {
    return total(byBlock(run, units, length, terms));
  }

  static double[] total(List<double[]> blocks) {
    double[] total = new double[blocks.get(0).length];
    for (double[] block : blocks) {
      for (int k = 0; k < total.length; k++) {
        total[k] += block[k];
      }
    }
    return total;
  }
}
