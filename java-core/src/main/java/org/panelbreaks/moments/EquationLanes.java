package org.panelbreaks.moments;

import java.util.Arrays;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.panel.Variable;

/**
 * Scratch space for one period's equation over a block of units: an array per column, with a unit
 * in each lane. A unit that takes no part is a lane of zeros.
 */
public final class EquationLanes {
  /** Lanes in a block: enough to pay for a vector loop, and few enough to stay in cache. */
  public static final int WIDTH = 256;

  private final Equations equations;
  private final double[][] columns;
  private final double[] weights;
  private final double[] roots;
  private final double[] earlier;
  private final int[] holes;
  private int[] units;
  private int from;
  private int lanes;
  private int holeCount;
  private boolean contiguous;

  public EquationLanes(Equations equations, int width) {
    this.equations = equations;
    columns = new double[equations.columns()][width];
    weights = new double[width];
    roots = new double[width];
    earlier = new double[width];
    holes = new int[width];
  }

  /** Chooses the units for the loads that follow. */
  public void select(int[] list, int first, int count) {
    units = list;
    from = first;
    lanes = count;
    contiguous = true;
    for (int lane = 1; lane < count && contiguous; lane++) {
      contiguous = list[first + lane] == list[first] + lane;
    }
  }

  /**
   * Loads a period's columns, neither centred nor weighted.
   *
   * @param members by unit, whether it counts; null for all
   * @return how many units take part; if none, nothing is loaded
   */
  public int load(int t, boolean[] members) {
    Coverage coverage = equations.coverage();
    holeCount = 0;
    if (members != null || !coverage.isWhole(t)) {
      boolean[] taking = coverage.taking(t);
      for (int lane = 0; lane < lanes; lane++) {
        int unit = units[from + lane];
        if (!taking[unit] || (members != null && !members[unit])) {
          holes[holeCount++] = lane;
        }
      }
    }
    if (holeCount < lanes) {
      int period = coverage.panelPeriod(t);
      for (int c = equations.firstColumn(); c < columns.length; c++) {
        loadColumn(c, period);
      }
      loadWeights(period);
    }
    return lanes - holeCount;
  }

  private void loadColumn(int c, int period) {
    Variable variable = equations.variable(c);
    gather(variable, equations.isLagged(c) ? period - 1 : period, columns[c]);
    if (equations.isDifferenced(c)) {
      int regressor = c - equations.breaking();
      if (regressor >= equations.breaking()) {
        gather(variable, period - 1, earlier);
      }
      Lanes.add(
          columns[c], -1, regressor < equations.breaking() ? columns[regressor] : earlier, lanes);
    }
    if (equations.origin(c) != 0) {
      Lanes.shift(columns[c], -equations.origin(c), lanes);
    }
    clearHoles(columns[c]);
  }

  private void loadWeights(int period) {
    Variable given = equations.panel().weights();
    if (given == null) {
      Arrays.fill(weights, 0, lanes, 1);
      clearHoles(weights);
      return;
    }
    gather(given, period, weights);
    clearHoles(weights);
    for (int lane = 0; lane < lanes; lane++) {
      weights[lane] *= equations.weightScale();
      roots[lane] = Math.sqrt(weights[lane]);
    }
  }

  private void gather(Variable variable, int period, double[] target) {
    variable.gather(period, units, from, lanes, contiguous, target);
  }

  private void clearHoles(double[] column) {
    for (int h = 0; h < holeCount; h++) {
      column[holes[h]] = 0;
    }
  }

  /** Subtracts the means, unless they are null, and multiplies by the weights' roots. */
  public void standardise(double[] means) {
    for (int c = equations.firstColumn(); c < columns.length; c++) {
      if (means != null) {
        Lanes.shift(columns[c], -means[c], lanes);
        clearHoles(columns[c]);
      }
      if (equations.panel().weights() != null) {
        Lanes.multiply(columns[c], roots, lanes);
      }
    }
  }

  /** Replaces the outcome's column by the residual at u = (jump, coefficients, -1). */
  public double[] toResidual(double[] u) {
    double[] residual = columns[equations.outcome()];
    for (int c = equations.firstColumn(); c < equations.outcome(); c++) {
      if (u[c] != 0) {
        Lanes.add(residual, -u[c], columns[c], lanes);
      }
    }
    return residual;
  }

  public double[][] columns() {
    return columns;
  }

  /** Each lane's weight; zero where the unit takes no part. */
  public double[] weights() {
    return weights;
  }

  /** The square roots of {@link #weights}. */
  public double[] roots() {
    return equations.panel().weights() == null ? weights : roots;
  }

  public int lanes() {
    return lanes;
  }
}
