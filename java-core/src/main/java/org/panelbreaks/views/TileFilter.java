package org.panelbreaks.views;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.TileUse;
import org.panelbreaks.numerics.Lanes;

/**
 * A {@link ViewLoss}'s filter F on one tile: for each step and lane, the multipliers of the unit's
 * value there and of its value before. Steps that lack no unit share their arrays.
 */
final class TileFilter {
  /** By step: whether it lacks no unit. */
  final boolean[] whole;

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

  private final ViewLoss loss;
  private final int[] periods;
  private final int[] latest;
  private final int[] rows;
  private final double[] firstSquares;
  private final double[] gapLogs;
  private final Map<Long, Crossing> crossings = new HashMap<>();
  private final Crossing adjacent;

  /** A row across a gap is scale (u(t) - carry u(t - k)). */
  private record Crossing(double carry, double scale, double logSquare) {
    static Crossing of(long gap, double rho) {
      double carry = StrictMath.pow(rho, gap);
      double square = rho == 1 ? 1.0 / gap : (1 - rho * rho) / (1 - carry * carry);
      return new Crossing(carry, Math.sqrt(square), StrictMath.log(square));
    }
  }

  /** The steps are these slots of the tile, which hold these periods of the model. */
  TileFilter(ViewLoss loss, Tile tile, int[] slots, int[] periods) {
    this.loss = loss;
    this.periods = periods;
    int lanes = tile.lanes();
    whole = new boolean[slots.length];
    absent = new double[slots.length][];
    weights = new double[slots.length][];
    own = new double[slots.length][];
    back = new double[slots.length][];
    ahead = new double[slots.length][];
    latest = new int[lanes];
    rows = new int[lanes];
    firstSquares = new double[lanes];
    gapLogs = new double[lanes];
    adjacent = new Crossing(loss.rho(), 1, 0);
    Arrays.fill(latest, -1);
    TileUse use = loss.rows().of(tile);
    Field given = loss.rows().needs().weights();
    double[] ofUnits =
        loss.unitWeights() == null ? tile.at(Field.INTERCEPT, 0) : loss.unitWeights().of(tile);
    double[] roots = roots(ofUnits);
    double[] carried = roots.clone();
    Lanes.scale(carried, loss.rho(), lanes);
    int plainSteps = 0;
    for (int s = 0; s < slots.length; s++) {
      if (s > 0 && whole[s - 1] && use.isWhole(slots[s]) && given == null && gap(s - 1, s) == 1) {
        whole[s] = true;
        absent[s] = absent[s - 1];
        weights[s] = ofUnits;
        own[s] = roots;
        back[s] = carried;
        ahead[s] = ahead[s - 1];
        ahead[s - 1] = carried;
        Arrays.fill(latest, s);
        plainSteps++;
      } else if (given == null) {
        setStep(s, use, slots[s], ofUnits, roots);
      } else {
        double[] both = tile.at(given, slots[s]).clone();
        Lanes.multiply(both, ofUnits, lanes);
        setStep(s, use, slots[s], both, roots(both));
      }
    }
    for (int lane = 0; lane < lanes; lane++) {
      rows[lane] += plainSteps;
    }
  }

  private static double[] roots(double[] values) {
    double[] roots = new double[values.length];
    for (int lane = 0; lane < roots.length; lane++) {
      roots[lane] = Math.sqrt(values[lane]);
    }
    return roots;
  }

  private void setStep(int s, TileUse use, int slot, double[] cellWeights, double[] roots) {
    int lanes = latest.length;
    double rho = loss.rho();
    double opening = Math.sqrt(1 - rho * rho);
    boolean follows = s > 0 && gap(s - 1, s) == 1;
    whole[s] = true;
    absent[s] = new double[lanes];
    weights[s] = new double[lanes];
    own[s] = new double[lanes];
    back[s] = new double[lanes];
    ahead[s] = new double[lanes];
    for (int lane = 0; lane < lanes; lane++) {
      if (!use.uses(slot, lane)) {
        absent[s][lane] = 1;
        whole[s] = false;
        continue;
      }
      weights[s][lane] = cellWeights[lane];
      double root = rho < 1 || use.takes(slot, lane) ? roots[lane] : 0;
      int before = latest[lane];
      latest[lane] = s;
      if (before < 0) {
        own[s][lane] = root * opening;
        firstSquares[lane] = own[s][lane] * own[s][lane];
      } else {
        Crossing crossing =
            follows && before == s - 1
                ? adjacent
                : crossings.computeIfAbsent(gap(before, s), gap -> Crossing.of(gap, rho));
        own[s][lane] = root * crossing.scale();
        back[s][lane] = own[s][lane] * crossing.carry();
        ahead[before][lane] = back[s][lane];
        gapLogs[lane] += crossing.logSquare();
      }
      rows[lane] += own[s][lane] != 0 ? 1 : 0;
    }
  }

  private long gap(int earlier, int later) {
    return loss.rows().position(periods[later]) - loss.rows().position(periods[earlier]);
  }

  /** The number of a unit's rows that are not zero. */
  int rows(int lane) {
    return rows[lane];
  }

  /**
   * The log of the determinant of a unit's F'F, less the weights of all rows but the first. At rho
   * = 1 that row vanishes with the constant, and their ratio tends to one.
   */
  double logDeterminant(int lane) {
    return gapLogs[lane] + (firstSquares[lane] == 0 ? 0 : StrictMath.log(firstSquares[lane]));
  }
}
