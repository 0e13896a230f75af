package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.panelbreaks.panel.Column;
import org.panelbreaks.panel.Key;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Rows;

/** A seeded panel in long form, with persistent regressors, unequal errors and a break at 5. */
public final class RoughPanel {
  /** The columns of each row. */
  static final int UNIT = 0;

  static final int TIME = 1;
  static final int X = 2;
  static final int Z = 4;
  static final int Y = 7;
  static final int WEIGHT = 8;
  static final int FACTOR = 9;

  final List<double[]> rows = new ArrayList<>();
  final int periods;
  final String features;

  /** The features are any of gaps, staggered, weights, clusters, instruments, factor and shifts. */
  public RoughPanel(int units, int periods, double jump, String features, long seed) {
    this.periods = periods;
    this.features = features;
    Random random = new Random(seed);
    double[] shocks = random.doubles(periods).toArray();
    for (int i = 0; i < units; i++) {
      double[] z = {2 * random.nextGaussian(), random.nextGaussian(), 0};
      double effect = random.nextGaussian();
      double size = Math.exp(0.5 * random.nextGaussian());
      double shift = has("shifts") ? 4 * random.nextGaussian() - 2 * z[0] : 0;
      double error = 0;
      int entry = has("staggered") ? random.nextInt(periods - 3) : 0;
      for (int t = 0; t < periods; t++) {
        Arrays.setAll(z, k -> 0.9 * z[k] + random.nextGaussian());
        error = 0.6 * error + size * random.nextGaussian();
        double x = z[0] + 0.5 * z[2] + (has("instruments") ? 0.4 * error : 0) + shocks[t];
        double y = effect + 3 * shocks[t] + (t < 5 ? 1 : 1 + jump) * x - z[1] + error;
        y += t < 5 ? 0 : shift;
        boolean seen = t >= entry && (!has("staggered") || t < entry + 4 + i % 3);
        if (seen && (!has("gaps") || random.nextDouble() > 0.2)) {
          double weight = 0.5 + random.nextDouble();
          rows.add(new double[] {i, t, x, z[1], z[0], z[1], z[2], y, weight, Math.sin(t)});
        }
      }
    }
  }

  boolean has(String feature) {
    return features.contains(feature);
  }

  int cluster(double[] row) {
    return has("clusters") ? (int) Math.sqrt(4 * row[UNIT]) : (int) row[UNIT];
  }

  double[] column(int c) {
    return rows.stream().mapToDouble(row -> row[c]).toArray();
  }

  /** Renames the units, changes every column's scale, and reverses the rows. */
  public RoughPanel disguised() {
    Collections.reverse(rows);
    for (double[] row : rows) {
      row[UNIT] = row[UNIT] * 7919 % 100_003;
      for (int c = X; c <= WEIGHT; c++) {
        row[c] *= c == Y ? 1e3 : c == X ? 1e-2 : 3;
      }
    }
    return this;
  }

  public Panel panel() {
    Rows.Builder table =
        Rows.of(Key.of("unit", column(UNIT)), "time", column(TIME))
            .outcome("y", column(Y))
            .regressor("x", column(X))
            .regressor("w", column(X + 1));
    for (int k = 0; has("instruments") && k < 3; k++) {
      table.instrument("z" + k, column(Z + k));
    }
    if (has("weights")) {
      table.weights("weight", Column.of(column(WEIGHT)));
    }
    if (has("factor")) {
      table.knownFactor("f", Column.of(column(FACTOR)));
    }
    if (has("clusters")) {
      table.cluster(Key.of("cluster", rows.stream().mapToDouble(this::cluster).toArray()));
    }
    return table.layOut().panel();
  }
}
