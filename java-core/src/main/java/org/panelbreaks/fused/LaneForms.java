package org.panelbreaks.fused;

import java.util.ArrayList;
import java.util.List;

/**
 * A run of quadratic forms, laid out as {@link Shape} says but with one form in each lane of an
 * entry's array. Loops then run over the forms, which are many, and not over their few entries.
 */
final class LaneForms {
  final Shape shape;

  /** By row, column and form. The outcome has a column and no row. */
  final double[][][] entries;

  /** By column and form: the sum of absolute entries in the jump's rows. */
  final double[][] jumpMass;

  /** The same in the rows of the coefficients that break. */
  final double[][] levelMass;

  int count;

  private final List<double[]> ofFirstPeriod = new ArrayList<>();
  private final List<double[]> ofAllPeriods = new ArrayList<>();

  /** Room for this many forms. */
  LaneForms(Shape shape, int capacity) {
    this.shape = shape;
    int x = shape.breaking();
    entries = new double[shape.outcome()][shape.width()][];
    jumpMass = new double[shape.width()][];
    levelMass = new double[shape.width()][];
    for (int b = 0; b < shape.width(); b++) {
      jumpMass[b] = newLanes(capacity, true);
      levelMass[b] = newLanes(capacity, b < x);
      for (int a = 0; a <= b && a < shape.outcome(); a++) {
        entries[a][b] = newLanes(capacity, a < x);
        if (b < shape.outcome()) {
          entries[b][a] = entries[a][b];
        }
      }
    }
  }

  /** One form for each period. */
  static LaneForms of(PeriodLoss loss) {
    Shape shape = loss.shape();
    LaneForms forms = new LaneForms(shape, loss.periods());
    forms.count = loss.periods();
    for (int a = 0; a < shape.outcome(); a++) {
      for (int b = 0; b < shape.width(); b++) {
        double[] lanes = forms.entries[a][b];
        double[] mass = a < shape.breaking() ? forms.jumpMass[b] : forms.levelMass[b];
        double counts = a < 2 * shape.breaking() ? 1 : 0;
        for (int t = 0; t < lanes.length; t++) {
          lanes[t] = loss.blocks()[t][a * shape.width() + b];
          mass[t] += counts * Math.abs(lanes[t]);
        }
      }
    }
    return forms;
  }

  int capacity() {
    return jumpMass[0].length;
  }

  /**
   * Becomes one form for each regime, in which only the first period has a jump.
   *
   * @param starts each regime's first period, and then the number of periods
   */
  void merge(LaneForms periods, int[] starts, int regimes) {
    count = regimes;
    for (int e = 0; e < ofFirstPeriod.size(); e++) {
      gather(ofFirstPeriod.get(e), periods.ofFirstPeriod.get(e), starts, regimes);
    }
    for (int e = 0; e < ofAllPeriods.size(); e++) {
      addUp(ofAllPeriods.get(e), periods.ofAllPeriods.get(e), starts, regimes);
    }
  }

  static void gather(double[] target, double[] source, int[] places, int n) {
    for (int r = 0; r < n; r++) {
      target[r] = source[places[r]];
    }
  }

  private static void addUp(double[] target, double[] source, int[] starts, int n) {
    int r = 0;
    double sum = 0;
    for (int t = 0, periods = starts[n]; t < periods; t++) {
      sum += source[t];
      if (t + 1 == starts[r + 1]) {
        target[r++] = sum;
        sum = 0;
      }
    }
  }

  private double[] newLanes(int capacity, boolean multipliesJump) {
    double[] lanes = new double[capacity];
    (multipliesJump ? ofFirstPeriod : ofAllPeriods).add(lanes);
    return lanes;
  }
}
