package org.panelbreaks.views;

import static org.panelbreaks.views.RoughPanel.FACTOR;
import static org.panelbreaks.views.RoughPanel.TIME;
import static org.panelbreaks.views.RoughPanel.UNIT;
import static org.panelbreaks.views.RoughPanel.WEIGHT;
import static org.panelbreaks.views.RoughPanel.X;
import static org.panelbreaks.views.RoughPanel.Y;
import static org.panelbreaks.views.RoughPanel.Z;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.inference.Vcov;

/** The plain version of a view: each unit's M as a matrix, and a dummy for every period. */
final class DenseView {
  private final RoughPanel panel;
  private final Transform transform;
  private final int[] shifts;
  private final List<List<double[]>> units;
  private final double[] unitWeights;
  private double rho;

  DenseView(RoughPanel panel, Transform transform, int... shifts) {
    this.panel = panel;
    this.transform = transform;
    this.shifts = shifts;
    units =
        List.copyOf(
            panel.rows.stream()
                .collect(Collectors.groupingBy(row -> row[UNIT], TreeMap::new, Collectors.toList()))
                .values());
    unitWeights = new double[units.size()];
    Arrays.fill(unitWeights, 1);
    rho = transform == Transform.WITHIN ? 0 : 1;
  }

  double rho() {
    return rho;
  }

  private SimpleMatrix matrix(List<double[]> rows, List<ToDoubleFunction<double[]>> columns) {
    return new SimpleMatrix(
        rows.stream()
            .map(row -> columns.stream().mapToDouble(c -> c.applyAsDouble(row)).toArray())
            .toArray(double[][]::new));
  }

  private double weight(double[] row) {
    return panel.has("weights") ? row[WEIGHT] : 1;
  }

  private SimpleMatrix series(List<double[]> rows) {
    List<ToDoubleFunction<double[]>> shiftable = new ArrayList<>(List.of(row -> 1));
    for (int c = X; panel.has("averages") && c < X + 2; c++) {
      double[][] sums = new double[2][panel.periods];
      for (double[] row : panel.rows) {
        sums[0][(int) row[TIME]] += weight(row) * row[c];
        sums[1][(int) row[TIME]] += weight(row);
      }
      shiftable.add(row -> sums[0][(int) row[TIME]] / sums[1][(int) row[TIME]]);
    }
    List<ToDoubleFunction<double[]>> all = new ArrayList<>(shiftable);
    for (int date : shifts) {
      shiftable.forEach(own -> all.add(row -> row[TIME] >= date ? own.applyAsDouble(row) : 0));
    }
    if (panel.has("trend")) {
      all.add(row -> row[TIME]);
    }
    if (panel.has("factor")) {
      all.add(row -> row[FACTOR]);
    }
    return matrix(rows, all);
  }

  /** A root of M, with a row for each of the unit's rows. */
  private SimpleMatrix root(List<double[]> rows, double r) {
    SimpleMatrix filter = new SimpleMatrix(rows.size(), rows.size());
    for (int k = 0; k < rows.size(); k++) {
      double gap = k == 0 ? 0 : rows.get(k)[TIME] - rows.get(k - 1)[TIME];
      double scale =
          k == 0 ? 1 - r * r : r == 1 ? 1 / gap : (1 - r * r) / (1 - Math.pow(r, 2 * gap));
      scale =
          transform == Transform.DIFFERENCE && gap > 1 ? 0 : Math.sqrt(scale * weight(rows.get(k)));
      filter.set(k, k, scale);
      if (k > 0) {
        filter.set(k, k - 1, -scale * Math.pow(r, gap));
      }
    }
    SimpleMatrix filtered = filter.mult(series(rows));
    return filter.minus(filtered.mult(inverse(filtered)).mult(filter));
  }

  private static SimpleMatrix inverse(SimpleMatrix matrix) {
    var svd = matrix.svd(true);
    SimpleMatrix values = svd.getW().copy();
    for (int k = 0; k < values.getNumRows(); k++) {
      values.set(
          k, k, values.get(k, k) > 1e-9 * (1 + svd.getW().get(0, 0)) ? 1 / values.get(k, k) : 0);
    }
    return svd.getV().mult(values).mult(svd.getU().transpose());
  }

  /** The first regime's columns, each break's, then the dummies. A spell is its two ends. */
  private List<ToDoubleFunction<double[]>> columns(
      int first, int count, int breaking, int[][] spells) {
    List<ToDoubleFunction<double[]>> columns = new ArrayList<>();
    IntStream.range(first, first + count).forEach(c -> columns.add(row -> row[c]));
    for (int[] spell : spells) {
      IntStream.range(first, first + breaking)
          .forEach(
              c -> columns.add(row -> row[TIME] >= spell[0] && row[TIME] < spell[1] ? row[c] : 0));
    }
    IntStream.range(0, panel.has("unit") ? 0 : panel.periods)
        .forEach(t -> columns.add(row -> row[TIME] == t ? 1 : 0));
    return columns;
  }

  /** A regression on the stacked, transformed rows. */
  record Stacked(SimpleMatrix x, SimpleMatrix z, SimpleMatrix y, int[] clusters) {
    SimpleMatrix fitted() {
      return z.mult(inverse(z).mult(x));
    }

    SimpleMatrix estimator() {
      return inverse(fitted());
    }

    SimpleMatrix coefficients() {
      return estimator().mult(y);
    }

    SimpleMatrix residuals() {
      return y.minus(x.mult(coefficients()));
    }

    double loss() {
      return residuals().dot(residuals());
    }

    Stacked without(int cluster) {
      SimpleMatrix kept =
          SimpleMatrix.diag(
              IntStream.of(clusters).mapToDouble(c -> c == cluster ? 0 : 1).toArray());
      return new Stacked(kept.mult(x), kept.mult(z), kept.mult(y), clusters);
    }

    double variance(Vcov kind, int k) {
      int[] all = IntStream.of(clusters).distinct().toArray();
      double estimate = coefficients().get(k);
      if (kind == Vcov.JACKKNIFE) {
        return (1 - 1.0 / all.length)
            * IntStream.of(all)
                .mapToDouble(c -> Math.pow(without(c).coefficients().get(k) - estimate, 2))
                .sum();
      }
      double[] rows = estimator().getRow(k).transpose().elementMult(residuals()).getDDRM().data;
      Map<Integer, Double> sums = new HashMap<>();
      IntStream.range(0, rows.length)
          .forEach(r -> sums.merge(kind == Vcov.HETERO ? r : clusters[r], rows[r], Double::sum));
      return sums.values().stream().mapToDouble(sum -> sum * sum).sum();
    }
  }

  Stacked stacked(int[]... spells) {
    List<ToDoubleFunction<double[]>> x = columns(X, 2, panel.has("partial") ? 1 : 2, spells);
    SimpleMatrix[] parts = new SimpleMatrix[3];
    List<List<ToDoubleFunction<double[]>>> columns =
        List.of(x, panel.has("instruments") ? columns(Z, 3, 3, spells) : x, List.of(row -> row[Y]));
    for (int i = 0; i < units.size(); i++) {
      SimpleMatrix root = root(units.get(i), rho).scale(Math.sqrt(unitWeights[i]));
      for (int k = 0; k < 3; k++) {
        SimpleMatrix own = root.mult(matrix(units.get(i), columns.get(k)));
        parts[k] = i == 0 ? own : parts[k].concatRows(own);
      }
    }
    return new Stacked(
        parts[0],
        parts[1],
        parts[2],
        units.stream().flatMap(List::stream).mapToInt(panel::cluster).toArray());
  }

  /** The method's three rounds, over the whole grid, with M's eigenvalues for the determinant. */
  DenseView estimated(int[]... spells) {
    for (int round = 0; round < 3 && transform == Transform.EFFICIENT; round++) {
      SimpleMatrix b = stacked(spells).coefficients();
      List<SimpleMatrix> residuals =
          units.stream()
              .map(
                  rows ->
                      matrix(rows, List.of(row -> row[Y]))
                          .minus(matrix(rows, columns(X, 2, 2, spells)).mult(b)))
              .toList();
      rho =
          IntStream.rangeClosed(-10, 20)
              .mapToObj(k -> k / 20.0)
              .max(
                  Comparator.comparingDouble(
                      r -> Arrays.stream(spreads(residuals, r)).mapToDouble(s -> s[2]).sum()))
              .orElseThrow();
      double[][] spreads = spreads(residuals, rho);
      double[] sorted =
          Arrays.stream(spreads).filter(s -> s[1] > 0).mapToDouble(s -> s[0]).sorted().toArray();
      double median = (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
      Arrays.setAll(
          unitWeights,
          i -> median * (spreads[i][1] + 4) / (spreads[i][1] * spreads[i][0] + 4 * median));
    }
    return this;
  }

  /** Each unit's variance, rank and term of the restricted likelihood. */
  private double[][] spreads(List<SimpleMatrix> residuals, double r) {
    double[][] spreads = new double[units.size()][3];
    for (int i = 0; i < spreads.length; i++) {
      SimpleMatrix root = root(units.get(i), r);
      double[] values =
          Arrays.stream(root.svd().getSingularValues()).filter(v -> v > 1e-8).toArray();
      if (values.length > 0) {
        double variance = Math.pow(root.mult(residuals.get(i)).normF(), 2) / values.length;
        double determinant = 2 * Arrays.stream(values).map(Math::log).sum();
        spreads[i] =
            new double[] {
              variance, values.length, determinant - values.length * Math.log(variance)
            };
      }
    }
    return spreads;
  }
}
