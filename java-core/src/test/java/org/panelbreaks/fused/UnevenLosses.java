package org.panelbreaks.fused;

import java.util.Arrays;
import java.util.Random;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Lanes;

/** Random least-squares losses whose regressors differ in scale from period to period. */
final class UnevenLosses {
  private UnevenLosses() {}

  /** The seed also draws the sizes, the transform, and how the scales vary up to this ratio. */
  static PeriodLoss draw(long seed, double ratio) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    int size = 1 + random.nextInt(4);
    Shape shape = new Shape(random.nextInt(4) == 0 ? 1 + random.nextInt(size) : size, size);
    int periods = 4 + random.nextInt(40);
    int units = random.nextInt(4) == 0 ? 1 + random.nextInt(size + 1) : 10 + random.nextInt(30);
    boolean differenced = random.nextBoolean();
    double[][] scales = scales(random, periods, size, ratio);
    boolean noiseFollows = random.nextBoolean();
    double[][] blocks = new double[periods][shape.width() * shape.width()];
    double[][] before = null;
    for (int t = 0; t < periods; t++) {
      double[][] now = new double[size + 1][units];
      for (int i = 0; i < units; i++) {
        now[size][i] = random.nextGaussian() * (noiseFollows ? scales[t][0] : 1);
        for (int j = 0; j < size; j++) {
          now[j][i] = scales[t][j] * random.nextGaussian();
          now[size][i] += now[j][i] * (j < shape.breaking() ? (3 * t / periods + j) % 2 : 1);
        }
      }
      if (!differenced || t > 0) {
        Dots.addPairs(blocks[t], 0, columns(shape, now, differenced ? before : null), units);
      }
      before = now;
    }
    return new PeriodLoss(shape, blocks);
  }

  /** Scales that jump once, grow steadily, or are drawn anew for each period or regressor. */
  private static double[][] scales(Random random, int periods, int size, double ratio) {
    int kind = random.nextInt(4);
    int turn = 1 + random.nextInt(periods - 1);
    double sign = random.nextBoolean() ? 1 : -1;
    double[][] scales = new double[periods][size];
    for (int t = 0; t < periods; t++) {
      double shared =
          kind == 0 ? (t < turn ? 0 : 1) : kind == 1 ? t / (periods - 1.0) : random.nextDouble();
      Arrays.setAll(
          scales[t], j -> Math.pow(ratio, sign * (kind == 3 ? random.nextDouble() : shared)));
    }
    return scales;
  }

  /** One equation's columns, laid out as {@link Shape} says. In levels there is no row before. */
  private static double[][] columns(Shape shape, double[][] now, double[][] before) {
    int units = now[0].length;
    double[][] columns = new double[shape.width()][units];
    for (int v = 0; v < now.length; v++) {
      Lanes.copy(columns[shape.breaking() + v], now[v], units);
      if (before != null) {
        Lanes.add(columns[shape.breaking() + v], -1, before[v], units);
        if (v < shape.breaking()) {
          columns[v] = before[v];
        }
      }
    }
    return columns;
  }
}
