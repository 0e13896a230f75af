package org.panelbreaks.grouped;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import org.panelbreaks.benchmarks.LoopSettings;
import org.panelbreaks.benchmarks.Panels;
import org.panelbreaks.data.Tile;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;

/** A block's sums of squares under one group's coefficients, with 3 regressors that all jump. */
public class AssignmentLoop extends LoopSettings {
  private static final int PERIODS = 20;

  private final double[] costs = new double[Tile.WIDTH];
  private EquationBlock block;
  private double[][] multipliers;
  private double[][] coefficients;

  /** Lays the rows out as the search does. */
  @Setup
  public void layOut() {
    CrossProducts sums = Panels.sums(Panels.common(Tile.WIDTH, PERIODS, 3), Effects.TWOWAY);
    EquationRun rows = EquationRun.of(sums, 0, PERIODS, false);
    Tile only = sums.sample().source().collect((tile, run) -> tile, Run.onThreads(1)).get(0);
    block = new EquationBlock(rows, only).held(false);
    multipliers = Panels.normals(Rng.of(2), PERIODS, rows.columns());
    coefficients =
        new double[][] {Arrays.stream(multipliers).flatMapToDouble(Arrays::stream).toArray()};
  }

  /** As the core does it. */
  @Benchmark
  public double[] costs() {
    return block.price(coefficients)[0];
  }

  /** With each residual in a register. */
  @Benchmark
  public double[] costsByApi() {
    Arrays.fill(costs, 0);
    int[] periods = block.periods();
    for (int k = 0; k < periods.length; k++) {
      addSquares(block.at(k), multipliers[periods[k]]);
    }
    return costs;
  }

  private void addSquares(double[][] row, double[] factors) {
    for (int i = 0; i < costs.length; i += DoubleVector.SPECIES_PREFERRED.length()) {
      DoubleVector residual = DoubleVector.zero(DoubleVector.SPECIES_PREFERRED);
      for (int c = 0; c < factors.length; c++) {
        residual = residual.add(load(row[c], i).mul(factors[c]));
      }
      load(costs, i).add(residual.mul(residual)).intoArray(costs, i);
    }
  }

  private static DoubleVector load(double[] values, int from) {
    return DoubleVector.fromArray(DoubleVector.SPECIES_PREFERRED, values, from);
  }
}
