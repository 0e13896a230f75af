package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.panelbreaks.effects.UnitValues.Mix;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.Attempt;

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
  private final List<Block> blocks;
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

  private FactorMoments(
      Demeaned data, List<Equation> equations, List<Block> blocks, List<Moment> products) {
    this.data = data;
    this.equations = equations;
    this.blocks = blocks;
    passes = new MomentPasses(data, products);
    totals = passes.totals();
  }

  /** Takes moments of one product each. */
  static Attempt<FactorMoments> of(Demeaned data, List<Moment> valid) {
    Comparator<Equation> byPeriod = Comparator.comparingInt(Equation::period);
    List<Equation> equations = Moment.equations(valid).stream().sorted(byPeriod).toList();
    Map<UnitValues, List<Equation>> validIn = new LinkedHashMap<>();
    valid.stream()
        .map(moment -> moment.products().get(0))
        .distinct()
        .sorted(Comparator.comparing(Moment.Product::equation, byPeriod))
        .forEach(
            p -> validIn.computeIfAbsent(p.instrument(), z -> new ArrayList<>()).add(p.equation()));
    Map<List<Equation>, List<UnitValues>> grouped = new LinkedHashMap<>();
    validIn.forEach((z, rows) -> grouped.computeIfAbsent(rows, key -> new ArrayList<>()).add(z));
    List<Block> blocks = new ArrayList<>();
    List<Moment> products = new ArrayList<>();
    grouped.forEach(
        (rows, instruments) -> {
          List<UnitValues> orthonormal = orthonormal(data, instruments);
          int[] places = rows.stream().mapToInt(equations::indexOf).toArray();
          blocks.add(new Block(places, orthonormal.size(), products.size()));
          rows.forEach(row -> orthonormal.forEach(z -> products.add(Moment.of(z, row))));
        });
    return Attempt.unless(
        Checks.room(products.size()),
        () -> Attempt.of(new FactorMoments(data, equations, blocks, products)));
  }

  /** Each instrument less its part in the earlier results, scaled to length one. */
  private static List<UnitValues> orthonormal(Demeaned data, List<UnitValues> instruments) {
    int size = instruments.size();
    Cholesky factor = new Cholesky(data.sums().gram(instruments.toArray(UnitValues[]::new)), size);
    int[] kept = Indices.where(size, factor::keeps);
    List<UnitValues> basis = new ArrayList<>();
    for (int j : kept) {
      double[] weights = new double[basis.size() + 1];
      Arrays.setAll(
          weights, l -> (kept[l] == j ? 1 : -factor.lower(j, kept[l])) / factor.lower(j, j));
      basis.add(instruments.get(j));
      basis.set(basis.size() - 1, new Mix(basis, weights));
    }
    return basis;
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

  /** The regressors, each as a weighted sum over a block's equations. */
  UnitValues[] combination(Block block, double[] weights) {
    UnitValues[] mixed = new UnitValues[data.regressors()];
    Arrays.setAll(
        mixed,
        k ->
            new Mix(
                IntStream.of(block.rows()).mapToObj(r -> equations.get(r).columns()[k]).toList(),
                weights));
    return mixed;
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
      double[] own =
          Arrays.copyOfRange(
              products, block.start(), block.start() + rows.length * block.instruments());
      double[] gram = Vectors.gram(Vectors.rows(own, rows.length, block.instruments()));
      for (int j = 0; j < gram.length; j++) {
        scatter[rows[j / rows.length] * size + rows[j % rows.length]] += gram[j];
      }
    }
    return scatter;
  }
}
