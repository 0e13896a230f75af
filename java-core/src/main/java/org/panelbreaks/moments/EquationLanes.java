package org.panelbreaks.moments;

import java.util.Arrays;
import org.panelbreaks.data.Field;
import org.panelbreaks.numerics.Lanes;

/**
 * Scratch space for one period's equation over some units of a tile: an array per column, with a
 * unit in each lane. A unit that takes no part is a lane of zeros.
 */
public final class EquationLanes {
  private final Equations equations;
  private final double[][] columns;
  private final double[] weights;
  private final double[] roots;
  private final double[] earlier;
  private final double[][] terms;
  private final double[] factors;

  /** Each run of holes as its first lane and the lane after its last. */
  private final int[] holes;

  private TileLanes units;
  private int lanes;
  private int holeEnds;

  public EquationLanes(Equations equations, int width) {
    this.equations = equations;
    columns = new double[equations.columns()][width];
    weights = new double[width];
    roots = new double[width];
    earlier = new double[width];
    terms = new double[columns.length][];
    factors = new double[columns.length];
    holes = new int[width + 1];
  }

  /**
   * Loads the columns of one of the model's periods, neither centred nor weighted.
   *
   * @return how many units take part; if none, nothing is loaded
   */
  public int load(TileLanes some, int t) {
    int slot = some.tile().slot(equations.rows().panelPeriod(t));
    if (slot < 0 || some.use().count(slot) == 0) {
      return 0;
    }
    units = some;
    lanes = some.lanes().length;
    holeEnds = 0;
    int taking = some.use().isWhole(slot) ? lanes : findHoles(slot);
    if (taking > 0) {
      for (int c = equations.firstColumn(); c < columns.length; c++) {
        loadColumn(c, slot);
      }
      loadWeights(slot);
    }
    return taking;
  }

  /** Lists the runs of lanes that take no part, and counts the others. */
  private int findHoles(int slot) {
    int taking = 0;
    boolean before = true;
    for (int lane = 0; lane < lanes; lane++) {
      boolean takes = units.use().takes(slot, units.lanes()[lane]);
      holes[holeEnds] = lane;
      holeEnds += takes == before ? 0 : 1;
      taking += takes ? 1 : 0;
      before = takes;
    }
    holes[holeEnds] = lanes;
    return taking;
  }

  private void loadColumn(int c, int slot) {
    Field field = equations.variable(c);
    double[] values = gather(field, equations.isLagged(c) ? slot - 1 : slot, columns[c]);
    if (equations.isDifferenced(c)) {
      int regressor = c - equations.breaking();
      double[] before =
          regressor < equations.breaking() ? columns[regressor] : gather(field, slot - 1, earlier);
      Lanes.combine(columns[c], 1, values, -1, before, lanes);
    } else if (values != columns[c]) {
      Lanes.copy(columns[c], values, lanes);
    }
    if (equations.origin(c) != 0) {
      Lanes.shift(columns[c], -equations.origin(c), lanes);
    }
    clearHoles(columns[c]);
  }

  private void loadWeights(int slot) {
    Field given = equations.schema().weights();
    if (given == null) {
      Arrays.fill(weights, 0, lanes, 1);
      clearHoles(weights);
      return;
    }
    Lanes.copy(weights, gather(given, slot, weights), lanes);
    clearHoles(weights);
    for (int lane = 0; lane < lanes; lane++) {
      weights[lane] *= equations.weightScale();
      roots[lane] = Math.sqrt(weights[lane]);
    }
  }

  /** The units' values: the tile's own array if that has just them, and otherwise the spare. */
  private double[] gather(Field field, int slot, double[] spare) {
    if (field.column() < 0 && field.offset() == null) {
      Arrays.fill(spare, 0, lanes, 1);
      return spare;
    }
    double[] values = units.tile().at(field, slot);
    if (lanes == values.length) {
      return values;
    }
    int[] chosen = units.lanes();
    for (int lane = 0; lane < lanes; lane++) {
      spare[lane] = values[chosen[lane]];
    }
    return spare;
  }

  private void clearHoles(double[] column) {
    for (int h = 0; h < holeEnds; h += 2) {
      Arrays.fill(column, holes[h], holes[h + 1], 0);
    }
  }

  /** Subtracts the means, unless they are null, and multiplies by the weights' roots. */
  public void standardise(double[] means) {
    for (int c = equations.firstColumn(); c < columns.length; c++) {
      if (means != null) {
        Lanes.shift(columns[c], -means[c], lanes);
        clearHoles(columns[c]);
      }
      if (equations.schema().weights() != null) {
        Lanes.multiply(columns[c], roots, lanes);
      }
    }
  }

  /** Replaces the outcome's column by the residual at u = (jump, coefficients, -1). */
  public double[] toResidual(double[] u) {
    double[] residual = columns[equations.outcome()];
    int count = 0;
    for (int c = equations.firstColumn(); c < equations.outcome(); c++) {
      terms[count] = columns[c];
      factors[count] = -u[c];
      count += u[c] == 0 ? 0 : 1;
    }
    Lanes.addAll(residual, factors, terms, 0, count, lanes);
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
    return equations.schema().weights() == null ? weights : roots;
  }

  public int lanes() {
    return lanes;
  }
}
