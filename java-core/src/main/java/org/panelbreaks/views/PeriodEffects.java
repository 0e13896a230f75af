package org.panelbreaks.views;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.panelbreaks.data.Tile;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Dots;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.PanelException;

/**
 * Exact period effects where units differ in their rows or weights. They are T more coefficients of
 * the loss, with the matrix E'ME. Two periods meet in it only where a tile has both, so it is
 * stored and factored by rows that start at the first such period.
 */
final class PeriodEffects {
  /**
   * The units' series leave E'ME singular. A ridge of this share of the diagonal picks the least
   * solution, and moves the loss by its square.
   */
  private static final double RIDGE = 1e-11;

  /** Multiplications in one factoring: about a second's worth, and a search needs some dozens. */
  private static final double MOST_WORK = 2e9;

  private final int[] first;
  private final double[][] factor;
  private final double[] ridge;

  PeriodEffects(UnitSource source, ViewLoss loss, Run run) {
    int periods = loss.rows().periods();
    first = source.reduce((block, inner) -> reach(block, loss), PeriodEffects::least, run);
    int[] ends = new int[periods];
    double work = 0;
    for (int t = 0; t < periods; t++) {
      work += (t - first[t]) * (t - first[t] + 1.0) / 2;
      ends[t] = t == 0 ? 0 : ends[t - 1] + t - first[t] + 1;
    }
    if (work > MOST_WORK) {
      throw new PanelException(
          "Period effects in this view are too slow for units with gaps or changing weights over "
              + periods
              + " periods. Use effects = \"unit\" with `averages`, longer periods, or"
              + " common_breaks in differences.");
    }
    int own = ends[periods - 1] + 1;
    double[] sums =
        source.sum(
            own + periods,
            (tile, into, inner) -> {
              try (Scratch scratch = Scratch.open(tile)) {
                add(loss.over(tile, scratch), ends, into);
              }
            },
            run);
    ridge = Arrays.copyOfRange(sums, own, sums.length);
    factor = new double[periods][];
    for (int t = 0; t < periods; t++) {
      run.checkCancelled();
      ridge[t] = ridge[t] > 0 ? RIDGE * ridge[t] : 1;
      factor[t] = Arrays.copyOfRange(sums, ends[t] - t + first[t], ends[t] + 1);
      factorRow(t);
    }
  }

  private static int[] reach(UnitBlock block, ViewLoss loss) {
    int[] first = Indices.where(loss.rows().periods(), t -> true);
    for (Tile tile : block.tiles()) {
      int earliest = first.length;
      for (int slot = 0; slot < tile.slots(); slot++) {
        int t = loss.rows().modelPeriod(tile.period(slot));
        if (t >= 0) {
          earliest = Math.min(earliest, t);
          first[t] = Math.min(first[t], earliest);
        }
      }
    }
    return first;
  }

  private static int[] least(int[] left, int[] right) {
    Arrays.setAll(left, t -> Math.min(left[t], right[t]));
    return left;
  }

  /** Adds a tile's E'ME, with each row's diagonal entry at its end; then the diagonal of F'F. */
  private static void add(TileView tile, int[] ends, double[] sums) {
    int lanes = tile.lanes();
    int[] latest = new int[lanes];
    for (int s = 0; s < tile.steps(); s++) {
      int t = tile.period(s);
      double diagonal =
          Lanes.dot(tile.own(s), tile.own(s), lanes)
              + Lanes.dot(tile.ahead(s), tile.ahead(s), lanes);
      sums[ends[t]] += diagonal;
      sums[sums.length - ends.length + t] += diagonal;
      if (s > 0) {
        addTies(tile, s, latest, sums, ends[t] - t);
      }
    }
    for (double[][] vector : tile.basis()) {
      double[][] levels = tile.inLevels(vector);
      int[] live = Indices.where(levels.length, s -> !Arrays.equals(levels[s], tile.zeros()));
      double[] explained = new double[live.length * live.length];
      Dots.addPairs(
          explained,
          0,
          IntStream.of(live).mapToObj(s -> levels[s]).toArray(double[][]::new),
          lanes);
      for (int a = 0; a < live.length; a++) {
        int t = tile.period(live[a]);
        for (int b = 0; b <= a; b++) {
          sums[ends[t] - t + tile.period(live[b])] -= explained[a * live.length + b];
        }
      }
    }
  }

  /**
   * Adds the entries of F'F between a step and each unit's step before, in the row at an offset.
   *
   * @param latest by lane, the last step of a unit that has been missing since; brought up to date
   */
  private static void addTies(TileView tile, int s, int[] latest, double[] sums, int row) {
    double[] own = tile.own(s);
    sums[row + tile.period(s - 1)] -= Lanes.dot(own, tile.ahead(s - 1), own.length);
    for (int lane : tile.holes(s - 1)) {
      // A unit with no row yet has a multiplier of zero in step 0.
      sums[row + tile.period(latest[lane])] -= own[lane] * tile.ahead(latest[lane])[lane];
    }
    for (int lane : tile.holes(s)) {
      latest[lane] = tile.has(s - 1, lane) ? s - 1 : latest[lane];
    }
  }

  private void factorRow(int t) {
    double[] row = factor[t];
    for (int u = first[t]; u <= t; u++) {
      double sum = row[u - first[t]];
      for (int k = Math.max(first[t], first[u]); k < u; k++) {
        sum -= row[k - first[t]] * factor[u][k - first[u]];
      }
      row[u - first[t]] =
          u < t ? sum / factor[u][u - first[u]] : Math.sqrt(Math.max(sum, 0) + ridge[t]);
    }
  }

  /** The period effects of a column with these products E'Mv. */
  double[] solve(double[] products) {
    double[] effects = ridged(products);
    // Along the units' series the solution is rounding over the ridge, which a column that starts
    // at a date would pick up. That part alone survives two more shrinkings, and is taken off.
    double[] loose = effects.clone();
    for (int round = 0; round < 2; round++) {
      Lanes.multiply(loose, ridge, loose.length);
      loose = ridged(loose);
    }
    Lanes.add(effects, -1, loose, effects.length);
    return effects;
  }

  private double[] ridged(double[] products) {
    double[] effects = products.clone();
    for (int t = 0; t < effects.length; t++) {
      for (int u = first[t]; u < t; u++) {
        effects[t] -= factor[t][u - first[t]] * effects[u];
      }
      effects[t] /= factor[t][t - first[t]];
    }
    for (int t = effects.length - 1; t >= 0; t--) {
      effects[t] /= factor[t][t - first[t]];
      for (int u = first[t]; u < t; u++) {
        effects[u] -= factor[t][u - first[t]] * effects[t];
      }
    }
    return effects;
  }

  /** What taking these effects off two columns takes off their product. */
  double explained(double[] products, double[] effects, double[] otherEffects) {
    double sum = 0;
    for (int t = 0; t < ridge.length; t++) {
      sum += (products[t] + ridge[t] * effects[t]) * otherEffects[t];
    }
    return sum;
  }
}
