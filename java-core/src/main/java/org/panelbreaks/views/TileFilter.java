package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Lanes;

/**
 * A {@link ViewLoss}'s filter F on one tile: for each step and lane, the multipliers of the unit's
 * value there and of its value before. Steps that lack no unit share their arrays.
 *
 * <p>Gaps fall at random, where a branch costs more than a cell's arithmetic. So what depends on a
 * unit's last row is carried from step to step by multiplying with zeros and ones.
 */
final class TileFilter {
  /** A product of shares gives way to its log below this, which no one step can take to zero. */
  private static final double SMALLEST_PRODUCT = 1e-200;

  /** By step, the lanes that take no part. */
  final int[][] holes;

  /** By step and lane: 1 where the cell takes no part. */
  final double[][] absent;

  /** Each cell's weight, the unit's own included; zero where it takes no part. */
  final double[][] weights;

  /** The multiplier of a step's value in its own row. */
  final double[][] own;

  /** Minus the multiplier, in that row, of the unit's value before. */
  final double[][] back;

  /** Minus the multiplier of a step's value in the unit's next row. */
  final double[][] ahead;

  /** No array of zeros is ever changed. */
  final double[] zeros;

  private final double rho;
  private final int lanes;
  private final Scratch scratch;

  /** By step: the square of what a row is scaled by across its gap; null where none has a gap. */
  private final double[][] squares;

  private double[] rows;
  private double[] logDeterminants;

  /** The steps are these slots of the tile, which hold these periods of the model. */
  TileFilter(ViewLoss loss, Tile tile, int[] slots, int[] periods, Scratch scratch) {
    this.scratch = scratch;
    rho = loss.rho();
    lanes = tile.lanes();
    zeros = new double[lanes];
    holes = new int[slots.length][];
    absent = new double[slots.length][];
    weights = new double[slots.length][];
    own = new double[slots.length][];
    back = new double[slots.length][];
    ahead = new double[slots.length][];
    squares = new double[slots.length][];
    TileUse use = loss.rows().of(tile);
    Field given = loss.rows().needs().weights();
    double[] ofUnits =
        loss.unitWeights() == null ? tile.at(Field.INTERCEPT, 0) : loss.unitWeights().of(tile);
    double[] roots = ofUnits.clone();
    takeRoots(roots);
    double[] carried = roots.clone();
    Lanes.scale(carried, rho, lanes);
    // Since each unit's last row: the periods, and rho to that power, which is zero if it had none.
    double[] elapsed = new double[lanes];
    double[] decay = new double[lanes];
    for (int s = 0; s < slots.length; s++) {
      long gap =
          s == 0 ? 1 : loss.rows().position(periods[s]) - loss.rows().position(periods[s - 1]);
      findHoles(s, use, slots[s]);
      if (s > 0 && isWhole(s - 1) && use.isWhole(slots[s]) && given == null && gap == 1) {
        weights[s] = ofUnits;
        own[s] = roots;
        back[s] = carried;
        continue;
      }
      weights[s] = scratch.row();
      Lanes.copy(weights[s], ofUnits, lanes);
      if (given != null) {
        Lanes.multiply(weights[s], tile.at(given, slots[s]), lanes);
      }
      clearHoles(s, weights[s]);
      if (s > 0) {
        advance(elapsed, decay, absent[s - 1], gap);
      }
      setStep(s, elapsed, decay, use, slots[s]);
    }
    lookAhead();
  }

  private void findHoles(int s, TileUse use, int slot) {
    int count = 0;
    int[] found = new int[use.isWhole(slot) ? 0 : lanes];
    byte[] marks = use.marks(slot);
    for (int lane = 0; lane < found.length; lane++) {
      found[count] = lane;
      count += (marks[lane] - TileUse.LEVEL) >>> (Integer.SIZE - 1);
    }
    holes[s] = Arrays.copyOf(found, count);
    absent[s] = count == 0 ? zeros : scratch.row();
    if (count > 0) {
      Lanes.clear(absent[s], lanes);
      for (int lane : holes[s]) {
        absent[s][lane] = 1;
      }
    }
  }

  boolean isWhole(int s) {
    return holes[s].length == 0;
  }

  void clearHoles(int s, double[] values) {
    for (int lane : holes[s]) {
      values[lane] = 0;
    }
  }

  private void advance(double[] elapsed, double[] decay, double[] wasAbsent, long gap) {
    double power = gap == 1 ? rho : StrictMath.pow(rho, gap);
    Lanes.multiply(elapsed, wasAbsent, lanes);
    Lanes.shift(elapsed, gap, lanes);
    for (int lane = 0; lane < decay.length; lane++) {
      decay[lane] = (1 - wasAbsent[lane] + wasAbsent[lane] * decay[lane]) * power;
    }
  }

  /** A row across a gap is scale (u(t) - decay u(t - k)). */
  private void setStep(int s, double[] elapsed, double[] decay, TileUse use, int slot) {
    double[] square = scratch.row();
    if (rho < 1) {
      double opening = 1 - rho * rho;
      for (int lane = 0; lane < square.length; lane++) {
        square[lane] = opening / (1 - decay[lane] * decay[lane]);
      }
    } else {
      Lanes.copy(square, decay, lanes);
      Lanes.divide(square, elapsed, s == 0 ? 0 : lanes);
    }
    squares[s] = square;
    own[s] = scratch.row();
    Lanes.product(own[s], weights[s], square, lanes);
    takeRoots(own[s]);
    if (rho == 1 && use.isDifferenced()) {
      byte[] marks = use.marks(slot);
      for (int lane = 0; lane < lanes; lane++) {
        own[s][lane] *= marks[lane] / TileUse.DIFFERENCE;
      }
    }
    back[s] = scratch.row();
    Lanes.product(back[s], own[s], decay, lanes);
  }

  private static void takeRoots(double[] values) {
    for (int lane = 0; lane < values.length; lane++) {
      values[lane] = Math.sqrt(values[lane]);
    }
  }

  private void lookAhead() {
    double[] next = zeros;
    for (int s = ahead.length - 1; s >= 0; s--) {
      if (isWhole(s)) {
        ahead[s] = next;
        next = back[s];
      } else {
        ahead[s] = scratch.row();
        Lanes.copy(ahead[s], next, lanes);
        clearHoles(s, ahead[s]);
        double[] later = next;
        next = scratch.row();
        Lanes.plusProduct(next, back[s], absent[s], later, lanes);
      }
    }
  }

  /** The number of a unit's rows that are not zero. */
  int rows(int lane) {
    if (rows == null) {
      rows = new double[lanes];
      int plain = 0;
      for (int s = 0; s < own.length; s++) {
        plain += squares[s] == null ? 1 : 0;
        for (int i = 0; squares[s] != null && i < lanes; i++) {
          // Only a zero's bits keep their sign when negated.
          rows[i] += -Double.doubleToRawLongBits(own[s][i]) >>> (Long.SIZE - 1);
        }
      }
      Lanes.shift(rows, plain, lanes);
    }
    return (int) rows[lane];
  }

  /**
   * The log of the determinant of a unit's F'F, less the weights of all rows but the first. At rho
   * = 1 that row vanishes with the constant, and their ratio tends to one.
   */
  double logDeterminant(int lane) {
    logDeterminants = logDeterminants == null ? logDeterminants() : logDeterminants;
    return logDeterminants[lane];
  }

  private double[] logDeterminants() {
    double[] logs = new double[lanes];
    double[] first = new double[lanes];
    double[] unseen = new double[lanes];
    Arrays.fill(unseen, 1);
    double[] product = unseen.clone();
    for (int s = 0; s < own.length; s++) {
      for (int lane = 0; squares[s] != null && lane < lanes; lane++) {
        double later = (1 - absent[s][lane]) * (1 - unseen[lane]);
        first[lane] += unseen[lane] * own[s][lane] * own[s][lane];
        unseen[lane] *= absent[s][lane];
        product[lane] *= later * squares[s][lane] + (1 - later);
        if (product[lane] < SMALLEST_PRODUCT) {
          logs[lane] += StrictMath.log(product[lane]);
          product[lane] = 1;
        }
      }
    }
    Arrays.setAll(logs, i -> logs[i] + StrictMath.log(product[i] * (first[i] == 0 ? 1 : first[i])));
    return logs;
  }
}
