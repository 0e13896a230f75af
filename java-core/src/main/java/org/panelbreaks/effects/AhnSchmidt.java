package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Lanes;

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

  /** A product's two factors at the estimate. */
  private record Residuals(Product product, ByUnit change, ByUnit level) {
    static Residuals of(Product product, double[] estimate) {
      ByUnit level =
          (chunk, into) -> {
            double[] one = new double[chunk.length()];
            Lanes.clear(into, one.length);
            for (Equation equation : product.levels()) {
              equation.residuals(estimate, chunk, one);
              Lanes.add(into, 1, one, one.length);
            }
          };
      return new Residuals(
          product, (chunk, into) -> product.difference().residuals(estimate, chunk, into), level);
    }

    /** Adds the moment's derivative by each slope, and then the moment. */
    void add(Chunk chunk, double[] sums, int at) {
      int regressors = product.difference().columns().length - 1;
      for (int k = 0; k < regressors; k++) {
        sums[at + k] -= chunk.dot(product.difference().columns()[k], chunk.of(level));
        for (Equation equation : product.levels()) {
          sums[at + k] -= chunk.dot(equation.columns()[k], chunk.of(change));
        }
      }
      sums[at + regressors] += chunk.dot(change, chunk.of(level));
    }
  }

  private AhnSchmidt(LinearGmm fit, List<Product> products) {
    Demeaned data = fit.data();
    units = data.size();
    dates = products.stream().map(product -> product.difference().period()).toList();
    int size = products.size();
    int regressors = data.regressors();
    List<Residuals> residuals =
        products.stream().map(p -> Residuals.of(p, fit.estimate())).toList();
    UnitSums.Part part =
        (chunk, sums) -> {
          for (int j = 0; j < size; j++) {
            residuals.get(j).add(chunk, sums, j * (regressors + 1));
          }
        };
    double[] sums = UnitSums.sum(units, size * (regressors + 1), () -> part, data.run());
    totals =
        IntStream.range(0, size)
            .mapToDouble(j -> sums[j * (regressors + 1) + regressors])
            .toArray();
    covariance = UnitSums.gram(units, size, () -> adjusted(fit, residuals, sums), data.run());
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

  /** The units' moments, with what each adds through the estimate. */
  private static UnitSums.Columns adjusted(
      LinearGmm fit, List<Residuals> residuals, double[] sums) {
    UnitSums.Columns source = fit.unitInfluence();
    double[][] influence = new double[fit.data().regressors()][Chunk.WIDTH];
    return (chunk, into) -> {
      source.fill(chunk, influence);
      for (int j = 0; j < residuals.size(); j++) {
        Lanes.copy(into[j], chunk.of(residuals.get(j).change()), chunk.length());
        Lanes.multiply(into[j], chunk.of(residuals.get(j).level()), chunk.length());
        for (int k = 0; k < influence.length; k++) {
          Vectors.addTo(into[j], sums[j * (influence.length + 1) + k], influence[k]);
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
