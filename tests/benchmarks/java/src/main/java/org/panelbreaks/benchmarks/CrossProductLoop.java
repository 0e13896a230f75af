package org.panelbreaks.benchmarks;

import jdk.incubator.vector.DoubleVector;
import org.openjdk.jmh.annotations.Benchmark;
import org.panelbreaks.data.Tile;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Rng;

/** One task's products in one period: 32 blocks of the 11 columns that 5 regressors make. */
public class CrossProductLoop extends LoopSettings {
  private static final int COLUMNS = 11;
  private static final int BLOCKS = 32;

  private final double[][] columns = Panels.normals(Rng.of(1), COLUMNS, Tile.WIDTH);

  /** As the core does it. */
  @Benchmark
  public double[] products() {
    double[] sums = new double[COLUMNS * COLUMNS];
    for (int block = 0; block < BLOCKS; block++) {
      Dots.addPairs(sums, 0, columns, Tile.WIDTH);
    }
    return sums;
  }

  /** Dot products with the sums in a register, added up in an order that no machine changes. */
  @Benchmark
  public double[] productsByApi() {
    double[] sums = new double[COLUMNS * COLUMNS];
    double[] lanes = new double[DoubleVector.SPECIES_512.length()];
    for (int block = 0; block < BLOCKS; block++) {
      for (int a = 0; a < COLUMNS; a++) {
        for (int b = 0; b <= a; b++) {
          sums[a * COLUMNS + b] += dot(columns[a], columns[b], lanes);
        }
      }
    }
    return sums;
  }

  private static double dot(double[] a, double[] b, double[] lanes) {
    DoubleVector sums = DoubleVector.zero(DoubleVector.SPECIES_512);
    for (int i = 0; i < a.length; i += DoubleVector.SPECIES_512.length()) {
      DoubleVector left = DoubleVector.fromArray(DoubleVector.SPECIES_512, a, i);
      sums = sums.add(left.mul(DoubleVector.fromArray(DoubleVector.SPECIES_512, b, i)));
    }
    sums.intoArray(lanes, 0);
    double sum = 0;
    for (double lane : lanes) {
      sum += lane;
    }
    return sum;
  }
}
