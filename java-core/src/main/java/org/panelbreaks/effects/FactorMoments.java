package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

/**
 * Products of instruments and residuals whose means are not zero but of low rank: for instrument z,
 * E[z e(t)] = theta(t)' E[z g], in each equation t where z is valid.
 *
 * <p>Instruments that are valid in the same equations form a block, and are made orthonormal within
 * it. The factor model in levels has one block. The data must have no gaps.
 */
final class FactorMoments {
  private final Demeaned data;
  private final List<Equation> equations;
  private final List<Block> blocks = new ArrayList<>();
  private final MomentPasses passes;
  private final double[][] totals;

  /**
   * A matrix of products, stored by rows.
   *
   * @param rows its equations, as places among all of them
   * @param instruments its number of columns
   * @param start its first product's place among all of them
   */
  record Block(int[] rows, int instruments, int start) {}

  /** Takes moments of one product each. */
  FactorMoments(Demeaned data, List<Moment> valid) {
    this.data = data;
    Comparator<Equation> byPeriod = Comparator.comparingInt(Equation::period);
    equations = Moment.equations(valid).stream().sorted(byPeriod).toList();
    Map<MomentInstrument, List<Equation>> validIn = new LinkedHashMap<>();
    valid.stream()
        .map(moment -> moment.products().get(0))
        .distinct()
        .sorted(Comparator.comparing(Moment.Product::equation, byPeriod))
        .forEach(
            p -> validIn.computeIfAbsent(p.instrument(), z -> new ArrayList<>()).add(p.equation()));
    Map<List<Equation>, List<MomentInstrument>> grouped = new LinkedHashMap<>();
    validIn.forEach((z, rows) -> grouped.computeIfAbsent(rows, key -> new ArrayList<>()).add(z));
    List<Moment> products = new ArrayList<>();
    grouped.forEach(
        (rows, instruments) -> {
          List<MomentInstrument> orthonormal = orthonormal(instruments);
          int[] places = rows.stream().mapToInt(equations::indexOf).toArray();
          blocks.add(new Block(places, orthonormal.size(), products.size()));
          rows.forEach(row -> orthonormal.forEach(z -> products.add(Moment.of(z, row))));
        });
    passes = new MomentPasses(data, products);
    totals = passes.totals();
  }

  private List<MomentInstrument> orthonormal(List<MomentInstrument> instruments) {
    int size = instruments.size();
    ByUnit[] columns = instruments.stream().map(MomentInstrument::values).toArray(ByUnit[]::new);
    Cholesky factor = new Cholesky(UnitSums.gram(columns, data.size(), data.run()), size);
    List<MomentInstrument> kept = new ArrayList<>();
    for (int j = 0; j < size; j++) {
      if (factor.keeps(j)) {
        columns[j] = whitened(columns[j], j, columns, factor);
        MomentInstrument z = instruments.get(j);
        kept.add(new MomentInstrument(z.period(), z.differenced(), columns[j], z.present()));
      }
    }
    return kept;
  }

  /** Column j, given the earlier ones that are already orthonormal. */
  private static ByUnit whitened(ByUnit column, int j, ByUnit[] earlier, Cholesky factor) {
    return (chunk, into) -> {
      Lanes.copy(into, chunk.of(column), chunk.length());
      Lanes.scale(into, 1 / factor.lower(j, j), chunk.length());
      for (int l = 0; l < j; l++) {
        if (factor.keeps(l)) {
          Lanes.add(
              into, -factor.lower(j, l) / factor.lower(j, j), chunk.of(earlier[l]), chunk.length());
        }
      }
    };
  }

  Demeaned data() {
    return data;
  }

  /** In order of time. */
  List<Equation> equations() {
    return equations;
  }

  List<Block> blocks() {
    return blocks;
  }

  MomentPasses passes() {
    return passes;
  }

  /** A weighted sum of one regressor over a block's equations. */
  ByUnit combination(Block block, double[] weights, int regressor) {
    return (chunk, into) -> {
      Lanes.clear(into, chunk.length());
      for (int row = 0; row < weights.length; row++) {
        ByUnit column = equations.get(block.rows()[row]).columns()[regressor];
        Lanes.add(into, weights[row], chunk.of(column), chunk.length());
      }
    };
  }

  /** The summed products with one regressor in the residual's place. */
  double[] ofRegressor(int regressor) {
    return totals[regressor];
  }

  /** The summed products at these slopes. */
  double[] at(double[] slopes) {
    return MomentPasses.at(totals, slopes);
  }

  /** The number of moments that remain once so many factors are removed. */
  int remaining(int rank) {
    return blocks.stream()
        .mapToInt(block -> Math.max(0, block.rows().length - rank) * block.instruments())
        .sum();
  }

  /** C C', where C holds the products at these slopes by equation, with zeros where invalid. */
  double[] scatter(double[] slopes) {
    double[] products = at(slopes);
    int size = equations.size();
    double[] scatter = new double[size * size];
    for (Block block : blocks) {
      int[] rows = block.rows();
      int width = block.instruments();
      double[][] byRow = new double[rows.length][];
      Arrays.setAll(
          byRow,
          a ->
              Arrays.copyOfRange(
                  products, block.start() + a * width, block.start() + (a + 1) * width));
      double[] gram = Vectors.gram(byRow);
      for (int j = 0; j < gram.length; j++) {
        scatter[rows[j / rows.length] * size + rows[j % rows.length]] += gram[j];
      }
    }
    return scatter;
  }
}
