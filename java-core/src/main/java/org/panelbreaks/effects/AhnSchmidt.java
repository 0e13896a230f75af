package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.panelbreaks.effects.UnitValues.Dot;
import org.panelbreaks.effects.UnitValues.Mix;
import org.panelbreaks.numerics.Cholesky;

/**
 * Tests of Ahn and Schmidt's nonlinear moments, which breaks in a dynamic model spoil. They need no
 * nonlinear fit: the moments are taken at a linear estimate, and their covariance allows for it.
 */
final class AhnSchmidt implements CalmTests {
  private final int units;
  private final List<Integer> dates;
  private final double[] totals;
  private final double[] covariance;

  /** The moment that multiplies a differenced residual by a sum of residuals in levels. */
  private record Product(Equation difference, List<Equation> levels) {
    UnitValues level(Function<Equation, UnitValues> values) {
      return Mix.sum(levels.stream().map(values).toList());
    }
  }

  private AhnSchmidt(LinearGmm fit, List<Product> products) {
    Demeaned data = fit.data();
    units = data.size();
    dates = products.stream().map(product -> product.difference().period()).toList();
    int regressors = data.regressors();
    Function<Equation, UnitValues> residual = equation -> equation.residual(fit.estimate());
    List<UnitValues> changes = products.stream().map(Product::difference).map(residual).toList();
    List<UnitValues> levels = products.stream().map(product -> product.level(residual)).toList();
    // By product: minus its derivative by each slope, and then the moment.
    double[][] sums =
        data.sums()
            .totals(
                products.size(),
                regressors + 1,
                (j, k) ->
                    k == regressors
                        ? Dot.of(changes.get(j), levels.get(j))
                        : Dot.of(products.get(j).difference().columns()[k], levels.get(j))
                            .plus(products.get(j).level(e -> e.columns()[k]), changes.get(j)));
    totals = Arrays.stream(sums).mapToDouble(row -> row[regressors]).toArray();
    // Each unit's moment, with what the unit adds to it through the estimate.
    UnitValues[] influence = fit.unitInfluence();
    UnitValues[] adjusted = new UnitValues[products.size()];
    Arrays.setAll(
        adjusted,
        j ->
            new Mix(
                List.of(Dot.of(changes.get(j), levels.get(j)), new Mix(influence, sums[j])),
                1,
                -1));
    covariance = data.sums().gram(adjusted);
  }

  /** Equation 5.11: e(T) de(t) has mean zero unless effects break at t, for t before T. */
  static AhnSchmidt ofCovariances(LinearGmm fit) {
    List<Equation> levels = fit.data().levels();
    Equation last = levels.get(levels.size() - 1);
    return new AhnSchmidt(
        fit,
        fit.data().differences().stream()
            .filter(difference -> difference.period() < last.period())
            .map(difference -> new Product(difference, List.of(last)))
            .toList());
  }

  /** Equation 5.16: e(t) and e(t - 1) have one variance unless effects break or shocks change. */
  static AhnSchmidt ofVariances(LinearGmm fit) {
    Map<Integer, Equation> levels = new HashMap<>();
    fit.data().levels().forEach(level -> levels.put(level.period(), level));
    List<Product> products = new ArrayList<>();
    for (Equation difference : fit.data().differences()) {
      int t = difference.period();
      products.add(new Product(difference, List.of(levels.get(t), levels.get(t - 1))));
    }
    return new AhnSchmidt(fit, products);
  }

  @Override
  public List<Integer> dates() {
    return dates;
  }

  @Override
  public Optional<ChiSquare> at(List<Integer> calmDates) {
    int[] places = calmDates.stream().mapToInt(dates::indexOf).toArray();
    Cholesky factor = new Cholesky(Vectors.part(covariance, dates.size(), places), places.length);
    if (factor.rank() == 0 || places.length >= units) {
      return Optional.empty();
    }
    return Optional.of(
        new ChiSquare(factor.inverseForm(Vectors.pick(totals, places)), factor.rank()));
  }
}
