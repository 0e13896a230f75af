package org.panelbreaks.bai;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;

/** A seeded panel, and its statistics in the plain way: a dummy for every effect, and matrices. */
final class DummyModel {
  record Row(int unit, int time, double x, double w, double y, double weight) {}

  final List<Row> rows = new ArrayList<>();
  private final int units;
  private final int periods;
  private final String features;

  /**
   * Features: gaps, weights, clusters, unit, none, origin, partial, shifting, averages, trend,
   * factor.
   */
  DummyModel(int units, int periods, String features, long seed) {
    this.units = units;
    this.periods = periods;
    this.features = features;
    Random random = new Random(seed);
    double[] shocks = random.doubles(periods).toArray();
    for (int i = 0; i < units; i++) {
      double x = 2 * random.nextGaussian();
      double error = 0;
      for (int t = 0; t < periods; t++) {
        x = 0.8 * x + shocks[t] + random.nextGaussian();
        error = 0.5 * error + (1 + i % 3) * random.nextGaussian();
        double w = random.nextGaussian();
        double y = i % 4 + shocks[t] + (t < periods / 2 ? 1 : 1.3) * x - w + error;
        if (!has("gaps") || random.nextDouble() > 0.1) {
          rows.add(new Row(i, t, x, w, y, has("weights") ? 0.5 + random.nextDouble() : 1));
        }
      }
    }
  }

  boolean has(String feature) {
    return Arrays.asList(features.split(" ")).contains(feature);
  }

  int cluster(Row row) {
    return has("clusters") ? row.unit() * 3 / 4 : row.unit();
  }

  private double[] column(ToDoubleFunction<Row> value) {
    return rows.stream().mapToDouble(value).toArray();
  }

  Panel panel() {
    return panel(column(Row::y));
  }

  Panel panel(double[] outcome) {
    Rows.Builder table =
        Rows.of(Key.of("unit", column(Row::unit)), "time", column(Row::time))
            .intercept(!has("origin"))
            .outcome("y", outcome)
            .regressor("x", column(Row::x))
            .regressor("w", column(Row::w));
    if (has("weights")) {
      table.weights("weight", Column.of(column(Row::weight)));
    }
    if (has("factor")) {
      table.knownFactor("f", Column.of(column(row -> Math.sin(row.time()))));
    }
    if (has("clusters")) {
      table.cluster(Key.of("cluster", column(this::cluster)));
    }
    return table.layOut().panel();
  }

  Options options() {
    return Options.none()
        .with("effects", has("unit") ? "unit" : has("none") ? "none" : "twoway")
        .with("intercept_breaks", false)
        .with("breaking", has("partial") ? "x" : null)
        .with("shifting", has("shifting"))
        .with("averages", has("averages"))
        .with("trend", has("trend"));
  }

  private ToDoubleFunction<Row> mean(ToDoubleFunction<Row> value) {
    double[][] sums = new double[2][periods];
    for (Row row : rows) {
      sums[0][row.time()] += row.weight() * value.applyAsDouble(row);
      sums[1][row.time()] += row.weight();
    }
    return row -> sums[0][row.time()] / sums[1][row.time()];
  }

  private static List<ToDoubleFunction<Row>> withCopies(
      List<ToDoubleFunction<Row>> columns, int[] dates) {
    List<ToDoubleFunction<Row>> all = new ArrayList<>(columns);
    for (int date : dates) {
      columns.forEach(own -> all.add(row -> row.time() >= date ? own.applyAsDouble(row) : 0));
    }
    return all;
  }

  /** An orthonormal basis of everything but the slopes that break. */
  private List<double[]> nuisance(int[] dates) {
    List<ToDoubleFunction<Row>> series =
        new ArrayList<>(has("none") ? List.of() : List.of(row -> 1));
    if (has("averages")) {
      series.addAll(List.of(mean(Row::x), mean(Row::w)));
    }
    series = withCopies(series, has("shifting") ? dates : new int[0]);
    series.add(row -> has("trend") ? row.time() : 0);
    series.add(row -> has("factor") ? Math.sin(row.time()) : 0);
    List<ToDoubleFunction<Row>> all =
        new ArrayList<>(List.of(row -> has("origin") ? 0 : 1, row -> has("partial") ? row.w() : 0));
    for (ToDoubleFunction<Row> own : series) {
      IntStream.range(0, units)
          .forEach(i -> all.add(row -> row.unit() == i ? own.applyAsDouble(row) : 0));
    }
    IntStream.range(0, has("unit") || has("none") ? 0 : periods)
        .forEach(t -> all.add(row -> row.time() == t ? 1 : 0));
    List<double[]> basis = new ArrayList<>();
    for (ToDoubleFunction<Row> column : all) {
      double[] left = residual(column, basis);
      double length = Math.sqrt(Arrays.stream(left).map(v -> v * v).sum());
      if (length > 1e-8) {
        basis.add(Arrays.stream(left).map(v -> v / length).toArray());
      }
    }
    return basis;
  }

  private double[] residual(ToDoubleFunction<Row> column, List<double[]> basis) {
    double[] left = column(row -> Math.sqrt(row.weight()) * column.applyAsDouble(row));
    for (int k = 0; k < 2 * basis.size(); k++) {
      double[] vector = basis.get(k % basis.size());
      double along = 0;
      for (int r = 0; r < left.length; r++) {
        along += left[r] * vector[r];
      }
      for (int r = 0; r < left.length; r++) {
        left[r] -= along * vector[r];
      }
    }
    return left;
  }

  /** The breaking regressors and the outcome, net of all else, which has this rank. */
  record Net(SimpleMatrix w, SimpleMatrix y, int rank) {
    SimpleMatrix errors() {
      return y.minus(w.mult(w.solve(y)));
    }

    double ssr() {
      return errors().dot(errors());
    }
  }

  Net at(int... dates) {
    List<double[]> basis = nuisance(dates);
    List<ToDoubleFunction<Row>> breaking =
        has("partial") ? List.of(Row::x) : List.of(Row::x, Row::w);
    double[][] columns =
        withCopies(breaking, dates).stream()
            .map(own -> residual(own, basis))
            .toArray(double[][]::new);
    return new Net(
        new SimpleMatrix(columns).transpose(),
        new SimpleMatrix(residual(Row::y, basis)),
        basis.size());
  }

  /**
   * For a balanced panel without weights: the outcome less its residuals' precision-weighted means.
   */
  private Net aboutQuietUnits(Net net) {
    SimpleMatrix errors = new SimpleMatrix(units, periods, true, net.errors().getDDRM().data);
    SimpleMatrix precision =
        new SimpleMatrix(
            IntStream.range(0, units)
                .mapToDouble(i -> 1 / errors.getRow(i).dot(errors.getRow(i)))
                .toArray());
    SimpleMatrix means = precision.transpose().mult(errors).divide(precision.elementSum());
    return new Net(
        net.w(), net.y().minus(new SimpleMatrix(column(row -> means.get(row.time())))), net.rank());
  }

  /** With no break, each row's residual at the slopes of the other bundles' rows. */
  double[] leftOutErrors(int[] bundleOf) {
    Net net = has("unit") || has("none") ? at() : aboutQuietUnits(at());
    double[] errors = new double[rows.size()];
    for (int bundle : IntStream.of(bundleOf).distinct().toArray()) {
      SimpleMatrix others =
          SimpleMatrix.diag(IntStream.of(bundleOf).mapToDouble(b -> b == bundle ? 0 : 1).toArray());
      SimpleMatrix left =
          net.y().minus(net.w().mult(others.mult(net.w()).solve(others.mult(net.y()))));
      Arrays.setAll(
          errors,
          r -> bundleOf[r] == bundle ? left.get(r) / Math.sqrt(rows.get(r).weight()) : errors[r]);
    }
    return errors;
  }

  /** The F of the breaks from one up to another. */
  double statistic(String vcov, int[] dates, int from, int to) {
    Net net = at(dates);
    SimpleMatrix w = net.w();
    SimpleMatrix bread = w.transpose().mult(w).invert();
    SimpleMatrix covariance =
        "classical".equals(vcov)
            ? bread.scale(net.ssr() / (rows.size() - net.rank() - w.getNumCols()))
            : bread.mult("pesaran".equals(vcov) ? spreadOfUnits(net) : meat(vcov, net)).mult(bread);
    int q = w.getNumCols() / (dates.length + 1);
    SimpleMatrix jumps = w.solve(net.y()).rows((from + 1) * q, (to + 1) * q);
    SimpleMatrix own =
        covariance.extractMatrix((from + 1) * q, (to + 1) * q, (from + 1) * q, (to + 1) * q);
    return jumps.dot(own.solve(jumps)) / jumps.getNumRows();
  }

  private SimpleMatrix meat(String vcov, Net net) {
    int lags =
        (int)
            ("hac".equals(vcov) ? 4 * Math.pow(periods / 100.0, 2.0 / 9) : Math.pow(periods, 0.25));
    ToDoubleBiFunction<Row, Row> bartlett =
        (a, b) -> Math.max(0, 1 - Math.abs(a.time() - b.time()) / (lags + 1.0));
    ToDoubleBiFunction<Row, Row> kernel =
        switch (vcov) {
          case "hetero" -> (a, b) -> a == b ? 1 : 0;
          case "cluster" -> (a, b) -> cluster(a) == cluster(b) ? 1 : 0;
          case "hac" -> (a, b) -> a.unit() == b.unit() ? bartlett.applyAsDouble(a, b) : 0;
          default -> bartlett;
        };
    SimpleMatrix pairs =
        new SimpleMatrix(
            rows.stream()
                .map(a -> column(b -> kernel.applyAsDouble(a, b)))
                .toArray(double[][]::new));
    SimpleMatrix scores = SimpleMatrix.diag(net.errors().getDDRM().data).mult(net.w());
    return scores.transpose().mult(pairs).mult(scores);
  }

  private SimpleMatrix spreadOfUnits(Net net) {
    List<SimpleMatrix> own =
        IntStream.range(0, units)
            .mapToObj(i -> SimpleMatrix.diag(column(row -> row.unit() == i ? 1 : 0)).mult(net.w()))
            .toList();
    SimpleMatrix mean =
        own.stream()
            .map(w -> w.solve(net.y()))
            .reduce(SimpleMatrix::plus)
            .orElseThrow()
            .divide(units);
    return own.stream()
        .map(w -> w.transpose().mult(w).mult(w.solve(net.y()).minus(mean)))
        .map(score -> score.mult(score.transpose()))
        .reduce(SimpleMatrix::plus)
        .orElseThrow()
        .scale(units / (units - 1.0));
  }
}
