package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
  private record Product(Equation difference, List<Equation> levels) {}

  private AhnSchmidt(LinearGmm fit, List<Product> products) {
    Demeaned data = fit.data();
    units = data.size();
    dates = products.stream().map(product -> product.difference().period()).toList();
    int size = products.size();
    double[][] values = new double[size][];
    double[][] slopes = new double[size][data.regressors()];
    data.run().forEach(size, j -> values[j] = evaluate(products.get(j), fit.estimate(), slopes[j]));
    totals = Arrays.stream(values).mapToDouble(column -> Arrays.stream(column).sum()).toArray();
    covariance = UnitSums.gram(units, size, () -> adjusted(fit, values, slopes), data.run());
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

  /** Gives the moment by unit, and adds its summed derivative to {@code derivative}. */
  private static double[] evaluate(Product product, double[] estimate, double[] derivative) {
    double[] changes = product.difference().residuals(estimate);
    double[] values = new double[changes.length];
    for (Equation level : product.levels()) {
      double[] residuals = level.residuals(estimate);
      Arrays.setAll(values, i -> values[i] + changes[i] * residuals[i]);
      for (int k = 0; k < derivative.length; k++) {
        derivative[k] -=
            Vectors.dot(product.difference().columns()[k], residuals)
                + Vectors.dot(level.columns()[k], changes);
      }
    }
    return values;
  }

  private static UnitSums.Columns adjusted(LinearGmm fit, double[][] values, double[][] slopes) {
    UnitSums.Columns source = fit.unitInfluence();
    double[][] influence = new double[fit.data().regressors()][UnitSums.CHUNK];
    return (from, length, into) -> {
      source.fill(from, length, influence);
      for (int j = 0; j < values.length; j++) {
        System.arraycopy(values[j], from, into[j], 0, length);
        for (int k = 0; k < influence.length; k++) {
          Vectors.addTo(into[j], slopes[j][k], influence[k]);
        }
      }
    };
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
