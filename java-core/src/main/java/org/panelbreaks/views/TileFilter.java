package org.panelbreaks.views;

import java.util.Arrays;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Lanes;

/**
 * A {@link ViewLoss}'s filter F on one tile: for each step and lane, the multipliers of the unit's
 * value there and of its value before. A row across a gap is scale (u(t) - decay u(t - k)).
 *
 * <p>All lanes first get what suits a unit that had the step before, and those that missed it are
 * then put right one by one. Steps that need none of that share their arrays.
 */
final class TileFilter {
  /** A product of shares gives way to its log below this, which a few steps cannot take to zero. */
  private static final double SMALLEST_PRODUCT = 1e-150;

  /** So few: a share is at least one over a gap's length, or some weight times 1 - rho^2. */
  private static final int STEPS_UNCHECKED = 4;

  /** The multiplier of a step's value in its own row. */
  final double[][] own;

  /** Minus the multiplier, in that row, of the unit's value before. */
  final double[][] back;

  private final TileCells cells;
  private final double rho;
  private final int lanes;
  private final Scratch scratch;

  /** By step, what each row adds to the determinant as a factor; null where all are one. */
  private final double[][] factors;

  /**
   * Since a missing unit's last row: the periods, infinite if it had none, and rho to that power.
   */
  private final double[] elapsed;

  private final double[] decay;

  private double[][] ahead;

  /** The steps are these slots of the tile, which hold these periods of the model. */
  TileFilter(ViewLoss loss, TileCells cells, int[] slots, int[] periods, Scratch scratch) {
    this.cells = cells;
    this.scratch = scratch;
    rho = loss.rho();
    lanes = cells.zeros.length;
    own = new double[slots.length][];
    back = new double[slots.length][];
    factors = new double[slots.length][];
    elapsed = new double[lanes];
    decay = new double[lanes];
    double[] roots = rootsOf(cells.ofUnits);
    double[] carried = scratch.row();
    Lanes.scaled(carried, rho, roots, lanes);
    for (int s = 0; s < slots.length; s++) {
      double gap =
          s == 0
              ? Double.POSITIVE_INFINITY
              : loss.rows().position(periods[s]) - loss.rows().position(periods[s - 1]);
      if (gap == 1 && cells.isWhole(s - 1) && cells.use.isWhole(slots[s]) && !cells.areWeighted()) {
        own[s] = roots;
        back[s] = carried;
        continue;
      }
      setStep(s, gap, cells.areWeighted() ? rootsOf(cells.weights(s)) : roots);
      byte[] marks = cells.use.marks(slots[s]);
      for (int lane = 0; rho == 1 && cells.use.isDifferenced() && lane < lanes; lane++) {
        own[s][lane] *= marks[lane] / TileUse.DIFFERENCE;
        back[s][lane] = own[s][lane];
      }
    }
  }

  private double[] rootsOf(double[] values) {
    double[] roots = scratch.row();
    for (int lane = 0; lane < roots.length; lane++) {
      roots[lane] = Math.sqrt(values[lane]);
    }
    return roots;
  }

  /** The square of a row's scale. */
  private double square(double periods, double power) {
    return rho < 1 ? (1 - rho * rho) / (1 - power * power) : 1 / periods;
  }

  private void setStep(int s, double gap, double[] roots) {
    double power = s == 0 ? 0 : gap == 1 ? rho : StrictMath.pow(rho, gap);
    double square = square(gap, power);
    own[s] = scratch.row();
    back[s] = scratch.row();
    factors[s] = scratch.row();
    Lanes.scaled(own[s], Math.sqrt(square), roots, lanes);
    Lanes.scaled(back[s], power, own[s], lanes);
    Arrays.fill(factors[s], square);
    for (int lane = 0; s == 0 && lane < lanes; lane++) {
      factors[s][lane] = firstFactor(own[s][lane]);
    }
    if (s > 0) {
      bridge(s, gap, power, roots);
    }
    for (int lane : cells.holes(s)) {
      own[s][lane] = 0;
      back[s][lane] = 0;
      factors[s][lane] = 1;
      if (s == 0 || cells.has(s - 1, lane)) {
        elapsed[lane] = gap;
        decay[lane] = power;
      }
    }
  }

  /** Sets the rows of the units that missed the step before. */
  private void bridge(int s, double gap, double power, double[] roots) {
    double[] now = own[s];
    double[] before = back[s];
    double[] factor = factors[s];
    for (int lane : cells.holes(s - 1)) {
      elapsed[lane] += gap;
      decay[lane] *= power;
      double square = square(elapsed[lane], decay[lane]);
      now[lane] = roots[lane] * Math.sqrt(square);
      before[lane] = now[lane] * decay[lane];
      factor[lane] = elapsed[lane] < Double.POSITIVE_INFINITY ? square : firstFactor(now[lane]);
    }
  }

  /** At rho = 1 a unit's first row vanishes with the constant, and their ratio tends to one. */
  private static double firstFactor(double multiplier) {
    return multiplier == 0 ? 1 : multiplier * multiplier;
  }

  /** By step, minus the multiplier of its value in the unit's next row. */
  double[][] ahead() {
    if (ahead != null) {
      return ahead;
    }
    ahead = new double[own.length][];
    double[] next = cells.zeros;
    double[] spare = scratch.row();
    for (int s = ahead.length - 1; s >= 0; s--) {
      if (cells.isWhole(s) && next != spare) {
        ahead[s] = next;
      } else {
        ahead[s] = scratch.row();
        Lanes.copy(ahead[s], next, lanes);
        cells.setHoles(s, ahead[s], 0);
      }
      next = cells.carry(s, back[s], next, spare);
    }
    return ahead;
  }

  /** By lane, the number of a unit's rows that are not zero. */
  double[] rows() {
    double[] rows = new double[lanes];
    int plain = 0;
    for (int s = 0; s < own.length; s++) {
      plain += factors[s] == null ? 1 : 0;
      double[] multipliers = own[s];
      for (int lane = 0; factors[s] != null && lane < rows.length; lane++) {
        // Only a zero's bits keep their sign when negated.
        rows[lane] += -Double.doubleToRawLongBits(multipliers[lane]) >>> (Long.SIZE - 1);
      }
    }
    Lanes.shift(rows, plain, lanes);
    return rows;
  }

  /** By lane, the log of the determinant of a unit's F'F, less all rows' weights but the first. */
  double[] logDeterminants() {
    double[] logs = new double[lanes];
    double[] product = new double[lanes];
    Arrays.fill(product, 1);
    for (int s = 0, taken = 0; s < own.length; s++) {
      if (factors[s] == null) {
        continue;
      }
      Lanes.multiply(product, factors[s], lanes);
      for (int lane = ++taken % STEPS_UNCHECKED == 0 ? 0 : lanes; lane < lanes; lane++) {
        if (product[lane] < SMALLEST_PRODUCT) {
          logs[lane] += StrictMath.log(product[lane]);
          product[lane] = 1;
        }
      }
    }
    Arrays.setAll(logs, lane -> logs[lane] + StrictMath.log(product[lane]));
    return logs;
  }
}
