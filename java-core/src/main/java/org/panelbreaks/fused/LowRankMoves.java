package org.panelbreaks.fused;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.panelbreaks.numerics.Lanes;

/**
 * The same moves as {@link LeaveOneOutMoves}, for lanes that have few rows and many coefficients.
 *
 * <p>Leaving out rows X with multipliers Z and residuals e moves the estimate by H^-1 Z' (I - X
 * H^-1 Z')^-1 e. So each lane solves a system of the size of its rows, and all share the chain's
 * own factors of H.
 */
public final class LowRankMoves extends Moves {
  /** A leverage this near to one is one: its rounding errors grow with the condition of H. */
  private static final double VANISHED = 1e-7;

  private final List<Row> rows = new ArrayList<>();

  /** By row, column and lane: I - X H^-1 Z', and then its factors with the pivots inverted. */
  private double[][][] system;

  private boolean singular;

  /**
   * One equation of each lane, by variable and lane; zero for a lane that lacks it.
   *
   * @param first the variables before this one are zero, and have no array
   * @param multipliers the regressors themselves, or their fit from the instruments
   */
  public record Row(
      int link, int first, double[][] regressors, double[][] multipliers, double[] residual) {}

  public LowRankMoves(Chain chain, int width) {
    super(chain, width);
  }

  /** The doubles that one lane takes, with so many rows. */
  public static long laneSize(Chain chain, long rows) {
    return rows * (rows + chain.rank() + 2L * chain.shape().outcome());
  }

  /** Starts on this many lanes. Their rows must then be added in the order of the links. */
  @Override
  public void begin(int count) {
    super.begin(count);
    rows.clear();
    singular = false;
  }

  /** Adds a row of zeros, to be filled in. */
  public Row newRow(int link, int first, boolean instrumented) {
    double[][] regressors = variables(first);
    Row row =
        new Row(
            link,
            first,
            regressors,
            instrumented ? variables(first) : regressors,
            new double[lanes]);
    rows.add(row);
    return row;
  }

  private double[][] variables(int first) {
    double[][] values = new double[shape.outcome()][];
    Arrays.setAll(values, a -> a < first ? null : new double[lanes]);
    return values;
  }

  @Override
  public double[][] finish() {
    fillSystem();
    double[][] residuals = rows.stream().map(Row::residual).toArray(double[][]::new);
    factor(residuals);
    return moveBy(residuals, false);
  }

  @Override
  public boolean isSingular() {
    return singular;
  }

  @Override
  public boolean[] undetermined() {
    moveBy(new double[rows.size()][lanes], true);
    return moved();
  }

  /** With H = L D L', a leverage is the product of two rows after each went through D^-1/2 L^-1. */
  private void fillSystem() {
    int count = rows.size();
    double[][][] left = new double[count][][];
    double[][][] right = new double[count][][];
    for (int r = 0; r < count; r++) {
      Row row = rows.get(r);
      left[r] = whitened(row, row.regressors());
      right[r] = row.multipliers() == row.regressors() ? left[r] : whitened(row, row.multipliers());
    }
    system = new double[count][count][];
    for (int r = 0; r < count; r++) {
      for (int c = 0; c <= r; c++) {
        system[r][c] = lessProducts(r == c ? 1 : 0, left[r], right[c]);
        if (c < r) {
          system[c][r] =
              left[r] == right[r] ? system[r][c].clone() : lessProducts(0, left[c], right[r]);
        }
      }
    }
  }

  /** By pivot and lane, from the last pivot back. Those before the row's link would be zero. */
  private double[][] whitened(Row row, double[][] values) {
    super.begin(lanes);
    int first = skipTo(row.link());
    for (int a = row.first(); a < values.length; a++) {
      Lanes.copy(scores()[a], values[a], lanes);
    }
    close(row.link());
    for (int link = row.link() + 1; link < links(); link++) {
      skip(link);
    }
    double[][][] stages = eliminateLast();
    List<double[]> pivots = new ArrayList<>();
    for (int s = stages.length - 1; s >= first; s--) {
      for (int j = 0; j < stages[s].length; j++) {
        double[] scaled = Arrays.copyOf(stages[s][j], lanes);
        Lanes.scale(scaled, Math.sqrt(stage(s).inverse[j]), lanes);
        pivots.add(scaled);
      }
    }
    return pivots.toArray(double[][]::new);
  }

  private double[] lessProducts(double start, double[][] left, double[][] right) {
    double[] entry = new double[lanes];
    Arrays.fill(entry, start);
    Slopes.subtractProducts(entry, left, right, Math.min(left.length, right.length), lanes);
    return entry;
  }

  /** Eliminates in every lane, and carries the right-hand side along. */
  private void factor(double[][] side) {
    for (int j = 0; j < system.length; j++) {
      double[] pivots = system[j][j];
      for (int lane = 0; lane < lanes; lane++) {
        boolean kept = Math.abs(pivots[lane]) > VANISHED;
        pivots[lane] = kept ? 1 / pivots[lane] : 0;
        singular |= !kept;
      }
      for (int r = j + 1; r < system.length; r++) {
        Lanes.multiply(system[r][j], pivots, lanes);
        Lanes.subtractProduct(side[r], system[r][j], side[j], lanes);
        for (int c = j + 1; c < system.length; c++) {
          Lanes.subtractProduct(system[r][c], system[r][j], system[j][c], lanes);
        }
      }
    }
  }

  /**
   * Substitutes back, and solves the chain for the rows' multipliers times the result. With {@code
   * probe}, each row without a pivot gets a value, which shows what rests on its lane alone.
   */
  private double[][] moveBy(double[][] side, boolean probe) {
    for (int j = system.length - 1; j >= 0; j--) {
      for (int c = j + 1; c < system.length; c++) {
        Lanes.subtractProduct(side[j], system[j][c], side[c], lanes);
      }
      Lanes.multiply(side[j], system[j][j], lanes);
      for (int lane = 0; probe && lane < lanes; lane++) {
        side[j][lane] += system[j][j][lane] == 0 ? probeSize(j, 0) : 0;
      }
    }
    super.begin(lanes);
    for (int link = 0, r = 0; link < links(); link++) {
      for (; r < rows.size() && rows.get(r).link() == link; r++) {
        for (int a = rows.get(r).first(); a < shape.outcome(); a++) {
          Lanes.addProduct(scores()[a], rows.get(r).multipliers()[a], side[r], lanes);
        }
      }
      close(link);
    }
    return super.finish();
  }
}
