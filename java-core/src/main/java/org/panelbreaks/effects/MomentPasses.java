package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.panelbreaks.effects.ColumnSums.Placed;
import org.panelbreaks.effects.UnitValues.Dot;
import org.panelbreaks.effects.UnitValues.Mix;

/**
 * The sums over units that GMM needs for one list of moments. Unit i's moments are m(i) = c(i) -
 * G(i) slopes. No more than a tile of units' moments is ever held.
 */
final class MomentPasses {
  private final Demeaned data;
  private final List<Moment> moments;
  private final int size;
  private final Map<Equation, List<Entry>> entries = new LinkedHashMap<>();

  /** A product, and the moment that it belongs to. */
  private record Entry(int moment, UnitValues instrument, Equation equation) {}

  MomentPasses(Demeaned data, List<Moment> moments) {
    this.data = data;
    this.moments = moments;
    size = moments.size();
    for (int j = 0; j < size; j++) {
      for (Moment.Product product : moments.get(j).products()) {
        entries
            .computeIfAbsent(product.equation(), key -> new ArrayList<>())
            .add(new Entry(j, product.instrument(), product.equation()));
      }
    }
  }

  /** The summed columns of G, and then c. */
  double[][] totals() {
    return data.sums()
        .totals(data.regressors() + 1, size, (v, j) -> moments.get(j).with(e -> e.columns()[v]));
  }

  /** The summed moments at these slopes, given the {@link #totals}. */
  static double[] at(double[][] totals, double[] slopes) {
    double[] moments = totals[slopes.length].clone();
    for (int k = 0; k < slopes.length; k++) {
      Vectors.addTo(moments, -slopes[k], totals[k]);
    }
    return moments;
  }

  /** Each unit's own moments. */
  UnitValues[] unitMoments(double[] slopes) {
    Function<Equation, UnitValues> residuals = once(equation -> equation.residual(slopes));
    return moments.stream().map(moment -> moment.with(residuals)).toArray(UnitValues[]::new);
  }

  /** The sum of m(i) m(i)', from row {@code first} on. */
  double[] covariance(double[] slopes, int first) {
    return data.sums().gram(List.of(Placed.first(unitMoments(slopes))), size, first);
  }

  /**
   * How fast the covariance times a vector w falls as each slope rises: for regressor k, the sum of
   * (G(i, k) m(i)' + m(i) G(i, k)') w.
   */
  double[][] covarianceSlopes(double[] slopes, double[] w) {
    List<Equation> equations = List.copyOf(entries.keySet());
    Function<Equation, UnitValues> residuals = once(equation -> equation.residual(slopes));
    Function<Equation, UnitValues> instrumentsTimesW =
        once(
            equation ->
                new Mix(
                    entries.get(equation).stream().map(Entry::instrument).toList(),
                    entries.get(equation).stream().mapToDouble(e -> w[e.moment()]).toArray()));
    UnitValues momentsTimesW = Dot.over(equations, instrumentsTimesW, residuals);
    List<Function<Equation, UnitValues>> factors = new ArrayList<>();
    for (int k = 0; k < slopes.length; k++) {
      int regressor = k;
      UnitValues slopesTimesW = Dot.over(equations, instrumentsTimesW, e -> e.columns()[regressor]);
      factors.add(
          once(
              e ->
                  Dot.of(e.columns()[regressor], momentsTimesW)
                      .plus(residuals.apply(e), slopesTimesW)));
    }
    return data.sums().totals(slopes.length, size, (k, j) -> moments.get(j).with(factors.get(k)));
  }

  /** One object for each equation, so that a pass works each out only once. */
  private Function<Equation, UnitValues> once(Function<Equation, UnitValues> values) {
    return entries.keySet().stream().collect(Collectors.toMap(equation -> equation, values))::get;
  }

  /** The moments' covariance if the errors in levels were independent with variance one. */
  double[] covarianceUnderWhiteNoise() {
    Function<Equation, UnitValues> negated = once(e -> new Mix(List.of(e.units()), -1));
    List<Placed> byShock = new ArrayList<>();
    for (int t = 0; t < data.schema().periodCount(); t++) {
      int shock = t;
      byShock.add(
          instruments(
              entries.keySet().stream()
                  .filter(e -> e.period() == shock || (e.differenced() && e.period() == shock + 1)),
              e -> e.period() == shock ? e.units() : negated.apply(e)));
    }
    return data.sums().gram(byShock, size, 0);
  }

  /** The instruments' cross-products with the equations stacked. */
  double[] stackedInstrumentProducts() {
    List<Placed> byEquation =
        entries.keySet().stream().map(e -> instruments(Stream.of(e), Equation::units)).toList();
    return data.sums().gram(byEquation, size, 0);
  }

  /** By moment, the sum of its instruments in these equations, each times its equation's sign. */
  private Placed instruments(Stream<Equation> equations, Function<Equation, UnitValues> sign) {
    Map<Integer, List<Entry>> byMoment =
        equations
            .flatMap(equation -> entries.get(equation).stream())
            .collect(Collectors.groupingBy(Entry::moment, TreeMap::new, Collectors.toList()));
    return new Placed(
        byMoment.values().stream()
            .map(own -> Dot.over(own, Entry::instrument, entry -> sign.apply(entry.equation())))
            .toArray(UnitValues[]::new),
        byMoment.keySet().stream().mapToInt(Integer::intValue).toArray());
  }
}
