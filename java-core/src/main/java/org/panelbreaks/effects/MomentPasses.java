package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.panelbreaks.effects.Moment.Product;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.panel.Limits;

/**
 * The sums over units that GMM needs for one list of moments. Unit i's moments are m(i) = c(i) -
 * G(i) slopes. No more than a chunk of units' moments is ever held.
 */
final class MomentPasses {
  static final int MOST_MOMENTS = 5000;
  static final String FEWER_MOMENTS =
      "Set `max_lags` to a small number such as 2, set `collapse`, or use fewer regressors.";

  private static final int MATRICES_HELD = 8;

  private final Demeaned data;
  private final int size;
  private final List<Equation> equations;
  private final List<List<Entry>> entries = new ArrayList<>();

  /** An instrument of some equation, and the moment that their product belongs to. */
  private record Entry(int moment, ByUnit instrument) {}

  MomentPasses(Demeaned data, List<Moment> moments) {
    this.data = data;
    size = moments.size();
    Limits.requireAtMost(size, MOST_MOMENTS, "moments", FEWER_MOMENTS);
    Limits.requireMemory(
        8.0 * MATRICES_HELD * size * size, "A fit with " + size + " moments", FEWER_MOMENTS);
    equations = Moment.equations(moments);
    Map<Equation, List<Entry>> byEquation = new IdentityHashMap<>();
    for (Equation equation : equations) {
      entries.add(new ArrayList<>());
      byEquation.put(equation, entries.get(entries.size() - 1));
    }
    for (int j = 0; j < size; j++) {
      for (Product product : moments.get(j).products()) {
        byEquation.get(product.equation()).add(new Entry(j, product.instrument().values()));
      }
    }
  }

  /** The summed columns of G, and then c. */
  double[][] totals() {
    int variables = data.regressors() + 1;
    UnitSums.Part part =
        (chunk, totals) -> {
          for (int e = 0; e < equations.size(); e++) {
            for (int v = 0; v < variables; v++) {
              double[] column = chunk.of(equations.get(e).columns()[v]);
              for (Entry entry : entries.get(e)) {
                totals[v * size + entry.moment()] += chunk.dot(entry.instrument(), column);
              }
            }
          }
        };
    return split(UnitSums.sum(data.size(), variables * size, () -> part, data.run()), variables);
  }

  /** The summed moments at these slopes, given the {@link #totals}. */
  static double[] at(double[][] totals, double[] slopes) {
    double[] moments = totals[slopes.length].clone();
    for (int k = 0; k < slopes.length; k++) {
      Vectors.addTo(moments, -slopes[k], totals[k]);
    }
    return moments;
  }

  /** The sum of m(i) m(i)', from row {@code first} on. */
  double[] covariance(double[] slopes, int first) {
    return UnitSums.lastRows(data.size(), size, first, () -> unitMoments(slopes), data.run());
  }

  /** A source of the units' own moments, for use by one thread. */
  UnitSums.Columns unitMoments(double[] slopes) {
    double[] residuals = new double[Chunk.WIDTH];

    return (chunk, into) -> {
      int length = chunk.length();
      for (int j = 0; j < size; j++) {
        Arrays.fill(into[j], 0);
      }
      for (int e = 0; e < equations.size(); e++) {
        equations.get(e).residuals(slopes, chunk, residuals);
        for (Entry entry : entries.get(e)) {

          Lanes.addProduct(into[entry.moment()], chunk.of(entry.instrument()), residuals, length);
        }
      }
    };
  }

  /**
   * How fast the covariance times a vector w falls as each slope rises: for regressor k, the sum of
   * (G(i, k) m(i)' + m(i) G(i, k)') w.
   */
  double[][] covarianceSlopes(double[] slopes, double[] w) {
    double[] flat =
        UnitSums.sum(
            data.size(), slopes.length * size, () -> new CovarianceSlopes(slopes, w), data.run());
    return split(flat, slopes.length);
  }

  private final class CovarianceSlopes implements UnitSums.Part {
    private final double[] slopes;
    private final double[] w;
    private final double[][] residuals = new double[equations.size()][Chunk.WIDTH];
    private final double[] momentsTimesW = new double[Chunk.WIDTH];
    private final double[][] slopesTimesW;
    private final double[] work = new double[Chunk.WIDTH];

    CovarianceSlopes(double[] slopes, double[] w) {
      this.slopes = slopes;
      this.w = w;
      slopesTimesW = new double[slopes.length][Chunk.WIDTH];
    }

    @Override
    public void add(Chunk chunk, double[] totals) {
      int length = chunk.length();
      multiplyByW(chunk);
      for (int e = 0; e < equations.size(); e++) {
        for (int k = 0; k < slopes.length; k++) {
          Lanes.copy(work, chunk.of(equations.get(e).columns()[k]), length);
          Lanes.multiply(work, momentsTimesW, length);
          Lanes.addProduct(work, residuals[e], slopesTimesW[k], length);
          for (Entry entry : entries.get(e)) {
            totals[k * size + entry.moment()] += chunk.dot(entry.instrument(), work);
          }
        }
      }
    }

    private void multiplyByW(Chunk chunk) {
      int length = chunk.length();
      Arrays.fill(momentsTimesW, 0);
      for (double[] values : slopesTimesW) {
        Arrays.fill(values, 0);
      }
      for (int e = 0; e < equations.size(); e++) {
        Arrays.fill(work, 0);
        for (Entry entry : entries.get(e)) {
          Lanes.add(work, w[entry.moment()], chunk.of(entry.instrument()), length);
        }
        equations.get(e).residuals(slopes, chunk, residuals[e]);
        Lanes.addProduct(momentsTimesW, work, residuals[e], length);
        for (int k = 0; k < slopes.length; k++) {
          Lanes.addProduct(slopesTimesW[k], work, chunk.of(equations.get(e).columns()[k]), length);
        }
      }
    }
  }

  /** The moments' covariance if the errors in levels were independent with variance one. */
  double[] covarianceUnderWhiteNoise() {
    Map<Integer, Map<Integer, Double>> signsByPeriod = new TreeMap<>();
    for (int e = 0; e < equations.size(); e++) {
      Equation equation = equations.get(e);
      signsByPeriod.computeIfAbsent(equation.period(), t -> new TreeMap<>()).put(e, 1.0);
      if (equation.differenced()) {
        signsByPeriod.computeIfAbsent(equation.period() - 1, t -> new TreeMap<>()).put(e, -1.0);
      }
    }
    double[] covariance = new double[size * size];
    signsByPeriod.values().forEach(signs -> addInstrumentProducts(signs, covariance));
    return covariance;
  }

  /** The instruments' cross-products with the equations stacked. */
  double[] stackedInstrumentProducts() {
    double[] products = new double[size * size];
    for (int e = 0; e < equations.size(); e++) {
      addInstrumentProducts(Map.of(e, 1.0), products);
    }
    return products;
  }

  /** Adds the cross-products of the instruments that meet one shock, with its sign by equation. */
  private void addInstrumentProducts(Map<Integer, Double> signs, double[] target) {
    Map<Integer, Integer> places = new LinkedHashMap<>();
    for (int e : signs.keySet()) {
      entries.get(e).forEach(entry -> places.putIfAbsent(entry.moment(), places.size()));
    }
    int count = places.size();
    double[] gram =
        UnitSums.gram(data.size(), count, () -> signedInstruments(signs, places), data.run());
    int[] moments = places.keySet().stream().mapToInt(Integer::intValue).toArray();
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < count; b++) {
        target[moments[a] * size + moments[b]] += gram[a * count + b];
      }
    }
  }

  private UnitSums.Columns signedInstruments(
      Map<Integer, Double> signs, Map<Integer, Integer> places) {
    double[] shock = new double[Chunk.WIDTH];

    return (chunk, into) -> {
      int length = chunk.length();
      for (int c = 0; c < places.size(); c++) {
        Arrays.fill(into[c], 0);
      }
      for (int e : signs.keySet()) {
        double sign = signs.get(e);
        Equation equation = equations.get(e);
        Arrays.fill(shock, sign);
        for (int i = 0; equation.count() < data.size() && i < length; i++) {
          shock[i] = equation.present()[chunk.from() + i] ? sign : 0;
        }
        for (Entry entry : entries.get(e)) {

          Lanes.addProduct(
              into[places.get(entry.moment())], chunk.of(entry.instrument()), shock, length);
        }
      }
    };
  }

  private double[][] split(double[] flat, int count) {
    double[][] vectors = new double[count][];
    Arrays.setAll(vectors, v -> Arrays.copyOfRange(flat, v * size, (v + 1) * size));
    return vectors;
  }
}
